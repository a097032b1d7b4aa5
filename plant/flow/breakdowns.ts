/** A workstation fails by the clock, whether it works or not, and then goes on with its jobs where it was. */
import { changeLevel } from '../kernel/level.ts';
import { awaitFirst, draw, noteBusy } from './nodes.ts';
import type { FlowSimulation, FlowState, Node, NodeEvent } from './state.ts';

export function beginFailures(node: Node, simulation: FlowSimulation): void {
  if (!node.spec.failures) return;
  node.turnMicros = draw(node, node.spec.failures.uptime, 'failure', simulation);
  resumeFailures(node, simulation);
}

/** One that was out of use goes through the failures that it has missed, and so is as if it had never been. */
export function resumeFailures(node: Node, simulation: FlowSimulation): void {
  const { nowMicros } = simulation;
  const hasTurns = (): boolean => node.isDown || node.spec.failures !== undefined;
  while (hasTurns() && node.turnMicros <= nowMicros) turn(node, simulation);
  changeLevel(node.levels.down, Number(node.isDown) - node.levels.down.value, nowMicros);
  node.failureHandle = hasTurns()
    ? simulation.schedule(node.turnMicros - nowMicros, { type: 'upOrDown', node })
    : null;
}

export function failOrRecover(
  state: FlowState,
  { node }: NodeEvent<'upOrDown'>,
  simulation: FlowSimulation,
): void {
  resumeFailures(node, simulation);
  noteBusy(node, simulation.nowMicros);
  if (!node.isDown || node.phase !== 'working') return;
  for (const job of node.jobs) job.dueMicros += node.turnMicros - simulation.nowMicros;
  awaitFirst(state, node, simulation);
}

function turn(node: Node, simulation: FlowSimulation): void {
  const { failures } = node.spec;
  node.isDown = !node.isDown;
  // At least a microsecond, so that time moves on.
  if (failures) {
    node.turnMicros += Math.max(
      1,
      draw(node, node.isDown ? failures.repair : failures.uptime, 'failure', simulation),
    );
  }
}
