/** The accounts of an operation, whose time is a run of stretches at work or broken down. */
import { changeLevel } from '../index.ts';
import type { OperationEvent } from './operations.ts';
import { workedAt } from './rota.ts';
import { isMeasured, type FactoryState, type Job } from './state.ts';
import { addTimes, beginStretch, book, currentStretch, type Times } from './time-account.ts';

export function enter(
  { job, resource }: OperationEvent,
  doing: 'worked' | 'interrupted',
  nowMicros: number,
): void {
  beginStretch(job, doing, resource, nowMicros);
  changeLevel(doing === 'worked' ? resource.busy : resource.down, 1, job.sinceWorkedMicros);
}

export function leave(state: FactoryState, operation: OperationEvent, nowMicros: number): void {
  const { job, resource, task } = operation;
  const level = job.doing === 'interrupted' ? resource.down : resource.busy;
  changeLevel(level, -1, workedAt(resource.rota, nowMicros));
  addTimes(task.times, closeStretch(state, job, nowMicros));
}

/** By the routing's times, which is all that an observer can know. */
export function plannedWorkLeft(operation: OperationEvent, nowMicros: number): number {
  const { job, task, plannedMicros } = operation;
  return Math.max(0, plannedMicros - task.times.work - currentStretch(job, nowMicros).work);
}

export function operationOf(job: Job): OperationEvent | undefined {
  return job.at?.machines.find(({ operation }) => operation?.job === job)?.operation ?? undefined;
}

export function closeStretch(state: FactoryState, job: Job, nowMicros: number): Times {
  const stretch = currentStretch(job, nowMicros);
  book(job, stretch, job.at!.id);
  if (isMeasured(state, job)) addTimes(job.at!.times, stretch);
  return stretch;
}
