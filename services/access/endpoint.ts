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
  // It is encrypted if it is given certificates.
  'opc.tcp:': { transport: 'opcua', isEncrypted: undefined, port: '4840' },
} as const;

export type TransportName = (typeof SCHEMES)[keyof typeof SCHEMES]['transport'];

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
  readonly transport: TransportName;
  /** Each as `host:port`: the servers of one NATS cluster, or gRPC hosts. */
  readonly addresses: readonly string[];
  /** The same in full, with their paths and without secrets. */
  readonly urls: readonly string[];
  readonly isEncrypted: boolean;
  /** For messages. It holds no secret. */
  readonly name: string;
  readonly user?: string | undefined;
  /** The user's password, or else a token. */
  readonly secret?: string | undefined;
  /** Where that is looked for otherwise, if not in TWINYARD_TOKEN. */
  readonly tokenVariable?: string;
}

/** An endpoint that a scenario names, with how long to wait for it. */
export interface Via extends Endpoint {
  /** By the wall clock: for a host to answer, and for another to be found. */
  readonly timeoutMillis: number;
  readonly waitMillis: number;
}

export interface Listening {
  /** Its URL, with the port that it got. */
  readonly name: string;
  close(): Promise<void>;
}

/** From URLs with commas between them. */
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

/** From a flag such as `--grpc`. A port alone is on loopback. */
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

/** `waiver` is how the user would say that the network is trusted. */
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

/** Only those keys, of flags that have many more. */
export function accessIn({ ca, cert, key, credentials, insecure }: Access): Access {
  return { ca, cert, key, credentials, insecure };
}

export function portOf(address: string): number {
  return Number(address.split(':').at(-1));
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
  // It is not repeated, as a secret may be anywhere in it.
  const hint = text.includes('@') ? ' In a password, write @ as %40, / as %2F and % as %25.' : '';
  const tls = encrypted.length > 0 ? `, or ${encrypted.join('// or ')}// for TLS` : '';
  throw new InputError(`must be ${plain.join('//HOST:PORT or ')}//HOST:PORT${tls}.${hint}`);
}
