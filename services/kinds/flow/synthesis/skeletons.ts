/**
 * The search from the goal down: the shapes of terms of given machines, with the labels of forward
 * paths left open.
 */
import { atBest, back, exactly, forw, goalOf, meets, par, seq, type Ends } from './ends.ts';
import { union, type Labels, type Machine, type Term, type Typing } from './term.ts';

/** How many copies of each machine a term has, in the order of the problem's machines. */
export type Crew = readonly number[];

type Rule = Term['rule'];

interface Found {
  readonly term: Term;
  readonly ends: Ends;
}

/** Thrown when the search has used up its steps. */
export class Exhausted extends Error {}

export class SkeletonSearch {
  readonly #machines: readonly Machine[];
  readonly #all: Labels;
  #stepsLeft: number;
  /** The subproblems that had no solution. They are remembered, as the same ones come up often. */
  readonly #unsolvable = new Set<string>();

  constructor(machines: readonly Machine[], all: Labels, maxSteps: number) {
    this.#machines = machines;
    this.#all = all;
    this.#stepsLeft = maxSteps;
  }

  spend(steps: number): void {
    if ((this.#stepsLeft -= steps) < 0) throw new Exhausted();
  }

  /**
   * Yields the skeletons with exactly these machines and this many `back` and `forw` paths. If the
   * crew has a machine twice, a skeleton may come twice too.
   */
  *skeletons(crew: Crew, paths: number, target: Typing): Iterable<Term> {
    for (const { term } of this.#terms(crew, paths, exactly(target, this.#all), [])) yield term;
  }

  *#terms(crew: Crew, paths: number, goal: Ends, barred: readonly Rule[]): Iterable<Found> {
    const size = sizeOf(crew);
    if (size === 1 && paths === 0) {
      const machine = this.#machines[crew.indexOf(1)]!;
      const ends = exactly(machine, this.#all);
      if (meets(ends, goal, this.#all)) yield { term: { rule: 'machine', machine }, ends };
      return;
    }
    const question = [
      crew.join(' '),
      paths,
      barred,
      goal.neither,
      goal.inOnly,
      goal.outOnly,
      goal.both,
    ].join();
    if (this.#unsolvable.has(question) || !meets(this.#atBest(crew, paths), goal, this.#all)) {
      return;
    }

    const answers = [
      paths > 0 && !barred.includes('back') && this.#looped(crew, paths, goal),
      size > 1 && !barred.includes('par') && this.#joined('par', crew, paths, goal),
      size > 1 && !barred.includes('seq') && this.#joined('seq', crew, paths, goal),
      paths > 0 &&
        !barred.includes('forw') &&
        goal.both !== 0n &&
        this.#bypassed(crew, paths, goal),
    ];
    let isUnsolvable = true;
    for (const each of answers) {
      for (const found of each || []) {
        isUnsolvable = false;
        yield found;
      }
    }
    if (isUnsolvable) this.#unsolvable.add(question);
  }

  *#looped(crew: Crew, paths: number, goal: Ends): Iterable<Found> {
    // Only what one of its machines makes and another takes is worth bringing back.
    const { consumes, produces } = this.#typingOf(crew);
    const worth = consumes & produces & goal.neither;
    if (worth === 0n) return;
    for (const { term, ends } of this.#terms(
      crew,
      paths - 1,
      { ...goalOf.looped(goal), both: worth },
      ['back'],
    )) {
      if ((ends.both & worth) !== 0n) {
        yield {
          term: { rule: 'back', body: term },
          ends: back({ ...ends, both: ends.both & worth }),
        };
      }
    }
  }

  *#bypassed(crew: Crew, paths: number, goal: Ends): Iterable<Found> {
    for (const { term, ends } of this.#terms(crew, paths - 1, goalOf.bypassed(goal), ['forw'])) {
      const isOfUse = (goal.both & (ends.neither | ends.inOnly | ends.outOnly)) !== 0n;
      if (isOfUse) yield { term: { rule: 'forw', body: term, labels: 0n }, ends: forw(ends) };
    }
  }

  /**
   * Yields the terms that join a first part, not itself of this rule, to the rest. In a `par` that
   * part has the crew's first machine, so that no other order of the same parts comes up.
   */
  *#joined(rule: 'seq' | 'par', crew: Crew, paths: number, goal: Ends): Iterable<Found> {
    const [join, firstGoal, restGoal] =
      rule === 'seq' ? [seq, goalOf.first, goalOf.second] : [par, goalOf.branch, goalOf.branch];
    const barred: Rule[] = rule === 'par' ? ['forw'] : [];
    const lead = crew.findIndex((count) => count > 0);
    for (const own of partsOf(crew)) {
      const rest = crew.map((count, index) => count - own[index]!);
      if (sizeOf(own) === 0 || sizeOf(rest) === 0 || (rule === 'par' && own[lead] === 0)) continue;
      for (let ownPaths = 0; ownPaths <= paths; ownPaths++) {
        this.spend(1);
        const ownGoal = firstGoal(goal, this.#atBest(rest, paths - ownPaths));
        if (!meets(this.#atBest(own, ownPaths), ownGoal, this.#all)) continue;
        for (const first of this.#terms(own, ownPaths, ownGoal, [rule, ...barred])) {
          for (const { term, ends } of this.#terms(
            rest,
            paths - ownPaths,
            restGoal(goal, first.ends),
            barred,
          )) {
            const others = term.rule === rule ? term.parts : [term];
            yield { term: { rule, parts: [first.term, ...others] }, ends: join(first.ends, ends) };
          }
          this.spend(1);
        }
      }
    }
  }

  #atBest(crew: Crew, paths: number): Ends {
    return atBest(this.#typingOf(crew), paths > 0, this.#all);
  }

  readonly #typings = new Map<number, Typing>();

  #typingOf(crew: Crew): Typing {
    const key = crew.reduce((bits, count) => 2 * bits + Math.sign(count), 0);
    if (!this.#typings.has(key)) {
      const present = this.#machines.filter((_, index) => crew[index]! > 0);
      this.#typings.set(key, {
        consumes: union(present.map((each) => each.consumes)),
        produces: union(present.map((each) => each.produces)),
      });
    }
    return this.#typings.get(key)!;
  }
}

export function sizeOf(crew: Crew): number {
  return crew.reduce((sum, count) => sum + count, 0);
}

/** Yields every subset of a crew. It reuses one array, so copy a subset to keep it. */
function* partsOf(crew: Crew): Iterable<Crew> {
  const part = crew.map(() => 0);
  for (;;) {
    yield part;
    const next = part.findIndex((count, index) => count < crew[index]!);
    if (next < 0) return;
    part.fill(0, 0, next)[next]!++;
  }
}
