/** Joins the nodes that are in use, and finds the links that need the router. */
import { UNLIMITED } from './config.ts';
import { activeNodes, roomIn, type FlowState, type Inlet, type Link, type Node } from './state.ts';

export function wire(state: FlowState): void {
  const { config, standIns } = state;
  const nodeOf = (name: string): Node => standIns.get(name)!;
  const open = config.links.flatMap(([from, to], index) =>
    nodeOf(from) === nodeOf(to) ? [] : { index, from, to },
  );
  const [leaving, entering] = [new Map<Node, number>(), new Map<Node, number>()];
  for (const { from, to } of open) {
    leaving.set(nodeOf(from), (leaving.get(nodeOf(from)) ?? 0) + 1);
    entering.set(nodeOf(to), (entering.get(nodeOf(to)) ?? 0) + 1);
  }
  // An assembly is never simplified, and so keeps the parts that it has.
  const parts = new Map(
    activeNodes(state).flatMap(({ inlets }) => inlets.map(({ inlet }) => [inlet.name, inlet.have])),
  );
  for (const node of state.nodes.values()) {
    Object.assign(node, { inlets: [], outlets: [], isOffered: false, heldFor: null });
  }

  const inlets = new Map<string, Inlet>();
  for (const { index, from, to } of open) {
    const [source, node] = [nodeOf(from), nodeOf(to)];
    const { needs, capacity, type } = node.spec;
    const name = needs ? `${to}<${from}` : to;
    const inlet = inlets.get(name) ?? {
      name,
      node,
      need: needs?.get(from) ?? 0,
      have: parts.get(name) ?? 0,
      told: null,
    };
    inlets.set(name, inlet);
    // Jobs contend only for what can be full.
    const isContended = entering.get(node)! > 1 && !needs && capacity < UNLIMITED;
    const link: Link = {
      index,
      from,
      to,
      source,
      inlet,
      isControlled: leaving.get(source)! > 1 || isContended,
    };
    if (link.isControlled && type !== 'sink') {
      inlet.told = { jobs: node.jobs.length, room: roomIn(inlet) };
    }
    source.outlets.push(link);
    node.inlets.push(link);
  }
}
