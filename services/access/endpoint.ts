/** Where a broker, host, plant or MES is, and what it takes to be let in. */
import { BlockList, isIP } from 'node:net';
import { InputError } from '../text/errors.ts';
import { secretOf } from './credentials.ts';

const SCHEMES = {
  'nats:': { transport: 'nats', isEncrypted: false, port: '4222' },
  'tls:': { transport: 'nats', isEncrypted: true, port: '4222' },
  'grpc:': { transport: 'grpc', isEncrypted: false, port: '' },
  'grpcs:': { transport: 'grpc', isEncrypted: true, port: '' },
  'http:': { transport: 'http', isEncrypted: false, port: '80' },
  'https:': { transport: 'http', isEncrypted: true, port: '443' },
  // OPC UA has one scheme, and is encrypted if it is given certificates.
  'opc.tcp:': { transport: 'opcua', isEncrypted: undefined, port: '4840' },
} as const;

export type TransportName = (typeof SCHEMES)[keyof typeof SCHEMES]['transport'];

const LOOPBACK = new BlockList();
LOOPBACK.addSubnet('127.0.0.0', 8);
LOOPBACK.addAddress('::1', 'ipv6');

/** The security options of an endpoint. All but `insecure` are paths of files. */
export interface Access {
  readonly ca?: string | undefined;
  readonly cert?: string | undefined;
  readonly key?: string | undefined;
  /** A NATS .creds file. */
  readonly credentials?: string | undefined;
  readonly insecure?: boolean | undefined;
}

export interface Endpoint extends Access {
  readonly transport: TransportName;
  /** The servers of one NATS cluster, or the gRPC hosts, each as `host:port`. */
  readonly addresses: readonly string[];
  /** The full URL of each address, with its path and query but without user or password. */
  readonly urls: readonly string[];
  readonly isEncrypted: boolean;
  /** The endpoint's name in messages. It holds no secret. */
  readonly name: string;
  readonly user?: string | undefined;
  /** The password of `user`, or a token if there is no user. */
  readonly secret?: string | undefined;
  /** The environment variable that is read if there is no `secret`. Defaults to TWINYARD_TOKEN. */
  readonly tokenVariable?: string;
}

/** An endpoint that a scenario names, with how long to wait for it. */
export interface Via extends Endpoint {
  /**
   * How long a host may take to answer, by the wall clock. `waitMillis` is how long to wait for
   * another host to be found.
   */
  readonly timeoutMillis: number;
  readonly waitMillis: number;
}

export interface Listening {
  /** The server's URL, with the port that it actually bound. */
  readonly name: string;
  close(): Promise<void>;
}

/**
 * Parses comma-separated URLs of one scheme into an endpoint. Throws `InputError` with a cause that
 * reads on from the name of the key or flag.
 */
export function endpointOf(
  urls: string,
  access: Access,
  transports: readonly TransportName[] = ['nats', 'grpc'],
): Endpoint {
  const parsed = urls.split(',').map((url) => parseUrl(url.trim(), transports));
  const { protocol, username, password } = parsed[0]!;
  if (parsed.some((url) => url.protocol !== protocol)) {
    throw new InputError('all URLs must have one scheme.');
  }
  const {
    transport,
    isEncrypted = Boolean(access.ca ?? access.cert),
    port,
  } = SCHEMES[protocol as keyof typeof SCHEMES];
  if (parsed.some((url) => !url.port && !port)) {
    throw new InputError('needs a port, as in grpc://127.0.0.1:50051.');
  }
  if (!access.cert !== !access.key) throw new InputError('a certificate and its key go together.');
  if (!isEncrypted && (access.ca ?? access.cert)) {
    throw new InputError(
      `has a certificate, so its URL must begin with ${schemesOf([transport], true)[0]}//.`,
    );
  }

  if (transport !== 'nats' && access.credentials) {
    throw new InputError('has a credentials file, which only NATS takes.');
  }

  const addresses = parsed.map((url) => `${url.hostname}:${url.port || port}`);
  const [user, secret] = (password ? [username, password] : ['', username]).map(
    (part) => decodeURIComponent(part) || undefined,
  );
  const whole = parsed.map(
    ({ pathname, search }, index) =>
      `${protocol}//${addresses[index]}${pathname.replace(/^\/$/, '')}${search}`,
  );
  const name = whole.map((url) => url.replace(/\?.*/, '')).join(',');
  if (transport === 'grpc' && /[^ -~]/.test(secretOf({ secret }) ?? '')) {
    throw new InputError('has a token that is not plain ASCII, which gRPC cannot carry.');
  }
  return { ...access, transport, addresses, urls: whole, isEncrypted, name, user, secret };
}

