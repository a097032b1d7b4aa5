/** Where in a variant's graph the objects of each label can get to. */
import type { Edge, Graph, GraphNode } from './graph.ts';
import type { Labels } from './term.ts';

/**
 * Returns, for each edge, the labels whose objects can reach it from the input, with the machine
 * `broken` out of action.
 */
function arriving({ edges }: Graph, broken?: GraphNode): Map<Edge, Labels> {
  return fixedPoint(edges, 'from', 'to', (node, present) => {
    if (!node.machine) return node.role === 'in' ? -1n : present;
    const steps = node === broken ? [] : node.machine.steps;
    return steps.reduce(
      (made, { consumes, produces }) =>
        (present & consumes) === consumes ? made | produces : made,
      0n,
    );
  });
}

/** Returns, for each edge, the labels whose objects can get from it to the output. */
function departing({ edges }: Graph): Map<Edge, Labels> {
  return fixedPoint(edges, 'to', 'from', ({ role, machine }, wanted) => {
    if (!machine) return role === 'out' ? -1n : wanted;
    return machine.steps.reduce(
      (taken, { consumes, produces }) => ((wanted & produces) !== 0n ? taken | consumes : taken),
      0n,
    );
  });
}

/** Spreads labels from the `near` end of each edge to its `far` end, until nothing changes. */
function fixedPoint(
  edges: readonly Edge[],
  near: 'from' | 'to',
  far: 'from' | 'to',
  through: (node: GraphNode, labels: Labels) => Labels,
): Map<Edge, Labels> {
  const atNode = new Map<GraphNode, Labels>();
  const onEdge = new Map(edges.map((edge) => [edge, 0n]));
  for (let hasChanged = true; hasChanged;) {
    hasChanged = false;
    for (const edge of edges) {
      const labels = edge.labels & through(edge[near], atNode.get(edge[near]) ?? 0n);
      if (labels === onEdge.get(edge)) continue;
      onEdge.set(edge, labels);
      atNode.set(edge[far], (atNode.get(edge[far]) ?? 0n) | labels);
      hasChanged = true;
    }
  }
  return onEdge;
}

/** Whether every edge has labels, and each of them can both reach the edge and go on from it. */
export function isAllInUse(graph: Graph): boolean {
  const [coming, going] = [arriving(graph), departing(graph)];
  return graph.edges.every(
    (edge) => edge.labels !== 0n && (coming.get(edge)! & going.get(edge)!) === edge.labels,
  );
}

/**
 * Returns the share of a variant's machines that can fail, one at a time, while it still delivers
 * every product.
 */
export function redundancyOf(graph: Graph): number {
  const exit = graph.edges.find(({ to }) => to.role === 'out')!;
  const machines = graph.nodes.filter(({ machine }) => machine);
  return (
    machines.filter((node) => arriving(graph, node).get(exit) === exit.labels).length /
    machines.length
  );
}
