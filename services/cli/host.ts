import {
  accessIn,
  checkIsSafe,
  endpointOf,
  listenerOf,
  type Access,
  type Endpoint,
} from '../access/endpoint.ts';
import { Host, type HostListener } from '../host/host.ts';
import { startTelemetry } from '../telemetry/telemetry.ts';
import { log, print } from '../text/console.ts';
import { InputError } from '../text/errors.ts';
import { CATALOG } from './catalog.ts';
import { startHeartbeat } from './heartbeat.ts';

export interface HostFlags extends Access {
  readonly nats?: string;
  readonly grpc?: string;
  readonly heartbeat?: string;
  readonly module?: readonly string[];
}

/**
 * Runs `twinyard host`, which serves controllers until SIGINT or SIGTERM. The runs that used it
 * then restore their actors elsewhere.
 */
export async function hostCommand(flags: HostFlags): Promise<void> {
  const endpoint = endpointIn(flags);
  checkIsSafe(endpoint, 'add --insecure');
  const telemetry = await startTelemetry();
  const host = await Host.of(CATALOG, flags.module ?? [], log, telemetry);
  const serving: HostListener =
    endpoint.transport === 'nats'
      ? await (await import('../host/serve-nats.ts')).serveNats(endpoint, host)
      : await (await import('../host/serve-grpc.ts')).serveGrpc(endpoint, host);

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

function endpointIn(flags: HostFlags): Endpoint {
  const { nats, grpc } = flags;
  if ((nats === undefined) === (grpc === undefined)) {
    throw new InputError('Give either --nats URL or --grpc ADDRESS.');
  }
  try {
    return grpc === undefined
      ? endpointOf(nats!, accessIn(flags), ['nats'])
      : listenerOf('grpc', grpc, flags);
  } catch (error) {
    throw error instanceof InputError && nats ? new InputError(`--nats: ${error.message}`) : error;
  }
}
