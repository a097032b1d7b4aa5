/** The flags that say where tasks run. */
import { availableParallelism } from 'node:os';
import { join } from 'node:path';
import { accessIn, checkIsSafe, endpointOf, type Access } from '../access/endpoint.ts';
import { PACKAGE_ROOT } from '../system/package-root.ts';
import { notify } from '../text/console.ts';
import { InputError } from '../text/errors.ts';
import { quote } from '../text/format.ts';
import type { Broker } from '../work/fleet/broker.ts';

const MAX_THREADS = 1024;

/** The module that performs a task on a thread: the bundle of perform.ts. */
export const PERFORMER = join(PACKAGE_ROOT, 'dist/services/cli/perform.js');

export interface BrokerFlags extends Access {
  readonly nats?: string;
}

export interface PoolFlags extends BrokerFlags {
  readonly workers?: string;
  readonly timeout?: string;
}

export function threadCount({ workers }: PoolFlags): number {
  if (workers === undefined) return availableParallelism();
  if (/^[1-9]\d*$/.test(workers) && Number(workers) <= MAX_THREADS) return Number(workers);
  throw new InputError(
    `--workers must be a whole number from 1 to ${MAX_THREADS}, not ${quote(workers)}.`,
  );
}

/** Throws an `InputError` if the pool flags of a command that submits work are wrong. */
export function checkPoolFlags(flags: PoolFlags): void {
  threadCount(flags);
  if (flags.nats !== undefined && flags.workers !== undefined) {
    throw new InputError(
      '--workers is for threads on this machine. With --nats, give it to each worker.',
    );
  }
}

export async function connectBroker(
  flags: BrokerFlags,
  onNotice: (notice: string) => void,
): Promise<Broker> {
  let endpoint;
  try {
    endpoint = endpointOf(flags.nats!, accessIn(flags), ['nats']);
  } catch (error) {
    throw error instanceof InputError ? new InputError(`--nats: ${error.message}`) : error;
  }
  checkIsSafe(endpoint, 'add --insecure');
  return (await import('../work/fleet/broker.ts')).Broker.connect(endpoint, onNotice);
}

export async function withBroker<Result>(
  flags: BrokerFlags,
  use: (broker: Broker) => Promise<Result>,
): Promise<Result> {
  const broker = await connectBroker(flags, notify);
  return use(broker).finally(() => broker.close());
}
