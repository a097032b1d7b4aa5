/** Which machines a variant can have, and why there may be none. */
import { formatNames } from '../../../text/format.ts';
import type { Problem } from './problem.ts';
import { sizeOf, type Crew } from './skeletons.ts';
import { namesIn, union, type Labels, type Machine, type Typing } from './term.ts';

/**
 * Returns every set of machines, one of each, that makes the products from the inputs, leaves
 * nothing over, and has no machine idle.
 */
export function workingSets(problem: Problem, spend: (steps: number) => void): Crew[] {
  const { machines, alternatives } = problem;
  const sets: Crew[] = [];
  const decide = (chosen: readonly Machine[], index: number): void => {
    spend(machines.length);
    if (
      faultOf(problem, chosen, [...chosen, ...machines.slice(index).filter(({ max }) => max > 0)])
    ) {
      return;
    }
    const machine = machines[index];
    if (!machine) {
      return void (
        chosen.length > 0 && sets.push(machines.map((each) => Number(chosen.includes(each))))
      );
    }
    const hasRival = alternatives.some(
      (names) => names.includes(machine.name) && chosen.some(({ name }) => names.includes(name)),
    );
    if (machine.max > 0 && !hasRival) decide([...chosen, machine], index + 1);
    if (machine.min === 0) decide(chosen, index + 1);
  };
  decide([], 0);
  return sets;
}

/**
 * Yields the crews of exactly `size` machines that come from adding copies of the set's machines,
 * as far as their counts allow.
 */
export function* crewsOf({ machines }: Problem, set: Crew, size: number): Iterable<Crew> {
  function* grow(crew: Crew, from: number): Iterable<Crew> {
    if (sizeOf(crew) === size) yield crew;
    if (sizeOf(crew) >= size) return;
    for (let index = from; index < crew.length; index++) {
      if (crew[index]! > 0 && crew[index]! < machines[index]!.max) {
        yield* grow(crew.with(index, crew[index]! + 1), index);
      }
    }
  }
  yield* grow(
    set.map((count, index) => count * Math.max(1, machines[index]!.min)),
    0,
  );
}

/**
 * Says what the target or the `needed` machines lack, even with all the `available` ones. Returns
 * `undefined` if every object can be made and used up.
 */
export function faultOf(
  { target, labels }: Problem,
  needed: readonly Machine[],
  available: readonly Machine[],
): string | undefined {
  const steps = available.flatMap((machine) => machine.steps);
  const made = closure(target.consumes, steps, (have, { consumes, produces }) =>
    (have & consumes) === consumes ? produces : 0n,
  );
  const possible = steps.filter(({ consumes }) => (made & consumes) === consumes);
  const usable = closure(target.produces, possible, (have, { consumes, produces }) =>
    (have & produces) !== 0n ? consumes : 0n,
  );
  const unmade = union([target.produces, ...needed.map(({ consumes }) => consumes)]) & ~made;
  const unused = union([target.consumes, ...needed.map(({ produces }) => produces)]) & ~usable;
  if ((unmade | unused) === 0n) return undefined;

  // Trace the root causes: what is wanted and has no maker, and what is there and has no taker.
  const wanted = closure(unmade, steps, (have, { consumes, produces }) =>
    (have & produces) !== 0n ? consumes & ~made : 0n,
  );
  const stranded = closure(unused, possible, (have, { consumes, produces }) =>
    (have & consumes) !== 0n ? produces & ~usable : 0n,
  );
  const say = (all: Labels, root: Labels, what: string, verb: string): string[] => {
    const [these, those] = [all, root].map((set) => formatNames(namesIn(set, labels)));
    return all === 0n
      ? []
      : [
          `${these} cannot be ${what}${root === 0n ? '' : `, as no machine that may be used ${verb} ${those}`}.`,
        ];
  };
  return [
    ...say(unmade, wanted & ~union(steps.map((step) => step.produces)), 'made', 'produces'),
    ...say(unused, stranded & ~union(steps.map((step) => step.consumes)), 'used up', 'consumes'),
  ].join(' ');
}

function closure(
  start: Labels,
  steps: readonly Typing[],
  gain: (have: Labels, step: Typing) => Labels,
): Labels {
  const more = steps.reduce((have, step) => have | gain(have, step), start);
  return more === start ? start : closure(more, steps, gain);
}
