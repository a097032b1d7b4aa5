import { setTimeout as sleep } from 'node:timers/promises';
import { EnvironmentError, messageOf } from '../system/environment-error.ts';
import { formatDuration } from '../text/format.ts';

const [FIRST_PAUSE_MILLIS, MAX_PAUSE_MILLIS] = [100, 2000];
const NOTICE_MILLIS = 3000;

/** An endpoint is down or silent, so a retry may work. Any other error from it is final. */
export class Unreachable extends EnvironmentError {}

/**
 * Calls `reach` and returns its result, retrying with backoff while it throws `Unreachable`. Throws
 * `EnvironmentError` once `waitMillis` are over or the signal aborts.
 */
export async function patiently<Result>(
  { name, waitMillis }: { readonly name: string; readonly waitMillis: number },
  signal: AbortSignal,
  notify: (notice: string) => void,
  reach: () => Promise<Result>,
): Promise<Result> {
  const startedMillis = performance.now();
  let isTold = false;
  for (let pause = FIRST_PAUSE_MILLIS; ; pause = Math.min(2 * pause, MAX_PAUSE_MILLIS)) {
    try {
      return await reach();
    } catch (error) {
      if (!(error instanceof Unreachable)) throw error;
      const waitedMillis = performance.now() - startedMillis;
      if (signal.aborted || waitedMillis >= waitMillis) {
        const waited = formatDuration(waitedMillis / 1000);
        throw new EnvironmentError(`No plant at ${name} after ${waited}: ${messageOf(error)}`);
      }
      if (!isTold && waitedMillis > NOTICE_MILLIS) {
        isTold = true;
        notify(`Waiting for the plant at ${name}: ${messageOf(error)}`);
      }
      await sleep(pause, null, { signal }).catch(() => {});
    }
  }
}
