import { thisRelease } from '../system/hashes.ts';
import { log, print } from '../text/console.ts';
import { InputError } from '../text/errors.ts';
import { formatCount, quote } from '../text/format.ts';
import { parseDuration } from '../text/parse-duration.ts';
import { Worker } from '../work/fleet/worker.ts';
import { startHeartbeat } from './heartbeat.ts';
import { connectBroker, PERFORMER, threadCount, type PoolFlags } from './pools.ts';

/** The longest delay that Node's timers accept. */
const MAX_MILLIS = 2 ** 31 - 1;

export interface WorkerFlags extends PoolFlags {
  readonly allowModules?: boolean;
  readonly grace: string;
  readonly heartbeat?: string;
}

/**
 * Runs `twinyard worker`. On a signal it finishes the runs that it has. After the grace period or a
 * second signal, it hands them back to the queue.
 */
export async function workerCommand(flags: WorkerFlags): Promise<void> {
  const [threads, graceMicros] = [threadCount(flags), parseDuration(flags.grace)];
  if (graceMicros === undefined) {
    throw new InputError(`--grace must be a duration such as 20s, not ${quote(flags.grace)}.`);
  }
  const broker = await connectBroker(flags, log);
  try {
    startHeartbeat(flags.heartbeat, () => broker.isConnected);
    const worker = new Worker(broker, {
      threads,
      performer: PERFORMER,
      allowsModules: flags.allowModules === true,
      log,
    });
    let signals = 0;
    const stop = (): void => {
      if (++signals > 2) process.exit(1);
      if (signals === 2) return worker.handBack();
      log('Leaving once the runs in hand are done. Another signal hands them back at once.');
      worker.leave();
      setTimeout(() => worker.handBack(), Math.min(graceMicros / 1000, MAX_MILLIS)).unref();
    };
    process.on('SIGINT', stop).on('SIGTERM', stop);
    print(process.stdout, [
      `Working for ${broker.name} with ${formatCount(threads, 'thread')}, as Twinyard ${thisRelease()}`,
    ]);
    await worker.work();
  } finally {
    await broker.close();
  }
}
