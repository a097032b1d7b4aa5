/** Serves the viewer's page and its API, only to a browser on this machine and to no other site. */
import { once } from 'node:events';
import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { createServer, type IncomingMessage, type ServerResponse } from 'node:http';
import type { AddressInfo } from 'node:net';
import { extname, join } from 'node:path';
import { json } from 'node:stream/consumers';
import type { Listening } from '../access/endpoint.ts';
import { STYLE } from '../report/style.ts';
import { EnvironmentError, messageOf } from '../system/environment-error.ts';
import { PACKAGE_ROOT } from '../system/package-root.ts';
import { InputError } from '../text/errors.ts';

const PAGE = join(PACKAGE_ROOT, 'dist/web');
const MAX_BODY_BYTES = 65_536;
const TYPES: Readonly<Record<string, string>> = {
  '.html': 'text/html',
  '.js': 'text/javascript',
  '.css': 'text/css',
  '.json': 'application/json',
};
const HEADERS = {
  'content-security-policy':
    "default-src 'self'; img-src data:; base-uri 'none'; form-action 'none'; frame-ancestors 'none'",
  'x-content-type-options': 'nosniff',
  'cache-control': 'no-store',
};

export class Query {
  readonly #parameters: URLSearchParams;

  constructor(parameters: URLSearchParams) {
    this.#parameters = parameters;
  }

  text(name: string): string {
    return this.#parameters.get(name) ?? '';
  }

  list(name: string): string[] {
    return this.#parameters.getAll(name);
  }

  number(name: string, otherwise = NaN): number {
    const value = this.text(name) === '' ? otherwise : Number(this.text(name));
    if (Number.isFinite(value)) return value;
    throw new InputError(`${name} must be a number.`);
  }
}

/** The handlers of the page's requests, keyed by the path beneath `/api/`. */
export interface Routes {
  readonly get: Readonly<Record<string, (query: Query) => unknown>>;
  readonly post: Readonly<Record<string, (body: unknown) => unknown>>;
  close(): void;
}

type Reply = readonly [status: number, extension: string, body: string | Buffer];

export async function servePage(routes: Routes, port: number): Promise<Listening> {
  const files = pageFiles();
  const server = createServer((request, response) => {
    void replyTo(request, routes, files).then((reply) => send(response, reply));
  });
  await once(server.listen(port, '127.0.0.1'), 'listening').catch((error: unknown) => {
    throw new EnvironmentError(`Cannot listen on port ${port}: ${messageOf(error)}`);
  });
  return {
    name: `http://127.0.0.1:${(server.address() as AddressInfo).port}/`,
    close: () => Promise.resolve(server.close().closeAllConnections()),
  };
}

/** Reads the page's files once, keyed by URL path, so that no request ever names a path on disk. */
function pageFiles(): Map<string, Reply> {
  if (!existsSync(PAGE)) {
    throw new EnvironmentError('The page has not been built. Run `npm run build`.');
  }
  const files = readdirSync(PAGE).map((name): [string, Reply] => [
    name === 'index.html' ? '/' : `/${name}`,
    [200, extname(name), readFileSync(join(PAGE, name))],
  ]);
  return new Map([...files, ['/report.css', [200, '.css', STYLE]]]);
}

async function replyTo(
  request: IncomingMessage,
  routes: Routes,
  files: ReadonlyMap<string, Reply>,
): Promise<Reply> {
  const { method, url = '', headers } = request;
  const { host = '', origin = `http://${host}`, 'sec-fetch-site': site = 'none' } = headers;
  const [path = '', search] = url.split(/\?(.*)/s);
  // Any port, as the page may be reached through a tunnel.
  if (!/^(127\.0\.0\.1|localhost|\[::1\])(:\d+)?$/.test(host)) {
    return problem(403, 'It answers only to localhost.');
  }
  if (method === 'GET' && files.has(path)) return files.get(path)!;
  if (origin !== `http://${host}` || !['none', 'same-origin'].includes(site)) {
    return problem(403, 'It answers only its own page.');
  }

  const name = path.replace(/^\/api\//, '');
  const table = method === 'GET' ? routes.get : method === 'POST' ? routes.post : {};
  if (!Object.hasOwn(table, name)) return problem(404, 'There is no such thing.');
  const isSmallJson =
    headers['content-type'] === 'application/json' &&
    Number(headers['content-length']) <= MAX_BODY_BYTES;
  if (method === 'POST' && !isSmallJson) return problem(415, 'It takes a little JSON.');
  try {
    const value = await (method === 'GET'
      ? routes.get[name]!(new Query(new URLSearchParams(search)))
      : routes.post[name]!(await json(request)));
    return [200, '.json', JSON.stringify({ value })];
  } catch (error) {
    // An error that the user can mend gets status 200, and the page shows it in place of a value.
    return problem(
      error instanceof InputError || error instanceof EnvironmentError ? 200 : 500,
      messageOf(error),
    );
  }
}

function problem(status: number, error: string): Reply {
  return [status, '.json', JSON.stringify({ error })];
}

function send(response: ServerResponse, [status, extension, body]: Reply): void {
  response
    .writeHead(status, { ...HEADERS, 'content-type': `${TYPES[extension]}; charset=utf-8` })
    .end(body);
}
