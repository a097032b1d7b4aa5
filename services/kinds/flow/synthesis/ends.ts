/**
 * For every label at once: at which of its two ends a term may have it. Labels never affect each
 * other's typing, so a rule is a few operations on four bit sets, however many labels there are.
 */
import type { Labels, Typing } from './term.ts';

export interface Ends {
  readonly neither: Labels;
  readonly inOnly: Labels;
  readonly outOnly: Labels;
  readonly both: Labels;
}

export function exactly({ consumes, produces }: Typing, all: Labels): Ends {
  return {
    neither: all & ~(consumes | produces),
    inOnly: consumes & ~produces,
    outOnly: produces & ~consumes,
    both: consumes & produces,
  };
}

/**
 * Returns an upper bound on the ends of a term whose machines consume and produce these labels.
 * Only a path can take a label past the machines.
 */
export function atBest({ consumes, produces }: Typing, hasPaths: boolean, all: Labels): Ends {
  const inner = consumes & produces;
  return {
    neither: (all & ~(consumes | produces)) | inner,
    inOnly: consumes,
    outOnly: produces,
    both: hasPaths ? all : inner,
  };
}

/** Whether every label has a possibility that the goal allows. */
export function meets(ends: Ends, goal: Ends, all: Labels): boolean {
  return (
    ((ends.neither & goal.neither) |
      (ends.inOnly & goal.inOnly) |
      (ends.outOnly & goal.outOnly) |
      (ends.both & goal.both)) ===
    all
  );
}

export function seq(first: Ends, second: Ends): Ends {
  return {
    neither: (first.neither & second.neither) | (first.outOnly & second.inOnly),
    inOnly: (first.inOnly & second.neither) | (first.both & second.inOnly),
    outOnly: (first.neither & second.outOnly) | (first.outOnly & second.both),
    both: (first.inOnly & second.outOnly) | (first.both & second.both),
  };
}

export function par(one: Ends, other: Ends): Ends {
  return {
    neither: one.neither & other.neither,
    inOnly: (one.inOnly & (other.inOnly | other.neither)) | (one.neither & other.inOnly),
    outOnly: (one.outOnly & (other.outOnly | other.neither)) | (one.neither & other.outOnly),
    both:
      (one.both & any(other)) |
      (other.both & any(one)) |
      (one.inOnly & other.outOnly) |
      (one.outOnly & other.inOnly),
  };
}

export function back(body: Ends): Ends {
  return { ...body, neither: body.neither | body.both, both: 0n };
}

export function forw(body: Ends): Ends {
  return { ...body, both: any(body) };
}

/** Derives the goal of a part from that of the whole: what it may be, given what the other can. */
export const goalOf = {
  first: (goal: Ends, second: Ends): Ends => seq(goal, reversed(second)),
  second: (goal: Ends, first: Ends): Ends => seq(reversed(first), goal),
  branch: (goal: Ends, other: Ends): Ends => ({
    neither:
      (goal.neither & other.neither) |
      (goal.inOnly & other.inOnly) |
      (goal.outOnly & other.outOnly) |
      (goal.both & other.both),
    inOnly:
      (goal.inOnly & (other.neither | other.inOnly)) | (goal.both & (other.outOnly | other.both)),
    outOnly:
      (goal.outOnly & (other.neither | other.outOnly)) | (goal.both & (other.inOnly | other.both)),
    both: goal.both & any(other),
  }),
  looped: (goal: Ends): Ends => ({ ...goal, both: goal.neither }),
  bypassed: ({ neither, inOnly, outOnly, both }: Ends): Ends => ({
    neither: neither | both,
    inOnly: inOnly | both,
    outOnly: outOnly | both,
    both,
  }),
};

function reversed(ends: Ends): Ends {
  return { ...ends, inOnly: ends.outOnly, outOnly: ends.inOnly };
}

function any({ neither, inOnly, outOnly, both }: Ends): Labels {
  return neither | inOnly | outOnly | both;
}
