/** The network's whole observable state. */
import type { FlowReport } from '../../proto/twinyard/v1/flow.ts';
import { activeNodes, roomIn, type FlowState } from './state.ts';

export function flowReport(state: FlowState): FlowReport {
  const nodes = activeNodes(state);
  const links = nodes.flatMap(({ outlets }) => outlets.filter(({ isControlled }) => isControlled));
  const inlets = new Set(links.flatMap(({ inlet }) => (inlet.told ? inlet : [])));
  return {
    type: 'FlowReport',
    links: links.map(({ from, to, inlet }) => ({ from, to, inlet: inlet.told ? inlet.name : '' })),
    inlets: [...inlets].map((inlet) => ({
      inlet: inlet.name,
      jobs: inlet.node.jobs.length,
      room: roomIn(inlet),
    })),
    waiting: nodes
      .filter(({ isOffered }) => isOffered)
      .map(({ jobs: [job], outlets, readyMicros, heldFor }) => ({
        job: job!.id,
        jobType: job!.type,
        from: outlets[0]!.from,
        sinceMicros: readyMicros!,
        heldFor: heldFor?.map(({ to }) => to) ?? [],
      })),
    components: nodes.map(({ spec: { name }, jobs, passed, isDown }) => ({
      name,
      jobs: jobs.map(({ id }) => id),
      passed,
      isDown,
    })),
  };
}
