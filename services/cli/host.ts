import { InputError } from '../errors.ts';
import { Host, type Serving } from '../host/host.ts';
import { checkIsSafe, endpointOf, type Access, type Endpoint } from '../links/access.ts';
import { startTelemetry } from '../telemetry/telemetry.ts';
import { startHeartbeat } from './heartbeat.ts';
import { print } from './terminal.ts';

export interface HostFlags extends Access {
  readonly nats?: string;
  readonly grpc?: string;
  readonly heartbeat?: string;
  readonly module?: readonly string[];
}

/** Serves until it is told to stop. Its runs then restore their actors elsewhere. */
export async function hostCommand(flags: HostFlags): Promise<void> {
  const endpoint = endpointIn(flags);
  checkIsSafe(endpoint, 'add --insecure');
  const telemetry = await startTelemetry();
  const host = await Host.of(
    flags.module ?? [],
    (line) => print(process.stderr, [line]),
    telemetry,
  );
  const serving: Serving =
    endpoint.transport === 'nats'
      ? await (await import('../links/nats/serve.ts')).serveNats(endpoint, host)
      : await (await import('../links/grpc/serve.ts')).serveGrpc(endpoint, host);

  startHeartbeat(flags.heartbeat, () => serving.isConnected);
  const stopped = new Promise((resolve) =>
    process.once('SIGINT', resolve).once('SIGTERM', resolve),
  );
  print(process.stdout, [`Serving controllers on ${serving.name}`]);
  try {
    await Promise.race([stopped, serving.failure]);
  } finally {
    await serving.close();
    await telemetry?.flush();
  }
}

function endpointIn({ nats, grpc, ca, cert, key, credentials, insecure }: HostFlags): Endpoint {
  if ((nats === undefined) === (grpc === undefined)) {
    throw new InputError('Give either --nats URL or --grpc ADDRESS.');
  }
  const [flag, url] =
    nats === undefined ? ['grpc', grpcUrl(grpc!, (cert ?? ca) !== undefined)] : ['nats', nats];
  if (grpc?.includes(',')) throw new InputError('--grpc takes one address.');
  try {
    const endpoint = endpointOf(url, { ca, cert, key, credentials, insecure });
    if (endpoint.transport !== flag) {
      throw new InputError(`is given a URL of ${endpoint.transport}.`);
    }
    if (flag === 'grpc' && endpoint.isEncrypted && !cert) {
      throw new InputError('needs --cert and --key for TLS.');
    }
    return endpoint;
  } catch (error) {
    throw error instanceof InputError ? new InputError(`--${flag}: ${error.message}`) : error;
  }
}

/** A port alone is on loopback. */
function grpcUrl(address: string, isEncrypted: boolean): string {
  if (address.includes('://')) return address;
  return `grpc${isEncrypted ? 's' : ''}://${address.replace(/^:?(?=\d+$)/, '127.0.0.1:')}`;
}
