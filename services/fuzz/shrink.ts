/** Makes a failing case as small as it will go while it fails in the same way. */
import { uniform, type Stream } from '../../plant/kernel/random.ts';
import type { Envelope } from '../runtime/envelope.ts';
import type { Failure } from '../runtime/failure.ts';
import { transcriptUpTo } from '../runtime/transcript.ts';
import type { Fault } from '../scenario/faults.ts';
import { pick, someOf } from './choose.ts';
import { onAnyMessage, retimed } from './retime.ts';
import type { FuzzCase, Tester, FuzzTrial } from './trial.ts';

/**
 * The budget of shrinking. It bounds work, not time, so the result does not depend on the machine.
 */
const [MAX_TRIALS, MAX_MESSAGES] = [6000, 2_000_000];
/**
 * How many other timings of the faults are tried for a smaller case, in which things happen at
 * other times.
 */
const RETIMINGS = 12;
const MAX_FAULTS_TO_RETIME = 4;
const MAX_DEMAND_TO_RETIME = 12;
const SAMPLES_OF_A_SIZE = 12;
const SEARCHES = 600;

export class Shrinker {
  #best: FuzzTrial;
  readonly #test: Tester;
  readonly #patience: number;
  readonly #stream: Stream;
  /** The ids of the scenario's whole demand, of which the case uses a part. */
  readonly #ids: readonly string[];
  #trials = 0;
  #messages = 0;

  constructor(
    failed: FuzzTrial,
    test: Tester,
    patience: number,
    ids: readonly string[],
    stream: Stream,
  ) {
    this.#best = failed;
    this.#test = test;
    this.#patience = patience;
    this.#ids = ids;
    this.#stream = stream;
  }

  shrink(): FuzzCase {
    const faults = (): readonly Fault[] => this.#best.case.faults;
    for (let before; before !== this.#best;) {
      before = this.#best;
      removeChunks(faults, (fewer) => this.#tryRetimed({ ...this.#best.case, faults: fewer }));
      this.#searchFewerFaults();
      this.#shrinkDemand();
      this.#tryRetimed(this.#best.case);
    }
    this.#roundTimes();
    return this.#best.case;
  }

  /**
   * Tries one or two of the faults at random moments. Several faults may only have brought about by
   * chance what one in the right place does.
   */
  #searchFewerFaults(): void {
    const { only } = this.#best.case;
    const baseline = this.#baselineOf(only);
    for (let attempt = 0; attempt < SEARCHES && this.#best.case.faults.length > 1; attempt++) {
      const { faults } = this.#best.case;
      const count = Math.min(faults.length - 1, pick(this.#stream, [1, 1, 1, 2]));
      const fewer = someOf(this.#stream, faults, count).map((fault) => {
        const moved = retimed(fault, baseline, false, this.#stream);
        return fault.message === undefined ? moved : onAnyMessage(moved, baseline, this.#stream);
      });
      this.#try({ only, faults: fewer });
    }
  }

  #baselineOf(only: FuzzCase['only']): Envelope[] {
    return this.#run({ only, faults: [] }).envelopes.filter(({ channel }) => channel !== 'timer');
  }

  #shrinkDemand(): void {
    const only = (): readonly string[] => this.#best.case.only ?? [];
    const tryOnly = (ids: readonly string[]): boolean => {
      const candidate = { ...this.#best.case, only: ids };
      return ids.length > MAX_DEMAND_TO_RETIME ? this.#try(candidate) : this.#tryRetimed(candidate);
    };
    removeChunks(only, tryOnly);

    // Other items may fail in a smaller case. Early ones, and neighbours, make a short transcript.
    const samples = SAMPLES_OF_A_SIZE * (this.#best.case.faults.length > 0 ? 1 : RETIMINGS);
    for (let size = 1; size <= Math.min(only().length, MAX_DEMAND_TO_RETIME); size++) {
      for (let sample = 0; sample < samples && size <= only().length; sample++) {
        const first = sample === 0 ? 0 : Math.floor(uniform(this.#stream) * this.#ids.length);
        const near = this.#ids.slice(first, first + (sample === 0 ? size : 3 * size));
        tryOnly(someOf(this.#stream, near, size));
      }
    }
  }

  #tryRetimed({ only, faults }: FuzzCase): boolean {
    let isBetter = this.#try({ only, faults });
    if (faults.length === 0 || faults.length > MAX_FAULTS_TO_RETIME || this.#isSpent) {
      return isBetter;
    }

    const baseline = this.#baselineOf(only);
    for (let attempt = 0; attempt < RETIMINGS; attempt++) {
      const moved = faults.map((fault) => retimed(fault, baseline, attempt === 0, this.#stream));
      isBetter = this.#try({ only, faults: moved }) || isBetter;
    }
    return isBetter;
  }

  /**
   * Rounds the faults' times to whole seconds where the failure survives, to make them easier to
   * read.
   */
  #roundTimes(): void {
    this.#best.case.faults.forEach((_, index) => {
      for (const key of ['at', 'for', 'by'] as const) {
        const { faults, only } = this.#best.case;
        const value = faults[index]?.[key];
        if (typeof value !== 'number') continue;
        [0, 1, Math.floor(value), Math.ceil(value)].some((whole) => {
          const rounded = faults.with(index, { ...faults[index]!, [key]: whole });
          const trial = this.#run({ only, faults: rounded });
          if (!isLike(trial.failure, this.#best.failure!) || compare(trial, this.#best) > 0) {
            return false;
          }
          this.#best = { ...trial, case: { only, faults: rounded } };
          return true;
        });
      }
    });
  }

  get #isSpent(): boolean {
    return this.#trials > MAX_TRIALS || this.#messages > MAX_MESSAGES;
  }

  #try(candidate: FuzzCase): boolean {
    if (this.#isSpent) return false;
    const trial = this.#run(candidate);
    const isBetter = isLike(trial.failure, this.#best.failure!) && compare(trial, this.#best) < 0;
    if (isBetter) this.#best = trial;
    return isBetter;
  }

  #run(candidate: FuzzCase): FuzzTrial {
    const trial = this.#test(candidate, this.#patience);
    this.#trials++;
    this.#messages += trial.envelopes.length;
    return trial;
  }
}

export function isLike(failure: Failure | undefined, model: Failure): boolean {
  return failure?.kind === model.kind && failure.invariant === model.invariant;
}

/**
 * Orders trials from simplest to most complex: by number of faults, then size of demand, then
 * length of transcript.
 */
function compare(a: FuzzTrial, b: FuzzTrial): number {
  const lines = ({ envelopes, failure }: FuzzTrial): number =>
    transcriptUpTo(envelopes, failure).length;
  return (
    a.case.faults.length - b.case.faults.length ||
    (a.case.only?.length ?? 0) - (b.case.only?.length ?? 0) ||
    lines(a) - lines(b)
  );
}

/**
 * Tries removing the whole list, then each half, each quarter and so on. `attempt` returns true if
 * it has accepted the removal, in which case `list` returns the shorter list from then on.
 */
function removeChunks<Item>(
  list: () => readonly Item[],
  attempt: (fewer: Item[]) => boolean,
): void {
  for (let size = list().length; size > 0; size = size === 1 ? 0 : Math.ceil(size / 2)) {
    for (let first = 0; first < list().length;) {
      if (!attempt(list().toSpliced(first, size))) first += size;
    }
  }
}
