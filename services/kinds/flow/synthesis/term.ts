/** Compositions of machines under the four rules of Winkels et al., in normal form. */

/** A set of labels, a bit for each. */
export type Labels = bigint;

export interface Typing {
  readonly consumes: Labels;
  readonly produces: Labels;
}

export interface Machine extends Typing {
  readonly name: string;
  /** What the machine can do. Each step makes one object from one or more. */
  readonly steps: readonly Typing[];
}

/**
 * A composition of machines. No `seq` is directly within a `seq`, and no `par` within a `par`. A
 * `forw` is a parallel path, so it is never directly within a `par` or a `forw`. In a skeleton, the
 * labels of each `forw` are still open.
 */
export type Term =
  | { readonly rule: 'machine'; readonly machine: Machine }
  | { readonly rule: 'seq' | 'par'; readonly parts: readonly Term[] }
  | { readonly rule: 'back'; readonly body: Term }
  | { readonly rule: 'forw'; readonly body: Term; readonly labels: Labels };

/** Returns what a term consumes and produces. The term must be well typed. */
export function typingOf(term: Term): Typing {
  if (term.rule === 'machine') return term.machine;
  if ('parts' in term) {
    const all = term.parts.map(typingOf);
    if (term.rule === 'seq') return { consumes: all[0]!.consumes, produces: all.at(-1)!.produces };
    return {
      consumes: union(all.map((each) => each.consumes)),
      produces: union(all.map((each) => each.produces)),
    };
  }
  const { consumes, produces } = typingOf(term.body);
  return term.rule === 'back'
    ? { consumes: consumes & ~produces, produces: produces & ~consumes }
    : { consumes: consumes | term.labels, produces: produces | term.labels };
}

/**
 * Writes a term as text, which is equal for two terms if and only if they are one variant. `names`
 * holds the labels' names, indexed by bit.
 */
export function textOf(term: Term, names: readonly string[]): string {
  if (term.rule === 'machine') return term.machine.name;
  if (term.rule === 'back') return `back(${textOf(term.body, names)})`;
  if (term.rule === 'forw') {
    return `forw(${textOf(term.body, names)}, {${namesIn(term.labels, names).join(', ')}})`;
  }
  const parts = term.parts.map((part) => textOf(part, names));
  return `${term.rule}(${(term.rule === 'par' ? parts.sort() : parts).join(', ')})`;
}

export function union(sets: readonly Labels[]): Labels {
  return sets.reduce((all, each) => all | each, 0n);
}

export function bitsIn(labels: Labels): Labels[] {
  const bits = [];
  for (let left = labels; left > 0n; left &= left - 1n) bits.push(left & -left);
  return bits;
}

export function namesIn(labels: Labels, names: readonly string[]): string[] {
  return bitsIn(labels).map((bit) => names[bit.toString(2).length - 1]!);
}
