/** A workstation fails by the clock, whether it works or not, and then goes on with its jobs where it was. */
import { changeLevel, resumeClock, suspendClock } from '../index.ts';
import { awaitFirst, noteBusy } from './nodes.ts';
import type { FlowSimulation, FlowState, Node, NodeEvent } from './state.ts';

/**
 * Brings a node that comes into use up to date with its failures. A group has no clock: it is only
 * down for the rest of the repairs that its parts were under when it took their place.
 */
export function resumeFailures(node: Node, simulation: FlowSimulation): void {
  const { nowMicros } = simulation;
  const { clock, levels } = node;
  if (clock) {
    resumeClock(clock, simulation);
    node.isDown = clock.isDown;
    node.repairedMicros = clock.turnMicros!;
  } else {
    node.isDown &&= node.repairedMicros > nowMicros;
    node.repairHandle = node.isDown
      ? simulation.schedule(node.repairedMicros - nowMicros, { type: 'groupRepaired', node })
      : null;
  }
  changeLevel(levels.down, Number(node.isDown) - levels.down.value, nowMicros);
}

/** Takes the failures and repairs of a node that goes out of use off the calendar. */
export function suspendFailures(node: Node, simulation: FlowSimulation): void {
  if (node.clock) suspendClock(node.clock, simulation);
  if (node.repairHandle !== null) simulation.cancel(node.repairHandle);
  node.repairHandle = null;
}

/** A workstation has failed or has been repaired. A failure puts off the jobs that it works on. */
export function failOrRecover(
  state: FlowState,
  { machine }: { readonly machine: string },
  simulation: FlowSimulation,
): void {
  const node = state.nodes.get(machine)!;
  resumeFailures(node, simulation);
  noteBusy(node, simulation.nowMicros);
  if (!node.isDown || node.phase !== 'working') return;
  for (const job of node.jobs) job.dueMicros += node.repairedMicros - simulation.nowMicros;
  awaitFirst(state, node, simulation);
}

export function repairGroup(
  _: FlowState,
  { node }: NodeEvent<'groupRepaired'>,
  simulation: FlowSimulation,
): void {
  resumeFailures(node, simulation);
}
