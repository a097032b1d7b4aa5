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

/** Building a large plant takes longer than a short run of it. */
export const RUNS_PER_BUILD = 20;
export const DEFAULT_RUNS = 500;
const DEFAULT_SIZE = 100;
const MIN_PATIENCE = 1000;

export interface FuzzSettings {
  /** How many seeds. 500 without it. */
  readonly runs?: number | undefined;
  /** The types of fault to choose from. All that the plant can have, without it. */
  readonly faults?: readonly string[] | undefined;
  /** The most totes, orders or items in one run. 100 without it. */
  readonly size?: number | undefined;
}

/** A failure, shrunk. */
export interface Finding {
  /** The seed of the run that failed. */
  readonly foundBy: number;
  /** These three are the keys of a scenario that repeat it. */
  readonly seed: number;
  readonly only: readonly string[] | undefined;
  readonly faults: readonly Fault[];
  /** How many there were of each before shrinking. */
  readonly before: { readonly demand: number; readonly faults: number };
  readonly failure: Failure;
  readonly transcript: readonly string[];
}

export interface FuzzReport {
  readonly status: 'passed' | 'failed';
  readonly runs: number;
  /** By type: how many struck. For `shuffle`, in how many runs. */
  readonly faults: Readonly<Record<string, number>>;
  readonly coverage: CoverageReport;
  readonly finding?: Finding;
}

/** The scenario must check invariants. Its own faults are in every run. */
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
  // A list of ids is of one seed's demand.
  if (scenario.document.data.only) return scenario.seed;
  return Math.max(0, seed - ((seed + RUNS_PER_BUILD - 1) % RUNS_PER_BUILD));
}

function idsOf({ kind, twin }: Scenario): string[] | undefined {
  return kind.demand?.idsOf(twin.config);
}

/** First without faults. A stall is soon suspected, and then confirmed with all the patience of `run`. */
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
  // Other faults would excuse the refusal that a race leads to.
  const isShuffled = types.includes(SHUFFLE) && uniform(stream) < 0.5;
  const calm = confirmed(
    { only, faults: isShuffled ? [{ type: SHUFFLE, seed: drawSeed(stream) }] : [] },
    10 * MIN_PATIENCE,
  );
  if (calm.failure) return { trial: calm, patience: MIN_PATIENCE };

  const patience = Math.max(MIN_PATIENCE, 3 * calm.instants);
  const own = (scenario.document.data.faults ?? []) as Fault[];
  const faults = [...own, ...chooseFaults(stream, types, calm.envelopes)];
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

/** The types of fault to choose from. Throws if a setting is wrong. */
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
