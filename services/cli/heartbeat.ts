import { writeFileSync } from 'node:fs';
import { attempt } from '../system/environment-error.ts';

const BEAT_MILLIS = 2000;

/**
 * Keeps a file fresh for a supervisor's probes, which needs no open port. Its age shows that the
 * process is alive, and its one word whether it is ready.
 */
export function startHeartbeat(file: string | undefined, isReady: () => boolean): void {
  if (file === undefined) return;
  let flag = 'w';
  // It is written over and not emptied first, so that a probe never finds it empty.
  const beat = (): void => writeFileSync(file, isReady() ? 'ready\n' : 'alone\n', { flag });
  attempt(`write ${file}`, beat);
  flag = 'r+';
  const beatIfAble = (): void => {
    try {
      beat();
    } catch {
      // The probe will notice.
    }
  };
  setInterval(beatIfAble, BEAT_MILLIS).unref();
}
