/** The variants of a problem, one by one and the smallest first. */
import { sum } from 'd3-array';
import { crewsOf, workingSets } from './crews.ts';
import { graphOf, type Graph } from './graph.ts';
import { labellings } from './labelling.ts';
import type { Problem } from './problem.ts';
import { isAllInUse } from './reach.ts';
import { sizeOf, SkeletonSearch, type Crew } from './skeletons.ts';
import { textOf } from './term.ts';

/** About what it costs to check one term, in steps of the search. */
const STEPS_PER_TERM = 20;

export interface Variant {
  readonly term: string;
  /** The number of the variant's machines, plus that of its `back` and `forw` paths. */
  readonly size: number;
  readonly graph: Graph;
  readonly cost: number;
}

/**
 * Yields the variants, the smallest first, and within a size those with the fewest machines first.
 * Throws `Exhausted` when the search has used up the problem's `maxSteps`.
 */
export function* variantsOf(problem: Problem): Iterable<Variant> {
  const { machines, labels, target, maxSize, maxCost, maxConveyors, conveyorCost, switchCost } =
    problem;
  const all = (1n << BigInt(labels.length)) - 1n;
  const search = new SkeletonSearch(machines, all, problem.maxSteps);
  const spend = (steps: number): void => search.spend(steps);
  const sets = workingSets(problem, spend);
  const seen = new Set<string>();

  function* withCrew(crew: Crew, paths: number): Iterable<Variant> {
    const machineCost = sum(machines, ({ cost }, index) => cost * crew[index]!);
    // A conveyor leads into each machine and into the output, and each path is one more.
    const fewestConveyors = sizeOf(crew) + 1 + paths;
    spend(1);
    if (fewestConveyors > maxConveyors || machineCost + fewestConveyors * conveyorCost > maxCost) {
      return;
    }
    for (const skeleton of search.skeletons(crew, paths, target)) {
      for (const each of labellings(skeleton, target, all, spend)) {
        spend(STEPS_PER_TERM);
        const term = textOf(each, labels);
        if (seen.has(term)) continue;
        seen.add(term);
        const graph = graphOf(each);
        const cost =
          machineCost +
          graph.edges.length * conveyorCost +
          sum(graph.nodes, ({ role }) => Number(role === 'junction')) * switchCost;
        if (cost <= maxCost && graph.edges.length <= maxConveyors && isAllInUse(graph)) {
          yield { term, size: sizeOf(crew) + paths, graph, cost };
        }
      }
    }
  }

  for (let size = 1; size <= maxSize; size++) {
    for (let count = 1; count <= size; count++) {
      for (const set of sets) {
        for (const crew of crewsOf(problem, set, count)) yield* withCrew(crew, size - count);
      }
    }
  }
}
