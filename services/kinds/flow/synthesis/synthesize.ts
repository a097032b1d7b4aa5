/** The first variants of a problem, or why there are none. */
import { InputError } from '../../../text/errors.ts';
import { formatCount, formatNumber } from '../../../text/format.ts';
import { faultOf, workingSets } from './crews.ts';
import type { Problem } from './problem.ts';
import { variantsOf, type Variant } from './search.ts';
import { Exhausted } from './skeletons.ts';

export interface Synthesis {
  readonly variants: readonly Variant[];
  /**
   * Why the search ended: `limit` if it found as many variants as were asked for, `complete` if
   * there is no other up to the largest size, and `stopped` if it ran out of steps.
   */
  readonly ending: 'limit' | 'complete' | 'stopped';
  readonly remark: string | undefined;
}

export function synthesize(problem: Problem, limit: number): Synthesis {
  const { machines, maxSteps, maxSize } = problem;
  const fault = faultOf(
    problem,
    machines.filter(({ min }) => min > 0),
    machines.filter(({ max }) => max > 0),
  );
  if (fault) throw new InputError(`No variant fits. ${fault}`);

  const { variants, ending } = search(problem, limit);
  const stop = `The search stopped at its limit of ${formatNumber(maxSteps)} steps, with ${formatCount(variants.length, 'variant')}. Narrow it with counts or \`forbid\`, or raise synthesis.maxSteps.`;
  if (variants.length === 0) {
    throw new InputError(ending === 'stopped' ? stop : `No variant fits. ${whyNone(problem)}`);
  }
  return {
    variants,
    ending,
    remark: {
      limit: undefined,
      stopped: stop,
      complete: `There is no other up to the size of ${maxSize}.`,
    }[ending],
  };
}

function search(problem: Problem, limit: number): Omit<Synthesis, 'remark'> {
  const variants: Variant[] = [];
  try {
    for (const variant of variantsOf(problem)) {
      if (variants.push(variant) === limit) return { variants, ending: 'limit' };
    }
  } catch (error) {
    if (!(error instanceof Exhausted)) throw error;
    return { variants, ending: 'stopped' };
  }
  return { variants, ending: 'complete' };
}

/**
 * Explains why there is no variant. Every object can be made and used up, so a bound is to blame.
 */
function whyNone(problem: Problem): string {
  const { maxCost, maxConveyors, maxSize, alternatives } = problem;
  const [smallest] = search({ ...problem, maxCost: Infinity, maxConveyors: Infinity }, 1).variants;
  if (smallest) {
    const bounds = Object.entries({ maxCost, maxConveyors }).flatMap(([key, bound]) =>
      bound < Infinity ? `${key} of ${formatNumber(bound, 2)}` : [],
    );
    return `None keeps to the ${bounds.join(' and the ')}. The smallest costs ${formatNumber(smallest.cost, 2)} and has ${formatCount(smallest.graph.edges.length, 'conveyor')}.`;
  }
  const isRivalry = alternatives.length > 0 && workingSets(problem, () => {}).length === 0;
  return isRivalry
    ? 'It takes machines that are alternatives to each other.'
    : `No composition of these machines up to the maxSize of ${maxSize} has the target's type.`;
}
