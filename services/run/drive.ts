/** Takes a run to its end, here or with its hosts. */
import { setImmediate as yieldToEvents } from 'node:timers/promises';
import type { LiveConnection } from '../runtime/journal.ts';
import type { Run } from '../runtime/run.ts';
import type { Ending, RunSettings } from '../runtime/twin.ts';

/**
 * How many instants pass between progress reports. Reading the wall clock at every instant would
 * cost more than the instant.
 */
const INSTANTS_PER_PROGRESS = 500;

export interface RunProgress {
  /**
   * How far the run is, from 0 to 1: by work done or by time until the stop, whichever is further.
   */
  readonly share: number;
  readonly nowMicros: number;
}

type OnProgress = ((progress: RunProgress) => void) | undefined;

/** Takes a run along the wall clock, and joins it to the outside. */
export interface Pacer extends Pick<RunSettings, 'inbox' | 'onMessage' | 'onTask'> {
  readonly liaison: LiveConnection | undefined;
  readonly speed: number;
  readonly maxLagSeconds: number;
  drive(run: Run, untilMicros: number | undefined, onProgress: OnProgress): Promise<Ending>;
}

export function drive(run: Run, untilMicros: number | undefined, onProgress: OnProgress): Ending {
  let ending = run.step(untilMicros);
  const work = ending ? 0 : run.workLeft;
  for (let instants = 1; !ending; instants++) {
    if (instants % INSTANTS_PER_PROGRESS === 0) onProgress?.(progressOf(run, work, untilMicros));
    ending = run.step(untilMicros);
  }
  return ending;
}

/**
 * Like `drive`, for an asynchronous link. It yields to the event loop now and then, or telemetry
 * would be sent only at the end.
 */
export async function driveAsync(
  run: Run,
  untilMicros: number | undefined,
  onProgress: OnProgress,
): Promise<Ending> {
  let ending = await run.stepAsync(untilMicros);
  const work = ending ? 0 : run.workLeft;
  for (let instants = 1; !ending; instants++) {
    if (instants % INSTANTS_PER_PROGRESS === 0) {
      onProgress?.(progressOf(run, work, untilMicros));
      await yieldToEvents();
    }
    ending = await run.stepAsync(untilMicros);
  }
  return ending;
}

function progressOf(
  { workLeft, nowMicros }: Run,
  work: number,
  untilMicros = Infinity,
): RunProgress {
  return { share: Math.max(1 - workLeft / work || 0, nowMicros / untilMicros), nowMicros };
}
