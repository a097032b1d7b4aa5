/** Fills in the labels of a skeleton's forward paths. Each label is a small problem of its own. */
import { bitsIn, type Labels, type Term, type Typing } from './term.ts';

/** How one label can run through a term. Machines are told apart by their place in the term. */
interface Course {
  readonly enters: boolean;
  readonly leaves: boolean;
  /** The forward paths that carry the label. */
  readonly paths: readonly Term[];
  /**
   * The machines that the label can reach from the entry. `makers` are those from which it can
   * reach the exit, and `passes` says whether it can bypass all machines.
   */
  readonly takers: readonly string[];
  readonly makers: readonly string[];
  readonly passes: boolean;
  /** Pairs of a machine that makes the label and one that it can reach, as `maker>taker`. */
  readonly joins: readonly string[];
}

const ABSENT: Course = {
  enters: false,
  leaves: false,
  paths: [],
  takers: [],
  makers: [],
  passes: false,
  joins: [],
};

/**
 * Yields each labelling of a skeleton that has the target's type, and in which no forward path is
 * empty or has an idle label.
 */
export function* labellings(
  skeleton: Term,
  target: Typing,
  all: Labels,
  spend: (steps: number) => void,
): Iterable<Term> {
  const paths = forwardPathsIn(skeleton);
  if (paths.length === 0) {
    yield skeleton;
    return;
  }
  const choices = bitsIn(all).map((label) => {
    const [enters, leaves] = [(target.consumes & label) !== 0n, (target.produces & label) !== 0n];
    spend(1);
    const courses = coursesOf(skeleton, label, '').filter(
      (course) => course.enters === enters && course.leaves === leaves,
    );
    return {
      label,
      courses: courses.filter((course) => !courses.some((other) => makesIdle(other, course))),
    };
  });
  // For each label, the paths that it or a later label could still fill.
  const fillable = choices.map(
    (_, index) =>
      new Set(
        choices.slice(index).flatMap(({ courses }) => courses.flatMap((course) => course.paths)),
      ),
  );
  if (choices.some(({ courses }) => courses.length === 0)) return;

  function* choose(index: number, labels: readonly Labels[]): Iterable<readonly Labels[]> {
    if (paths.some((path, at) => labels[at] === 0n && !fillable[index]?.has(path))) return;
    if (index === choices.length) {
      yield labels;
      return;
    }
    const { label, courses } = choices[index]!;
    for (const course of courses) {
      yield* choose(
        index + 1,
        labels.map((set, at) => (course.paths.includes(paths[at]!) ? set | label : set)),
      );
    }
  }
  for (const labels of choose(
    0,
    paths.map(() => 0n),
  )) {
    yield labelled(skeleton, new Map(paths.map((path, at) => [path, labels[at]!])));
  }
}

/** Whether `one` connects all that `other` does, with only some of the other's paths. */
function makesIdle(one: Course, other: Course): boolean {
  const reachOf = ({ takers, makers, passes, joins }: Course): string =>
    JSON.stringify([passes, ...[takers, makers, joins].map((names) => [...new Set(names)].sort())]);
  const isLeaner =
    one.paths.length < other.paths.length && one.paths.every((path) => other.paths.includes(path));
  return isLeaner && reachOf(one) === reachOf(other);
}

function coursesOf(term: Term, label: Labels, place: string): Course[] {
  if (term.rule === 'machine') {
    const [enters, leaves] = [
      (term.machine.consumes & label) !== 0n,
      (term.machine.produces & label) !== 0n,
    ];
    return [
      { ...ABSENT, enters, leaves, takers: enters ? [place] : [], makers: leaves ? [place] : [] },
    ];
  }
  if ('parts' in term) {
    const join = term.rule === 'seq' ? inSequence : sideBySide;
    return term.parts
      .map((part, index) => coursesOf(part, label, `${place}.${index}`))
      .reduce((firsts, seconds) =>
        firsts.flatMap((first) => seconds.flatMap((second) => join(first, second))),
      );
  }
  return coursesOf(term.body, label, place).flatMap((course) => {
    const { enters, leaves, paths, takers, makers, joins } = course;
    if (term.rule === 'forw') {
      return enters && leaves
        ? course
        : [
            course,
            { ...course, enters: true, leaves: true, passes: true, paths: [...paths, term] },
          ];
    }
    if (!enters || !leaves) return course;
    // What goes round must be made within the loop and taken within it.
    const round = joinsOf(makers, takers);
    return round.length > 0 ? { ...ABSENT, paths, joins: [...joins, ...round] } : [];
  });
}

function inSequence(first: Course, second: Course): Course | [] {
  if (first.leaves !== second.enters) return [];
  return {
    enters: first.enters,
    leaves: second.leaves,
    paths: [...first.paths, ...second.paths],
    takers: [...first.takers, ...(first.passes ? second.takers : [])],
    makers: [...second.makers, ...(second.passes ? first.makers : [])],
    passes: first.passes && second.passes,
    joins: [...first.joins, ...second.joins, ...joinsOf(first.makers, second.takers)],
  };
}

function sideBySide(one: Course, other: Course): Course {
  return {
    enters: one.enters || other.enters,
    leaves: one.leaves || other.leaves,
    paths: [...one.paths, ...other.paths],
    takers: [...one.takers, ...other.takers],
    makers: [...one.makers, ...other.makers],
    passes: one.passes || other.passes,
    joins: [...one.joins, ...other.joins],
  };
}

function joinsOf(makers: readonly string[], takers: readonly string[]): string[] {
  return makers.flatMap((maker) => takers.map((taker) => `${maker}>${taker}`));
}

function forwardPathsIn(term: Term): Term[] {
  if (term.rule === 'machine') return [];
  return 'parts' in term
    ? term.parts.flatMap(forwardPathsIn)
    : [...(term.rule === 'forw' ? [term] : []), ...forwardPathsIn(term.body)];
}

function labelled(term: Term, labels: ReadonlyMap<Term, Labels>): Term {
  if (term.rule === 'machine') return term;
  if ('parts' in term) return { ...term, parts: term.parts.map((part) => labelled(part, labels)) };
  const body = labelled(term.body, labels);
  return term.rule === 'back'
    ? { rule: 'back', body }
    : { rule: 'forw', body, labels: labels.get(term)! };
}
