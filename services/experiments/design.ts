/** What an experiment is to try, from its file and its flags. */
import { existsSync } from 'node:fs';
import { z } from 'zod';
import { formatVersion } from '../scenario/common-keys.ts';
import { readDocument, type ScenarioDocument } from '../scenario/document.ts';
import { positiveDuration } from '../scenario/durations.ts';
import { exampleFolder } from '../scenario/examples.ts';
import { type Overrides } from '../scenario/scenario.ts';
import { validate } from '../scenario/validate.ts';
import { InputError } from '../text/errors.ts';
import { rangeSchema } from './ranges.ts';

export const MAX_POINTS = 10_000;
export const MAX_RUNS = 1_000_000;

/**
 * The schema of a run's timeout. The default of ten minutes is far more than any bundled model
 * takes.
 */
export const timeoutSchema = positiveDuration
  .refine((micros) => micros <= 7 * 86_400e6, 'must be at most 7 days.')
  .prefault('10min');

const count = (max: number): z.ZodInt => z.int().min(1).max(max);

const share = z.preprocess(
  (value) =>
    typeof value === 'string' && /^[\d.]+ ?%$/.test(value) ? parseFloat(value) / 100 : value,
  z.custom<number>(
    (value) => typeof value === 'number' && value > 0 && value < 1,
    'must be a share of the mean, such as 1% or 0.01.',
  ),
);

const schema = z.strictObject({
  twinyard: formatVersion,
  scenario: z.string().min(1),
  set: z.record(z.string(), z.unknown()).default({}),
  from: z.string().min(1).optional(),
  vary: z.record(z.string(), z.array(z.unknown()).min(1)).default({}),
  sample: z.record(z.string(), rangeSchema).default({}),
  samples: count(MAX_POINTS).optional(),
  replications: count(MAX_RUNS).default(10),
  precision: share.optional(),
  maxReplications: count(MAX_RUNS).optional(),
  kpis: z.preprocess((names) => [names].flat(), z.array(z.string()).min(1)).optional(),
  timeout: timeoutSchema,
});

type DesignKeys = z.output<typeof schema>;

export interface ExperimentDesign extends DesignKeys {
  readonly name: string;
  readonly overrides: Overrides;
  /** The folder in which file paths among the design's values are looked for first. */
  readonly folder: string;
  /** Resolves a value of the varied key `scenario` to the scenario's path or example. */
  locate(scenario: unknown): string;
  /** Returns a line of an error, which says in which file or flag the key was given. */
  problem(path: readonly string[], cause: string): string;
}

/**
 * `source` is an experiment file or a scenario. `given` has keys of an experiment file, which win
 * over the file's, and `flagOf` names the flag that each came from.
 */
export async function readDesign(
  source: string,
  given: Readonly<Record<string, unknown>>,
  overrides: Overrides,
  flagOf: (key: string) => string,
): Promise<ExperimentDesign> {
  const document = await readDocument(source);
  const isFile = Object.hasOwn(document.data, 'scenario');
  if (!isFile) {
    for (const key of Object.keys(document.data)) delete document.data[key];
    Object.assign(document.data, { twinyard: 1, scenario: source });
  }
  for (const [key, value] of Object.entries(given)) {
    if (value === undefined) continue;
    const earlier = document.data[key];
    document.set(
      key,
      key === 'vary' || key === 'sample' ? { ...(earlier as object), ...value } : value,
    );
  }
  const reword = (problem: string): string =>
    problem.replace(
      /^--set (\w+)\.?/,
      (whole, key: string) => `${flagOf(key)}${whole.endsWith('.') ? ' ' : ''}`,
    );
  const problem: ExperimentDesign['problem'] = (path, cause) =>
    reword(document.problem(path, cause));

  let keys: DesignKeys;
  try {
    keys = validate(document, schema);
  } catch (error) {
    throw error instanceof InputError ? new InputError(error.problems.map(reword)) : error;
  }
  checkTogether(keys, problem);
  for (const section of ['vary', 'sample'] as const) {
    for (const [path] of overrides.filter(([each]) => each in keys[section] && each !== 'apply')) {
      if (Object.hasOwn(given[section] ?? {}, path)) {
        throw new InputError(problem([section, path], 'is also set to one value for all runs.'));
      }
      // A flag wins over the file.
      delete keys[section][path];
    }
  }
  return {
    ...keys,
    name: document.name,
    scenario: isFile ? scenarioIn(document, keys.scenario) : source,
    from: keys.from && document.resolveFile(['from'], keys.from),
    overrides: [...Object.entries(keys.set), ...overrides],
    folder: isFile ? document.folder : '.',
    locate: (scenario) => (isFile ? scenarioIn(document, String(scenario)) : String(scenario)),
    problem,
  };
}

function scenarioIn(document: ScenarioDocument, reference: string): string {
  const path = document.resolveFile(['scenario'], reference);
  return !existsSync(path) && exampleFolder(reference) ? exampleFolder(reference)! : path;
}

function checkTogether(keys: DesignKeys, problem: ExperimentDesign['problem']): void {
  const refuse = (path: string[], cause: string): never => {
    throw new InputError(problem(path, cause));
  };
  for (const [path, values] of Object.entries(keys.vary)) {
    const texts = values.map((value) => JSON.stringify(value));
    const twice = texts.find((text, index) => texts.indexOf(text) < index);
    if (twice !== undefined) refuse(['vary', path], `has ${twice} twice.`);
    if (path in keys.sample) refuse(['sample', path], 'is varied too.');
  }
  for (const section of ['vary', 'sample'] as const) {
    if ('replication' in keys[section]) {
      refuse([section, 'replication'], 'is what replications vary.');
    }
  }
  if (keys.samples !== undefined && Object.keys(keys.sample).length === 0) {
    refuse(['samples'], 'needs a range to sample.');
  }
  if (keys.maxReplications !== undefined && keys.precision === undefined) {
    refuse(['maxReplications'], 'needs a precision.');
  }
  if ((keys.maxReplications ?? Infinity) < keys.replications) {
    refuse(
      ['maxReplications'],
      `must be at least the ${keys.replications} replications to begin with.`,
    );
  }
}
