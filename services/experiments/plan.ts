/** From a design to its points, each checked and packed before any run starts. */
import { resumeFrom } from '../run/recording/load-from.ts';
import { openSnapshot } from '../run/recording/snapshot-file.ts';
import { kpiNamesOf } from '../runtime/kpis.ts';
import type { Catalog } from '../scenario/catalog.ts';
import { readDocument } from '../scenario/document.ts';
import { blueprintOf } from '../scenario/load-scenario.ts';
import type { Blueprint, Overrides, Scenario } from '../scenario/scenario.ts';
import { InputError } from '../text/errors.ts';
import { formatNumber, quote } from '../text/format.ts';
import { jsonWithoutPasswords } from '../text/secrets.ts';
import { suggest } from '../text/suggest.ts';
import type { Packer } from '../work/packer.ts';
import { MAX_POINTS, MAX_RUNS, type ExperimentDesign } from './design.ts';
import { latinHypercube } from './ranges.ts';

const DEFAULT_MAX_REPLICATIONS = 200;
const SAMPLES_PER_RANGE = 10;
const KPIS_SHOWN = 4;

export type Params = Readonly<Record<string, unknown>>;

/** All that it takes to carry an experiment out and report on it. A fleet stores it. */
export interface ExperimentPlan {
  /** The version of this format. */
  readonly twinyard: 1;
  readonly name: string;
  readonly kind: string;
  readonly seed: number;
  readonly facts: readonly string[];
  readonly warnings: readonly string[];
  /** The scenario paths whose values are sampled from ranges. */
  readonly sampled: readonly string[];
  readonly points: readonly { readonly params: Params; readonly inputs: string }[];
  readonly replications: number;
  /** The names of the KPIs that the report shows. */
  readonly kpis: readonly string[];
  readonly goal?: {
    readonly precision: number;
    readonly kpis: readonly string[];
    readonly maxReplications: number;
  };
  readonly timeoutSeconds: number;
  /** Set only for an experiment that starts from the state of a live plant. */
  readonly forecast?: {
    readonly fact: string;
    readonly fromSeconds: number;
    readonly untilSeconds: number | null;
  };
}

export async function planOf(
  catalog: Catalog,
  design: ExperimentDesign,
  packer: Packer,
  forecast?: ExperimentPlan['forecast'],
): Promise<ExperimentPlan> {
  const { from, precision, replications } = design;
  const inherited: Overrides = from ? [['seed', openSnapshot(from).title.seed]] : [];
  const draft = async ({ scenario, ...params }: Params): Promise<Blueprint> => {
    const document = await readDocument(
      scenario === undefined ? design.scenario : design.locate(scenario),
    );
    document.workingFolders = [design.folder, '.'];
    document.databases = new Map();
    const varied = Object.entries(withOverlays(params, design.overrides));
    return blueprintOf(catalog, document, [...inherited, ...design.overrides, ...varied]);
  };

  const points: ExperimentPlan['points'][number][] = [];
  const warnings = new Set<string>();
  /**
   * The built documents, keyed by their `plant` section with its numbers zeroed. Points that differ
   * only in numbers read the same data, and are built once, unless they start from a snapshot.
   */
  const built = new Map<string, Scenario['document']>();
  let first: Scenario | undefined;
  for (const params of await paramsOf(design, inherited)) {
    try {
      const { document, withSeed, seed } = await draft(params);
      const reads = JSON.stringify(document.data.plant, (_, value: unknown) =>
        typeof value === 'number' && !from ? 0 : value,
      );
      if (!built.has(reads)) {
        const scenario = await withSeed(seed).then((whole) =>
          from ? resumeFrom(whole, from) : whole,
        );
        for (const warning of scenario.warnings) warnings.add(warning);
        if (scenario.endpoint && !forecast) {
          warnings.add('The plant is simulated, and its endpoint left alone.');
        }
        built.set(reads, document);
        first ??= scenario;
        if (scenario.kindName !== first.kindName) {
          warnings.add('The scenarios are of several kinds. Only KPIs of one name are compared.');
        }
      }
      const inputs = await packer.pack(document, built.get(reads)!, from);
      points.push({ params: JSON.parse(jsonWithoutPasswords(params)) as Params, inputs });
    } catch (error) {
      throw error instanceof InputError ? inTermsOf(design, error) : error;
    }
  }

  const kpis = kpisFor(design, first!);
  const maxReplications =
    design.maxReplications ?? Math.max(replications, DEFAULT_MAX_REPLICATIONS);
  return {
    twinyard: 1,
    name: design.name,
    kind: first!.kindName,
    seed: first!.seed,
    facts: [...(forecast ? [forecast.fact] : []), ...first!.facts],
    warnings: [...warnings],
    sampled: Object.keys(design.sample),
    points,
    replications,
    kpis,
    ...(precision && {
      goal: { precision, kpis: design.kpis ?? kpis.slice(0, 1), maxReplications },
    }),
    timeoutSeconds: design.timeout / 1e6,
    ...(forecast && { forecast }),
  };
}

