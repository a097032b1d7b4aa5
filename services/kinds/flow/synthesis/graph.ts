/**
 * A term as the paper's graph, laid out on a grid: machines, structural nodes, and labelled edges
 * between them.
 */
import { typingOf, type Labels, type Machine, type Term } from './term.ts';

export type Place = readonly [x: number, y: number];

export interface GraphNode {
  readonly role: 'in' | 'out' | 'junction' | 'machine';
  readonly machine?: Machine;
  readonly at: Place;
}

export interface Edge {
  readonly from: GraphNode;
  readonly to: GraphNode;
  readonly labels: Labels;
  readonly isReturn: boolean;
  /** Where the edge's conveyor is placed. */
  readonly at: Place;
}

export interface Graph {
  readonly nodes: readonly GraphNode[];
  readonly edges: readonly Edge[];
}

/** The grid columns from one node, over a conveyor, to the next node. */
const STRIDE = 2;

export function graphOf(term: Term): Graph {
  const nodes: GraphNode[] = [];
  const edges: Edge[] = [];
  const add = (role: GraphNode['role'], x: number, y: number, machine?: Machine): GraphNode =>
    nodes[nodes.push({ role, at: [x, y], ...(machine && { machine }) }) - 1]!;
  const connect = (from: GraphNode, to: GraphNode, labels: Labels, lane: number): void => {
    edges.push({
      from,
      to,
      labels,
      isReturn: to.at[0] < from.at[0],
      at: [(from.at[0] + to.at[0]) / 2, lane],
    });
  };

  /**
   * Lays a term out between two junctions, on the lanes from `lane` down. Parallel paths share
   * those junctions, but a loop has its own.
   */
  const lay = (part: Term, from: GraphNode, to: GraphNode, lane: number): void => {
    const [[west], [east]] = [from.at, to.at];
    const { consumes, produces } = typingOf(part);
    if (part.rule === 'machine') {
      const node = add('machine', (west + east) / 2, lane, part.machine);
      connect(from, node, consumes, lane);
      connect(node, to, produces, lane);
    } else if (part.rule === 'forw') {
      lay(part.body, from, to, lane);
      connect(from, to, part.labels, lane + extentOf(part.body).lanes);
    } else if (part.rule === 'back') {
      const [entry, exit] = [
        add('junction', west + STRIDE, lane),
        add('junction', east - STRIDE, lane),
      ];
      const inner = typingOf(part.body);
      connect(from, entry, consumes, lane);
      lay(part.body, entry, exit, lane);
      connect(exit, entry, inner.consumes & inner.produces, lane + extentOf(part.body).lanes);
      connect(exit, to, produces, lane);
    } else if (part.rule === 'par') {
      part.parts.reduce(
        (next, branch) => (lay(branch, from, to, next), next + extentOf(branch).lanes),
        lane,
      );
    } else {
      part.parts.reduce((last, step, index) => {
        const next =
          index === part.parts.length - 1
            ? to
            : add('junction', last.at[0] + extentOf(step).width, lane);
        lay(step, last, next, lane);
        return next;
      }, from);
    }
  };

  const { consumes, produces } = typingOf(term);
  const { width } = extentOf(term);
  const [source, first, last] = [
    add('in', 0, 0),
    add('junction', STRIDE, 0),
    add('junction', STRIDE + width, 0),
  ];
  connect(source, first, consumes, 0);
  lay(term, first, last, 0);
  connect(last, add('out', 2 * STRIDE + width, 0), produces, 0);
  return withoutIdleJunctions(nodes, edges);
}

function extentOf(term: Term): { width: number; lanes: number } {
  if (term.rule === 'machine') return { width: 2 * STRIDE, lanes: 1 };
  if ('body' in term) {
    const { width, lanes } = extentOf(term.body);
    return { width: term.rule === 'back' ? width + 2 * STRIDE : width, lanes: lanes + 1 };
  }
  const parts = term.parts.map(extentOf);
  const total = (key: 'width' | 'lanes', isSum: boolean): number =>
    parts.reduce((all, part) => (isSum ? all + part[key] : Math.max(all, part[key])), 0);
  return { width: total('width', term.rule === 'seq'), lanes: total('lanes', term.rule === 'par') };
}

/** Removes each junction with one edge in and one out, and joins the two into one conveyor. */
function withoutIdleJunctions(nodes: readonly GraphNode[], all: readonly Edge[]): Graph {
  let edges = all;
  const kept = nodes.filter((node) => {
    const [entering, leaving] = [
      edges.filter(({ to }) => to === node),
      edges.filter(({ from }) => from === node),
    ];
    if (node.role !== 'junction' || entering.length + leaving.length > 2) return true;
    edges = edges.flatMap((edge) =>
      edge === entering[0]
        ? { ...edge, to: leaving[0]!.to, at: node.at }
        : edge === leaving[0]
          ? []
          : edge,
    );
    return false;
  });
  return { nodes: kept, edges };
}
