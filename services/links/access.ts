/** Where a broker or host is, and what it takes to be let in. */
import { BlockList, isIP } from 'node:net';
import { InputError } from '../errors.ts';
import { readInputFile } from '../scenario/input-file.ts';

const SCHEMES = {
  'nats:': { transport: 'nats', isEncrypted: false, port: '4222' },
  'tls:': { transport: 'nats', isEncrypted: true, port: '4222' },
  'grpc:': { transport: 'grpc', isEncrypted: false, port: '' },
  'grpcs:': { transport: 'grpc', isEncrypted: true, port: '' },
} as const;

const MAX_KEY_FILE_BYTES = 2 ** 20;

const LOOPBACK = new BlockList();
LOOPBACK.addSubnet('127.0.0.0', 8);
LOOPBACK.addAddress('::1', 'ipv6');

/** The paths of files. */
export interface Access {
  readonly ca?: string | undefined;
  readonly cert?: string | undefined;
  readonly key?: string | undefined;
  /** A NATS .creds file. */
  readonly credentials?: string | undefined;
  readonly insecure?: boolean | undefined;
}

export interface Endpoint extends Access {
  readonly transport: 'nats' | 'grpc';
  /** Each as `host:port`: the servers of one NATS cluster, or gRPC hosts. */
  readonly addresses: readonly string[];
  readonly isEncrypted: boolean;
  /** For messages. It holds no secret. */
  readonly name: string;
  readonly user?: string | undefined;
  /** The user's password, or else a token. */
  readonly secret?: string | undefined;
}

/** From URLs with commas between them. */
export function endpointOf(urls: string, access: Access): Endpoint {
  const parsed = urls.split(',').map((url) => parseUrl(url.trim()));
  const { protocol, username, password } = parsed[0]!;
  if (parsed.some((url) => url.protocol !== protocol)) {
    throw new InputError('all URLs must have one scheme.');
  }
  const { transport, isEncrypted, port } = SCHEMES[protocol as keyof typeof SCHEMES];
  if (parsed.some((url) => !url.port && !port)) {
    throw new InputError('needs a port, as in grpc://127.0.0.1:50051.');
  }
  if (!access.cert !== !access.key) throw new InputError('a certificate and its key go together.');
  if (!isEncrypted && (access.ca ?? access.cert)) {
    throw new InputError(
      `has a certificate, so its URL must begin with ${transport === 'nats' ? 'tls' : 'grpcs'}://.`,
    );
  }

  if (transport === 'grpc' && access.credentials) {
    throw new InputError('has a credentials file, which only NATS takes.');
  }

  const addresses = parsed.map((url) => `${url.hostname}:${url.port || port}`);
  const [user, secret] = (password ? [username, password] : ['', username]).map(
    (part) => decodeURIComponent(part) || undefined,
  );
  const name = addresses.map((address) => `${protocol}//${address}`).join(',');
  if (transport === 'grpc' && /[^ -~]/.test(secretOf({ secret }) ?? '')) {
    throw new InputError('has a token that is not plain ASCII, which gRPC cannot carry.');
  }
  return { ...access, transport, addresses, isEncrypted, name, user, secret };
}

export function secretOf({ secret }: Pick<Endpoint, 'secret'>): string | undefined {
  return secret ?? (process.env.TWINYARD_TOKEN?.trim() || undefined);
}

/** `waiver` is how the user would say that the network is trusted. */
export function checkIsSafe(endpoint: Endpoint, waiver: string): void {
  const { addresses, isEncrypted, credentials, insecure, name } = endpoint;
  if (
    insecure ||
    addresses.every(isLoopback) ||
    (isEncrypted && (credentials ?? secretOf(endpoint)))
  ) {
    return;
  }
  throw new InputError(
    `${name} is not on loopback, so it needs TLS, and a token in TWINYARD_TOKEN or other credentials. ` +
      `On a network that you trust, ${waiver}.`,
  );
}

export function readKeyFile(path: string | undefined): Buffer | undefined {
  return path === undefined ? undefined : readInputFile(path, MAX_KEY_FILE_BYTES);
}

/** Without the port, and without the brackets of IPv6. */
export function hostOf(address: string): string {
  return address.replace(/:\d+$/, '').replace(/^\[|\]$/g, '');
}

function isLoopback(address: string): boolean {
  const host = hostOf(address);
  const family = isIP(host);
  return family === 0 ? host === 'localhost' : LOOPBACK.check(host, family === 6 ? 'ipv6' : 'ipv4');
}

function parseUrl(text: string): URL {
  const url = URL.canParse(text) ? new URL(text) : undefined;
  const isWhole =
    url?.hostname &&
    /^\/?$/.test(url.pathname + url.search + url.hash) &&
    !/%(?![\da-f]{2})/i.test(text);
  if (isWhole && Object.hasOwn(SCHEMES, url.protocol)) return url;
  // It is not repeated, as a secret may be anywhere in it.
  const hint = text.includes('@') ? ' In a password, write @ as %40, / as %2F and % as %25.' : '';
  throw new InputError(
    `must be nats://HOST:PORT or grpc://HOST:PORT, or tls:// or grpcs:// for TLS.${hint}`,
  );
}
