import type { Task } from '../../plant/kernel/define-plant.ts';

/** One resource's tasks in order of ending. Lists of numbers take far less room than objects. */
export interface TaskList {
  readonly subjects: string[];
  readonly startMicros: number[];
  readonly endMicros: number[];
}

/** The completed tasks of a run, keyed by resource name. */
export type TaskLog = Map<string, TaskList>;

export function logTask(log: TaskLog, task: Task, endMicros: number): void {
  let list = log.get(task.resource);
  if (!list) log.set(task.resource, (list = { subjects: [], startMicros: [], endMicros: [] }));
  list.subjects.push(task.subject);
  list.startMicros.push(task.startMicros);
  list.endMicros.push(endMicros);
}
