import { writeFileSync } from 'node:fs';
import { attempt } from '../system/environment-error.ts';

const BEAT_MILLIS = 2000;

/**
 * Rewrites a file every two seconds for a supervisor's probes, which thus need no open port. The
 * file's age shows that the process is alive. It holds `ready`, or `alone` while it is not ready.
 */
export function startHeartbeat(file: string | undefined, isReady: () => boolean): void {
  if (file === undefined) return;
  let flag = 'w';
  // The file is overwritten without being truncated, so that a probe never finds it empty.
  const beat = (): void => writeFileSync(file, isReady() ? 'ready\n' : 'alone\n', { flag });
  attempt(`write ${file}`, beat);
  flag = 'r+';
  const beatIfAble = (): void => {
    try {
      beat();
    } catch {
      // A failed write is ignored, as the probe will notice that the file has gone stale.
    }
  };
  setInterval(beatIfAble, BEAT_MILLIS).unref();
}
