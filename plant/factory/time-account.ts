/** Books every microsecond of an order's lead time to work or to one cause of waiting. */
import { areaUntil } from '../index.ts';
import { workedAt } from './rota.ts';
import type { Job, Resource } from './state.ts';

export const WAIT_CAUSES = ['queue', 'shift', 'material', 'breakdown'] as const;
export type WaitCause = (typeof WAIT_CAUSES)[number];

/** In microseconds. */
export type Times = Record<'work' | WaitCause, number>;

export interface Wait {
  readonly micros: number;
  readonly times: Times;
  /** A resource, or for material the article. */
  readonly at: string;
}

export function noTimes(): Times {
  return { work: 0, queue: 0, shift: 0, material: 0, breakdown: 0 };
}

export function addTimes(sum: Times, more: Times): void {
  sum.work += more.work;
  sum.queue += more.queue;
  sum.shift += more.shift;
  sum.material += more.material;
  sum.breakdown += more.breakdown;
}

export function beginStretch(
  job: Job,
  doing: Job['doing'],
  at: Resource | null,
  nowMicros: number,
): void {
  job.doing = doing;
  job.at = at;
  job.sinceMicros = nowMicros;
  if (!at) return;
  job.sinceWorkedMicros = workedAt(at.rota, nowMicros);
  job.sinceDownMicros = areaUntil(at.down, job.sinceWorkedMicros);
}

/**
 * How the time since the job's last change divides. Time off shift is put down to the shift. Of
 * time in a queue, the share of the resource's machines that were down is put down to breakdown.
 */
export function currentStretch(job: Job, nowMicros: number): Times {
  const { doing, at } = job;
  const micros = nowMicros - job.sinceMicros;
  if (doing === 'paused') return { ...noTimes(), queue: micros };
  if (!at) return { ...noTimes(), material: doing === 'held' ? micros : 0 };

  const workedMicros = workedAt(at.rota, nowMicros);
  const onShift = workedMicros - job.sinceWorkedMicros;
  const work = doing === 'worked' ? onShift : 0;
  let breakdown = doing === 'interrupted' ? onShift : 0;
  if (doing === 'queued') {
    const downMicros = areaUntil(at.down, workedMicros) - job.sinceDownMicros;
    if (downMicros > 0) breakdown = Math.round(downMicros / at.machines.length);
  }
  const queue = onShift - work - breakdown;
  return { work, queue, shift: micros - onShift, material: 0, breakdown };
}

/** Adds a stretch, spent at a resource or waiting for an article, to an order's account. */
export function book(job: Job, stretch: Times, at: string): void {
  addTimes(job.times, stretch);
  const micros = stretch.queue + stretch.shift + stretch.material + stretch.breakdown;
  if (micros > (job.longestWait?.micros ?? 0)) {
    job.longestWait = { micros, times: { ...stretch }, at };
  }
}

/** Those that had a part in a wait, the greatest first. */
export function causesOf({ times }: Wait): WaitCause[] {
  return WAIT_CAUSES.filter((cause) => times[cause] > 0).sort((a, b) => times[b] - times[a]);
}
