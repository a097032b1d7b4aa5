import { expect, test } from 'vitest';
import { run } from '../../../services/index.ts';
import { twinyardInBackground } from '../../support/background.ts';
import { startHosts } from '../../support/broker.ts';
import { startCollector } from '../../support/collector.ts';
import { freePort } from '../../support/free-port.ts';

async function runCell(env, ...args) {
  const ended = await twinyardInBackground(['run', 'cell', '--json', ...args], { env }).ended;
  expect(ended).toMatchObject({ status: 0, stderr: '' });
  return JSON.parse(ended.stdout);
}

test.for(['nats', 'grpc'])('one trace spans a run and its host over %s', async (link, context) => {
  const { spans, metrics, env } = await startCollector(context);
  const hostEnv = { env: { ...env, OTEL_SERVICE_NAME: 'the-host' } };
  const { url, hosts } = await startHosts(context, link, 1, [], () => hostEnv);
  const via = ['--set', `controllers.cell.via=${url}`];
  const result = await runCell({ ...env, TWINYARD_TRACE_EVERY: '5' }, ...via);
  hosts[0].signal('SIGTERM');
  expect((await hosts[0].ended).status).toBe(0);

  const parentOf = (span) => spans.find(({ spanId }) => spanId === span.parentSpanId);
  const remote = spans.filter(({ service }) => service === 'the-host');
  expect(new Set(spans.map(({ traceId }) => traceId)).size).toBe(1);
  expect(spans.filter((span) => !parentOf(span))).toMatchObject([
    { name: 'run', service: 'twinyard', 'twinyard.digest': (await run('cell')).digest },
  ]);
  expect(remote.length).toBeGreaterThan(10);
  expect(remote.length).toBeLessThan(result.turns / 3);
  for (const turn of remote) {
    expect(turn).toMatchObject({ name: 'turn', 'twinyard.actor': 'cell-1' });
    expect(parentOf(turn)).toMatchObject({
      name: 'round',
      service: 'twinyard',
      'twinyard.simulated_seconds': expect.toBeOneOf([turn['twinyard.simulated_seconds']]),
    });
  }
  expect(remote.at(-1)['twinyard.simulated_seconds']).toBeGreaterThan(0);

  const total = (metric, field) =>
    metrics
      .filter(({ name }) => name === `twinyard.${metric}`)
      .flatMap(({ sum, gauge, histogram }) => (sum ?? gauge ?? histogram).dataPoints)
      .reduce((all, point) => all + Number(point[field]), 0);
  expect(total('events', 'asDouble')).toBe(result.events);
  expect(total('simulated_time', 'asDouble')).toBe(result.simulatedSeconds);
  expect(total('decision.duration', 'count')).toBe(result.turns);
  expect(total('mailbox.depth', 'count')).toBe(result.turns);
  expect(total('link.lag', 'count')).toBeGreaterThan(remote.length);
});

test('a run joins the trace in TRACEPARENT, and obeys the sampler', async (context) => {
  const { spans, env } = await startCollector(context);
  await runCell({ ...env, OTEL_TRACES_SAMPLER: 'always_off' });
  expect(spans).toEqual([]);

  const [traceId, parentSpanId] = ['1a'.repeat(16), '2b'.repeat(8)];
  await runCell({ ...env, TRACEPARENT: `00-${traceId}-${parentSpanId}-01` });
  expect(spans.find(({ name }) => name === 'run')).toMatchObject({ traceId, parentSpanId });
});

test('a collector that is away is a warning', async () => {
  const env = {
    OTEL_EXPORTER_OTLP_ENDPOINT: `http://127.0.0.1:${await freePort()}`,
    OTEL_EXPORTER_OTLP_TIMEOUT: '500',
  };
  expect(await twinyardInBackground(['run', 'cell'], { env }).ended).toMatchObject({
    status: 0,
    stderr: 'warning: Telemetry could not be sent.\n',
  });
});

test('no package of OpenTelemetry, NATS or gRPC is loaded unless it is asked for', async (context) => {
  const { env } = await startCollector(context);
  const packagesOf = async (env) => {
    const options = { env: { ...env, NODE_DEBUG: 'esm' } };
    const { stderr } = await twinyardInBackground(['run', 'cell'], options).ended;
    return [...new Set(stderr.match(/@(opentelemetry|nats-io|grpc)\b/g))];
  };
  expect(await packagesOf({})).toEqual([]);
  expect(await packagesOf({ ...env, OTEL_SDK_DISABLED: 'true' })).toEqual([]);
  expect(await packagesOf(env)).toContain('@opentelemetry');
});