/** Parses the address to listen on, from a flag such as `--grpc`. A bare port means loopback. */
export function listenerOf(transport: TransportName, address: string, access: Access): Endpoint {
  const { ca, cert } = access;
  const [scheme] = schemesOf([transport], (cert ?? ca) !== undefined);
  const url = `${scheme}//${address.replace(/^:?(?=\d+$)/, '127.0.0.1:')}`;
  if (address.includes(',')) throw new InputError(`--${transport} takes one address.`);
  try {
    const given = address.includes('://') ? address : url;
    const endpoint = endpointOf(given, accessIn(access), [transport]);
    if (endpoint.isEncrypted && !cert) throw new InputError('needs --cert and --key for TLS.');
    return endpoint;
  } catch (error) {
    throw error instanceof InputError ? new InputError(`--${transport}: ${error.message}`) : error;
  }
}

/**
 * Throws `InputError` unless the endpoint is on loopback, has both TLS and credentials, or is
 * marked `insecure`. `waiver` ends that error: it tells the user how to mark the network trusted.
 */
export function checkIsSafe(endpoint: Endpoint, waiver: string): void {
  const {
    addresses,
    isEncrypted,
    credentials,
    insecure,
    name,
    tokenVariable = 'TWINYARD_TOKEN',
  } = endpoint;
  if (
    insecure ||
    addresses.every(isLoopback) ||
    (isEncrypted && (credentials ?? secretOf(endpoint)))
  ) {
    return;
  }
  throw new InputError(
    `${name} is not on loopback, so it needs TLS, and a token in ${tokenVariable} or other credentials. ` +
      `On a network that you trust, ${waiver}.`,
  );
}

/** `checkIsSafe` for the address of a role's hosts. */
export function checkViaIsSafe(via: Via): void {
  checkIsSafe(via, 'set `insecure: true` in `via`');
}

/** Picks the `Access` keys out of a larger object, such as a command's flags. */
export function accessIn({ ca, cert, key, credentials, insecure }: Access): Access {
  return { ca, cert, key, credentials, insecure };
}

export function portOf(address: string): number {
  return Number(address.split(':').at(-1));
}

/** Returns the host of a `host:port` address, without the brackets of IPv6. */
export function hostOf(address: string): string {
  return address.replace(/:\d+$/, '').replace(/^\[|\]$/g, '');
}

function isLoopback(address: string): boolean {
  const host = hostOf(address);
  const family = isIP(host);
  return family === 0 ? host === 'localhost' : LOOPBACK.check(host, family === 6 ? 'ipv6' : 'ipv4');
}

function schemesOf(transports: readonly TransportName[], isEncrypted: boolean): string[] {
  return Object.entries(SCHEMES)
    .filter(([, each]) => transports.includes(each.transport) && each.isEncrypted !== !isEncrypted)
    .map(([scheme]) => scheme);
}

function parseUrl(text: string, transports: readonly TransportName[]): URL {
  const url = URL.canParse(text) ? new URL(text) : undefined;
  const plain = schemesOf(transports, false);
  const encrypted = schemesOf(transports, true).filter((scheme) => !plain.includes(scheme));
  const isWhole =
    url?.hostname &&
    (/^(http|opc)/.test(url.protocol) || /^\/?$/.test(url.pathname + url.search + url.hash)) &&
    !/%(?![\da-f]{2})/i.test(text);
  if (isWhole && [...plain, ...encrypted].includes(url.protocol)) return url;
  // The error does not quote the URL, as a secret may be anywhere in it.
  const hint = text.includes('@') ? ' In a password, write @ as %40, / as %2F and % as %25.' : '';
  const tls = encrypted.length > 0 ? `, or ${encrypted.join('// or ')}// for TLS` : '';
  throw new InputError(`must be ${plain.join('//HOST:PORT or ')}//HOST:PORT${tls}.${hint}`);
}
