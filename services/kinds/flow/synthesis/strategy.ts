/** How jobs are routed in a variant. */
import type { Edge, Graph, GraphNode } from './graph.ts';
import { bitsIn, type Labels } from './term.ts';

/**
 * Returns the edges out of a node, keyed by each label that they carry. The edge with the shortest
 * way to where the label is wanted comes first.
 */
export function waysOut({ edges }: Graph, node: GraphNode): Map<Labels, Edge[]> {
  const leaving = edges.filter(({ from }) => from === node);
  const labels = bitsIn(leaving.reduce((all, edge) => all | edge.labels, 0n));
  return new Map(
    labels.map((label) => {
      const own = leaving.filter((edge) => edge.labels & label);
      const hops =
        own.length > 1 ? hopsToTaker(edges.filter((edge) => edge.labels & label)) : undefined;
      return [label, own.sort((a, b) => hops!.get(a)! - hops!.get(b)!)];
    }),
  );
}

function hopsToTaker(edges: readonly Edge[]): Map<Edge, number> {
  const hops = new Map(edges.filter(({ to }) => to.role !== 'junction').map((edge) => [edge, 0]));
  for (const [{ from }, count] of hops) {
    for (const edge of edges) if (edge.to === from && !hops.has(edge)) hops.set(edge, count + 1);
  }
  return hops;
}
