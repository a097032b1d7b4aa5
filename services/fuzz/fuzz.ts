/** Runs a scenario under many seeds, each with its own demand and faults, until one fails. */
import { createStreams, newStream, uniform, type Stream } from '../../plant/kernel/random.ts';
import type { Failure } from '../runtime/failure.ts';
import { SHUFFLE } from '../runtime/faults/injector.ts';
import { transcriptUpTo } from '../runtime/transcript.ts';
import { faultTypesOf, type Fault } from '../scenario/faults.ts';
import type { Blueprint, Scenario } from '../scenario/scenario.ts';
import { InputError } from '../text/errors.ts';
import { quote } from '../text/format.ts';
import { suggest } from '../text/suggest.ts';
import { chooseDemand, chooseFaults, drawSeed } from './choose.ts';
import { Coverage, type CoverageReport } from './coverage.ts';
import { isLike, Shrinker } from './shrink.ts';
import { testerOf, type FuzzCase, type Tester, type FuzzTrial } from './trial.ts';

/**
 * How many seeds share one build, since building a large plant takes longer than a short run of it.
 */
export const RUNS_PER_BUILD = 20;
export const DEFAULT_RUNS = 500;
const DEFAULT_SIZE = 100;
const MIN_PATIENCE = 1000;

export interface FuzzSettings {
  /** How many seeds to try. Defaults to 500. */
  readonly runs?: number | undefined;
  /** The types of fault to choose from. Defaults to all that the plant can have. */
  readonly faults?: readonly string[] | undefined;
  /** The most units of demand, such as orders or items, in one run. Defaults to 100. */
  readonly size?: number | undefined;
}

/** A failure that fuzzing has found, shrunk to a small case that repeats it. */
export interface Finding {
  /** The seed of the run that failed. */
  readonly foundBy: number;
  /** The scenario's `seed`. Setting it, `only` and `faults` in the scenario repeats the failure. */
  readonly seed: number;
  readonly only: readonly string[] | undefined;
  readonly faults: readonly Fault[];
  /** The size of the demand and the number of faults before shrinking. */
  readonly before: { readonly demand: number; readonly faults: number };
  readonly failure: Failure;
  readonly transcript: readonly string[];
}

export interface FuzzReport {
  readonly status: 'passed' | 'failed';
  readonly runs: number;
  /**
   * How many faults struck, by type. For `shuffle`, it is the number of runs that were shuffled.
   */
  readonly faults: Readonly<Record<string, number>>;
  readonly coverage: CoverageReport;
  readonly finding?: Finding;
}

/**
 * Fuzzes a scenario on this thread, and stops at the first seed that fails. The scenario must check
 * invariants. Its own faults are added to the random ones of every seed.
 */
export async function fuzzScenario(
  scenario: Blueprint,
  settings: FuzzSettings,
  firstSeed = scenario.seed,
): Promise<FuzzReport> {
  const { runs = DEFAULT_RUNS, size = DEFAULT_SIZE } = settings;
  let built = await scenario.withSeed(buildSeedOf(scenario, firstSeed));
  let ids = idsOf(built);
  const types = checkedTypes(built, settings);
  const coverage = new Coverage(built.twin);
  const faults = Object.fromEntries(types.map((type) => [type, 0]));

  for (let run = 0; run < runs; run++) {
    const seed = firstSeed + run;
    if (built.seed !== buildSeedOf(scenario, seed)) {
      ids = idsOf((built = await scenario.withSeed(buildSeedOf(scenario, seed))));
    }

    const stream = newStream(createStreams(seed, 0), 'fuzz', 'case');
    const test = testerOf(built, coverage.watch);
    const { trial, patience } = tryOne(
      built,
      test,
      stream,
      ids && chooseDemand(stream, ids, size),
      types,
    );
    for (const { type } of trial.case.faults) faults[type] = (faults[type] ?? 0) + 1;
    if (trial.failure) {
      const finding = findingOf(built, trial, patience, ids ?? [], stream, seed);
      return { status: 'failed', runs: run + 1, faults, coverage: coverage.report(), finding };
    }
  }
  return { status: 'passed', runs, faults, coverage: coverage.report() };
}

function buildSeedOf(scenario: Blueprint, seed: number): number {
  // The ids in `only` belong to one seed's demand, so the plant is always built with that seed.
  if (scenario.document.data.only) return scenario.seed;
  return Math.max(0, seed - ((seed + RUNS_PER_BUILD - 1) % RUNS_PER_BUILD));
}

function idsOf({ kind, twin }: Scenario): string[] | undefined {
  return kind.demand?.idsOf(twin.config);
}

/**
 * Tries one seed: first without faults, then with them. A stall is suspected after few instants,
 * and then confirmed with the full patience of `twinyard run`.
 */
function tryOne(
  scenario: Scenario,
  test: Tester,
  stream: Stream,
  only: FuzzCase['only'],
  types: readonly string[],
): { trial: FuzzTrial; patience: number } {
  const confirmed = (testCase: FuzzCase, patience: number): FuzzTrial => {
    const trial = test(testCase, patience);
    return trial.failure?.kind === 'stall' ? test(testCase) : trial;
  };
  // A shuffle is also tried alone, as other faults would excuse the refusal that a race leads to.
  const isShuffled = types.includes(SHUFFLE) && uniform(stream) < 0.5;
  const baseline = confirmed(
    { only, faults: isShuffled ? [{ type: SHUFFLE, seed: drawSeed(stream) }] : [] },
    10 * MIN_PATIENCE,
  );
  if (baseline.failure) return { trial: baseline, patience: MIN_PATIENCE };

  const patience = Math.max(MIN_PATIENCE, 3 * baseline.instants);
  const own = (scenario.document.data.faults ?? []) as Fault[];
  const faults = [...own, ...chooseFaults(stream, scenario.twin.plant, types, baseline.envelopes)];
  return { trial: confirmed({ only, faults }, patience), patience };
}

function findingOf(
  scenario: Scenario,
  failed: FuzzTrial,
  patience: number,
  ids: readonly string[],
  stream: Stream,
  foundBy: number,
): Finding {
  const test = testerOf(scenario);
  const small = new Shrinker(failed, test, patience, ids, stream).shrink();
  const shrunk = test(small);
  const [{ only, faults }, { failure, envelopes }] = isLike(shrunk.failure, failed.failure!)
    ? [small, shrunk]
    : [failed.case, failed];
  return {
    foundBy,
    seed: scenario.seed,
    only,
    faults,
    before: { demand: failed.case.only?.length ?? 0, faults: failed.case.faults.length },
    failure: failure!,
    transcript: transcriptUpTo(envelopes, failure),
  };
}

/**
 * Checks the settings, and returns the types of fault to choose from. Throws `InputError` if a
 * setting is wrong.
 */
export function checkedTypes(
  { twin }: Scenario,
  { faults, runs = DEFAULT_RUNS, size = DEFAULT_SIZE }: FuzzSettings,
): readonly string[] {
  for (const [name, value] of Object.entries({ runs, size })) {
    if (!Number.isSafeInteger(value) || value < 1) {
      throw new InputError(`${name} must be a whole number, 1 or more.`);
    }
  }
  const known = faultTypesOf(twin);
  const unknown = faults?.find((type) => !known.includes(type));
  if (unknown === undefined) return faults ?? known;
  throw new InputError(`${quote(unknown)} is no fault of this plant. ${suggest(unknown, known)}`);
}
