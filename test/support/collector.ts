import { once } from 'node:events';
import { createServer } from 'node:http';
import { json } from 'node:stream/consumers';
import { skipIfQuick } from './quick.ts';

/** A stand-in for a collector: it takes OTLP over HTTP, and reads it if it is JSON. */
export async function startCollector(context) {
  skipIfQuick();
  const [spans, metrics, authorizations] = [[], [], []];
  const valuesOf = (attributes) =>
    Object.fromEntries(attributes.map(({ key, value }) => [key, Object.values(value)[0]]));
  const server = createServer(async (request, response) => {
    const { resourceSpans = [], resourceMetrics = [] } = await json(request).catch(() => ({}));
    authorizations.push(request.headers.authorization);
    for (const { resource, scopeSpans } of resourceSpans) {
      const service = valuesOf(resource.attributes)['service.name'];
      for (const span of scopeSpans.flatMap((scope) => scope.spans)) {
        spans.push({ ...span, ...valuesOf(span.attributes), service });
      }
    }
    metrics.push(...resourceMetrics.flatMap((each) => each.scopeMetrics[0].metrics));
    response.end('{}');
  }).listen(0, '127.0.0.1');
  await once(server, 'listening');
  context.onTestFinished(() => void server.close());
  const env = {
    OTEL_EXPORTER_OTLP_ENDPOINT: `http://127.0.0.1:${server.address().port}`,
    OTEL_EXPORTER_OTLP_PROTOCOL: 'http/json',
  };
  return { spans, metrics, authorizations, env };
}