/** Returns the params with their varied overlays on top of those that are given for all runs. */
function withOverlays(params: Params, overrides: Overrides): Params {
  const common = new Map(overrides).get('apply');
  if (common === undefined || params.apply === undefined) return params;
  return { ...params, apply: [...new Set([common, params.apply].flat())] };
}

/**
 * Returns the params of each point: every combination of the varied values, with each sample. The
 * last path changes fastest.
 */
async function paramsOf(design: ExperimentDesign, inherited: Overrides): Promise<Params[]> {
  const ranges = Object.keys(design.sample).length;
  const samples = ranges > 0 ? (design.samples ?? SAMPLES_PER_RANGE * ranges) : 1;
  const count = Object.values(design.vary).reduce((all, { length }) => all * length, samples);
  if (count > MAX_POINTS || count * design.replications > MAX_RUNS) {
    throw new InputError(
      `That would be ${formatNumber(count)} points and ${formatNumber(count * design.replications)} runs. ` +
        `The limits are ${formatNumber(MAX_POINTS)} and ${formatNumber(MAX_RUNS)}.`,
    );
  }
  const given = new Map([...inherited, ...design.overrides]).get('seed');
  const seed = given ?? (await readDocument(design.scenario)).data.seed;
  const factors = [
    ...Object.entries(design.vary).map(([path, values]) =>
      values.map((value) => ({ [path]: value })),
    ),
    latinHypercube(design.sample, samples, typeof seed === 'number' ? seed : 1),
  ];
  return factors.reduce<Params[]>(
    (grid, levels) => grid.flatMap((params) => levels.map((level) => ({ ...params, ...level }))),
    [{}],
  );
}

function kpisFor(design: ExperimentDesign, { kind, twin }: Scenario): readonly string[] {
  const known = kpiNamesOf(twin);
  if (known?.length === 0) {
    throw new InputError('This plant has no `kpis`, so there is nothing to compare.');
  }
  const unknown = known && design.kpis?.find((name) => !known.includes(name));
  const usual = kind.mainKpis ?? known?.slice(0, KPIS_SHOWN) ?? [];
  const own = twin.ownKpis?.map(({ name }) => name) ?? [];
  if (!unknown) return design.kpis ?? [...new Set([...usual, ...own])];
  throw new InputError(
    design.problem(['kpis'], `there is no KPI ${quote(unknown)}. ${suggest(unknown, known)}`),
  );
}

/**
 * Rewords a scenario's errors to name the experiment's key or flag. The scenario itself blames
 * `--set` for every value that comes from outside.
 */
function inTermsOf(design: ExperimentDesign, { problems }: InputError): InputError {
  const reword = (problem: string): string => {
    const [, path = '', cause = ''] = /^--set ([^:]+): (.*)/s.exec(problem) ?? [];
    for (const section of ['vary', 'sample', 'set'] as const) {
      const key = Object.keys(design[section]).find(
        (each) => `${each}.`.startsWith(`${path}.`) || path.startsWith(`${each}.`),
      );
      if (key !== undefined) {
        return design.problem([section, key], key === path ? cause : `${path}: ${cause}`);
      }
    }
    return problem;
  };
  return new InputError(problems.map(reword));
}
