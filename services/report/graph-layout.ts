/** What is used of dagre, whose own declarations do not resolve as ES modules. */
import dagre from '@dagrejs/dagre';

interface Placed {
  readonly x: number;
  readonly y: number;
  readonly width: number;
  readonly height: number;
  readonly points: { x: number; y: number }[];
}

export interface LayoutGraph {
  setGraph(options: object): void;
  setNode(id: string, size: object): void;
  setParent(id: string, parent: string): void;
  setEdge(from: string, to: string, label: object): void;
  graph(): Placed;
  node(id: string): Placed;
  edge(from: string, to: string): Placed;
}

const { graphlib, layout } = dagre as unknown as {
  graphlib: { Graph: new (options: object) => LayoutGraph };
  layout: (graph: LayoutGraph) => void;
};

export function createGraph(spacing: object): LayoutGraph {
  const graph = new graphlib.Graph({ compound: true, multigraph: true });
  graph.setGraph(spacing);
  return graph;
}

export const layOut = layout;
