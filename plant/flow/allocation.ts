/** Takes a node out of use with its jobs, and puts one into use with the jobs that it has been given. */
import { changeLevel } from '../index.ts';
import { resumeFailures, suspendFailures } from './breakdowns.ts';
import { isWorkstation } from './config.ts';
import { awaitFirst, clearTimer, noteBusy, setReady } from './nodes.ts';
import {
  isWaitingForInput,
  type FlowSimulation,
  type FlowState,
  type Job,
  type Node,
} from './state.ts';

/**
 * Takes a node out of use, and returns its jobs. Each is due when it would have been through with the
 * node. A job in a workstation that waits for input has all of its time to go.
 */
export function retire(state: FlowState, node: Node, simulation: FlowSimulation): Job[] {
  const { nowMicros } = simulation;
  const { jobs, spec } = node;
  for (const job of jobs) {
    job.dueMicros = isWaitingForInput(node)
      ? nowMicros + Math.max(1, spec.meanMicros)
      : Math.max(nowMicros, job.dueMicros);
  }
  clearTimer(state, node, simulation);
  suspendFailures(node, simulation);
  setReady(node, null, nowMicros);
  changeLevel(node.levels.jobs, -jobs.length, nowMicros);
  Object.assign(node, {
    jobs: [],
    through: 0,
    phase: 'open',
    isActive: false,
    hasStatistics: false,
  });
  noteBusy(node, nowMicros);
  return jobs;
}

/**
 * Rebuilds the pending events for the six allocation states of Huber and Dangelmaier. Whether a node
 * takes more input follows from its jobs and its phase.
 *
 * | empty                          | none                                 |
 * | allocated, waiting for input   | none, until its batch is whole       |
 * | allocated or full, processing  | one, for when the first is through   |
 * | allocated or full, waiting for output | none, as the first is ready at once |
 */
export function commission(
  state: FlowState,
  node: Node,
  jobs: Job[],
  simulation: FlowSimulation,
): void {
  const { nowMicros } = simulation;
  const { spec } = node;
  node.isActive = true;
  node.jobs = jobs.sort((a, b) => a.dueMicros - b.dueMicros);
  node.lastDueMicros = jobs.at(-1)?.dueMicros ?? 0;
  changeLevel(node.levels.jobs, jobs.length, nowMicros);
  resumeFailures(node, simulation);
  if (jobs.length === 0) return;

  if (isWorkstation(spec)) {
    const isThrough = node.lastDueMicros <= nowMicros;
    if (!isThrough && jobs.length < spec.capacity) return;
    node.phase = isThrough ? 'emptying' : 'working';
    node.startMicros = nowMicros;
    const dueMicros =
      !isThrough && node.isDown
        ? Math.max(node.lastDueMicros, node.repairedMicros)
        : node.lastDueMicros;
    for (const job of jobs) job.dueMicros = dueMicros;
    noteBusy(node, nowMicros);
  }
  awaitFirst(state, node, simulation);
}
