/** The twin's HTTP server, which answers `POST /b2mml` and `GET /status`. */
import { once } from 'node:events';
import { createServer, type IncomingMessage, type ServerResponse } from 'node:http';
import { createServer as createSecureServer } from 'node:https';
import type { AddressInfo } from 'node:net';
import { bearerCheck, readKeyFile, readKeyPair } from '../../access/credentials.ts';
import { hostOf, portOf, type Endpoint, type Listening } from '../../access/endpoint.ts';
import { EnvironmentError, messageOf } from '../../system/environment-error.ts';
import { invalid, unable } from '../job.ts';
import type { RateLimit } from '../rate-limit.ts';
import { refusalOf, type B2mmlResponse } from './answer.ts';
import { MAX_MESSAGE_BYTES } from './message.ts';
import { readBody } from './read-body.ts';

const MAX_CONNECTIONS = 2000;
const REQUEST_MILLIS = 60_000;
const HEADERS: Readonly<Record<number, Record<string, string>>> = {
  401: { 'www-authenticate': 'Basic realm="twinyard"' },
  405: { allow: 'POST' },
  429: { 'retry-after': '1' },
  503: { 'retry-after': '5' },
};

export interface HttpRoutes {
  readonly rate: RateLimit;
  b2mml(bytes: Buffer, contentType: string | undefined): Promise<B2mmlResponse>;
  status(): object;
}

export async function listenHttp(endpoint: Endpoint, routes: HttpRoutes): Promise<Listening> {
  const isAllowed = bearerCheck(endpoint);
  const handle = (request: IncomingMessage, response: ServerResponse): void => {
    if (
      request.method === 'GET' &&
      request.url === '/status' &&
      isAllowed(request.headers.authorization)
    ) {
      response.setHeader('content-type', 'application/json');
      return void response.end(`${JSON.stringify(routes.status(), null, 2)}\n`);
    }
    void answerTo(request, routes, isAllowed)
      .catch((error: unknown) =>
        refusalOf(error instanceof EnvironmentError ? 503 : 500, unable(messageOf(error))),
      )
      .then(({ status, xml }) => {
        response.writeHead(status, {
          'content-type': 'application/xml; charset=utf-8',
          ...HEADERS[status],
        });
        response.end(xml);
        request.resume();
      });
  };
  const ca = readKeyFile(endpoint.ca);
  const options = { requestTimeout: REQUEST_MILLIS, headersTimeout: REQUEST_MILLIS };
  const server = endpoint.isEncrypted
    ? createSecureServer({ ...options, ...readKeyPair(endpoint), ca, requestCert: !!ca }, handle)
    : createServer(options, handle);
  server.maxConnections = MAX_CONNECTIONS;

  const [address] = endpoint.addresses as [string];
  await once(server.listen(portOf(address), hostOf(address)), 'listening').catch(
    (error: unknown) => {
      throw new EnvironmentError(`Cannot listen on ${address}: ${messageOf(error)}`);
    },
  );
  const { port } = server.address() as AddressInfo;
  return {
    name: `${endpoint.isEncrypted ? 'https' : 'http'}://${address.replace(/\d+$/, String(port))}/b2mml`,
    close: () => Promise.resolve(server.close().closeAllConnections()),
  };
}

async function answerTo(
  request: IncomingMessage,
  routes: HttpRoutes,
  isAllowed: (authorization: unknown) => boolean,
): Promise<B2mmlResponse> {
  const { method, url = '', headers } = request;
  if (!isAllowed(headers.authorization)) {
    return refusalOf(401, invalid('The token is missing or wrong.'));
  }
  // Any web page could otherwise post to a twin on its reader's loopback.
  if (headers.origin) return refusalOf(403, invalid('A web page may not send orders.'));
  if (!/^\/b2mml\/?(\?|$)/.test(url)) return refusalOf(404, invalid('Messages go to POST /b2mml.'));
  if (method !== 'POST') return refusalOf(405, invalid('Messages go to POST /b2mml.'));
  if (!routes.rate.allows()) return refusalOf(429, unable(routes.rate.cause));
  if (headers['content-encoding']) {
    return refusalOf(415, invalid('A message must not be compressed.'));
  }
  const bytes = await readBody(request);
  if (bytes) return routes.b2mml(bytes, headers['content-type']);
  return refusalOf(413, invalid(`A message has at most ${MAX_MESSAGE_BYTES / 2 ** 20} MB.`));
}
