import { z } from 'zod';
import { NO_SOLVER } from '../../controllers/core/define-controller.ts';
import type { PlantTypes } from '../../plant/kernel/define-plant.ts';
import type { Invariants } from '../../plant/kernel/invariants.ts';
import { WARMUP_ENDED } from '../../plant/kernel/kernel.ts';
import { createStreams } from '../../plant/kernel/random.ts';
import { toSeconds } from '../../proto/time.ts';
import type { Module } from '../../proto/twinyard/v1/controller.ts';
import { InputError } from '../errors.ts';
import { formatCount, formatDuration, formatNames, formatWallTime, quote } from '../format.ts';
import { kpiNamesOf } from '../result.ts';
import type { Resumption, Twin } from '../runtime/twin.ts';
import type { Design } from '../web/api.ts';
import { readDocument, ScenarioDocument } from './document.ts';
import { duration } from './durations.ts';
import { checkKpiNames, expectSchema, type Expectation } from './expectations.ts';
import { checkFaults, faultsSchema } from './faults.ts';
import { gatherChecks, invariantsSchema } from './invariants.ts';
import { KINDS } from './kinds.ts';
import { mesSchema, type MesKeys } from './mes-keys.ts';
import { trackInputs, type ModelInputs } from './model-inputs.ts';
import { applyOverlays, OVERLAY_KEYS, type Overlays } from './overlays.ts';
import type { BuiltPlant, PlantKind } from './plant-kind.ts';
import { cast, type Casting } from './roles.ts';
import { suggest } from './suggest.ts';
import { epochKeys, Timeline } from './timeline.ts';
import { useModule } from './user-module.ts';
import { validate } from './validate.ts';
import type { ViaKeys } from './via.ts';

const FORMAT_VERSION = 1;

/** A scenario's file or folder, the name of an example, or the scenario itself. */
export type ScenarioSource = string | Readonly<Record<string, unknown>>;

/** Values that replace the scenario's, by dotted path, in order. */
export type Overrides = readonly (readonly [path: string, value: unknown])[];

/** What a program gives as objects, in place of the modules that a scenario would name. */
export interface Parts {
  readonly twin?: unknown;
  /** By role: a controller or a solver. */
  readonly controllers?: Readonly<Record<string, unknown>> | undefined;
  /** Even with none in it, this has the run check invariants. */
  readonly invariants?: Invariants<never> | undefined;
  /** For a scenario that will be packed. */
  readonly recordsDatabases?: boolean;
}

/** A scenario whose keys are sound and whose modules are loaded. Its data has yet to be read. */
export interface Blueprint {
  readonly document: ScenarioDocument;
  readonly kindName: string;
  readonly kind: PlantKind;
  readonly seed: number;
  readonly replication: number;
  /** Builds the plant, with the modules as they have been loaded. */
  withSeed(this: void, seed: number, replication?: number): Promise<Scenario>;
}

/** A scenario that has passed every check, with its inputs read. */
export interface Scenario extends Blueprint {
  readonly twin: Twin;
  readonly untilMicros: number | undefined;
  readonly expectations: readonly Expectation[];
  readonly overlays: Overlays;
  readonly timeline: Timeline;
  /** `twin` is simulated all the same. Only commands that go live follow these two. */
  readonly endpoint: ViaKeys | undefined;
  readonly mes: MesKeys;
  readonly facts: readonly string[];
  readonly design: Design | undefined;
  readonly focusable: readonly string[] | undefined;
  readonly warnings: readonly string[];
  /** All that the plant and its actors were built from, by which a snapshot knows its model. */
  inputs(this: void): ModelInputs;
  /** Where it goes on from a snapshot. That serves one run. */
  readonly from?: Resumption & { readonly file?: string | undefined };
  /** The twin with no more demand than this. */
  twinWithOnly(ids: readonly string[]): Twin;
}

export const formatVersion = z.literal(FORMAT_VERSION, {
  error: ({ input }) =>
    input === undefined
      ? `is missing. Begin the file with "twinyard: ${FORMAT_VERSION}", its format version.`
      : `this release reads format version ${FORMAT_VERSION}, not ${JSON.stringify(input)}.`,
});

const commonKeys = {
  twinyard: formatVersion,
  seed: z.int().min(0).default(1),
  replication: z.int().min(0).default(0),
  until: duration.optional(),
  warmup: duration.prefault(0),
  ...epochKeys,
  only: z.array(z.coerce.string()).optional(),
  faults: faultsSchema,
  invariants: invariantsSchema,
  expect: expectSchema,
  mes: mesSchema,
  // Only `twinyard synthesize` reads it.
  synthesis: z.unknown().optional(),
  // Gone by the time that these keys are checked, and listed for the sake of suggestions.
  overlays: z.never('cannot be part of an overlay.').optional(),
  apply: z.never('cannot be part of an overlay.').optional(),
};

export async function loadScenario(
  source: ScenarioSource,
  overrides: Overrides,
  parts: Parts = {},
): Promise<Scenario> {
  const document =
    typeof source === 'string'
      ? await readDocument(source)
      : new ScenarioDocument('scenario', process.cwd(), source);
  if (parts.recordsDatabases) document.databases = new Map();
  const { withSeed, seed } = await blueprintOf(document, overrides, parts);
  return withSeed(seed);
}

export async function blueprintOf(
  document: ScenarioDocument,
  overrides: Overrides,
  parts: Parts = {},
): Promise<Blueprint> {
  const overlays = applyOverrides(document, overrides);
  if (document.data.synthesis && !document.data.plant) {
    throw new InputError(
      `${document.name} has no plant. To make some, use \`twinyard synthesize\`.`,
    );
  }
  const { name: kindName, kind, modules } = await kindFor(document, parts);
  for (const rivals of kind.rivals) document.preferOverride(['plant'], rivals);
  const keys = validate(document, z.strictObject({ ...commonKeys, ...kind.schema }));
  if (keys.warmup > 0 && !(WARMUP_ENDED in kind.plant.events)) {
    const cause = `this plant has no event \`${WARMUP_ENDED}\` on which to begin its statistics anew.`;
    throw new InputError(document.problem(['warmup'], cause));
  }
  const castings = await castAll(document, kind, keys.controllers, parts);
  const isChecked =
    (keys.invariants ?? parts.invariants) ||
    keys.faults.length > 0 ||
    !Object.hasOwn(KINDS, kindName);
  const checks = isChecked
    ? await gatherChecks(document, keys.invariants, kind, parts.invariants)
    : undefined;
  const protocol = kind.protocol();
  const twinOf = ({ config, actors: uncast }: BuiltPlant<PlantTypes>): Twin => {
    const actors = uncast.map((actor) => {
      const casting = castings.get(actor.role)!;
      return { ...actor, ...casting, modules: [...modules, ...casting.modules] };
    });
    return {
      plant: kind.plant,
      config,
      protocol,
      actors,
      faults: keys.faults,
      checks,
      warmupMicros: keys.warmup,
    };
  };

  async function withSeed(seed: number, replication = keys.replication): Promise<Scenario> {
    const warnings: string[] = [];
    let timeline = await Timeline.of(keys, []);
    const whole = await kind.build(keys, {
      document,
      epoch: keys,
      warmupMicros: keys.warmup,
      streams: createStreams(seed, replication),
      warn: (warning) => warnings.push(warning),
      useTimeline: (own) => (timeline = own),
    });
    if (seed === keys.seed) checkNames(document, keys, kind, twinOf(whole));
    const twinWithOnly = (ids: readonly string[]): Twin =>
      twinOf(kind.demand!.keep(whole, new Set(ids)));

    const solvers = [...castings]
      .filter(([, { solver }]) => solver !== NO_SOLVER)
      .map(
        ([role, { solver, switches }]) => `${solver} (${role}${switches ? ', with switches' : ''})`,
      );
    const faultTypes = [...new Set(keys.faults.map(({ type }) => type))];
    const facts = [
      ...whole.facts,
      ...(keys.only
        ? [
            `Of those, only ${formatCount(keys.only.length, kind.demand!.noun)}: ${formatNames(keys.only)}`,
          ]
        : []),
      ...(keys.warmup > 0 ? [`Warm-up: ${formatDuration(toSeconds(keys.warmup))}`] : []),
      ...(keys.start ? [`Times count from ${formatWallTime(keys.start.micros)}`] : []),
      ...(overlays.applied.length > 0 ? [`Overlays: ${overlays.applied.join(', ')}`] : []),
      ...(faultTypes.length > 0 ? [`Faults: ${faultTypes.join(', ')}`] : []),
      ...[...castings].flatMap(([role, { via }]) => (via ? `Via ${via.name}: ${role}` : [])),
      `Solvers: ${solvers.join(', ') || NO_SOLVER}; seed ${seed}` +
        (replication > 0 ? `, replication ${replication}` : ''),
    ];
    const twin = keys.only ? twinWithOnly(keys.only) : twinOf(whole);
    const { until: untilMicros, expect: expectations } = keys;
    return {
      document,
      kindName,
      kind,
      twin,
      seed,
      replication,
      untilMicros,
      expectations,
      overlays,
      timeline,
      endpoint: keys.plant.endpoint,
      mes: keys.mes,
      facts,
      design: whole.design,
      focusable: whole.focusable,
      warnings,
      inputs: trackInputs(document, keys),
      withSeed,
      twinWithOnly,
    };
  }
  return { document, kindName, kind, seed: keys.seed, replication: keys.replication, withSeed };
}

/** What is set from outside wins over an overlay, and may also choose or change the overlays. */
export function applyOverrides(document: ScenarioDocument, overrides: Overrides): Overlays {
  if (Object.hasOwn(document.data, 'scenario') && !document.data.plant) {
    throw new InputError(`${document.name} is an experiment. Use \`twinyard experiment\`.`);
  }
  const isEarly = (path: string): boolean => OVERLAY_KEYS.includes(path.split('.')[0]!);
  for (const [path, value] of overrides) if (isEarly(path)) document.set(path, value);
  const overlays = applyOverlays(document);
  for (const [path, value] of overrides) if (!isEarly(path)) document.set(path, value);
  return overlays;
}

/** The kind decides what the rest may hold, so it is checked first and alone. */
async function kindFor(
  document: ScenarioDocument,
  parts: Parts,
): Promise<{ name: string; kind: PlantKind; modules: Module[] }> {
  const head = <Plant extends z.ZodType>(plant: Plant): z.output<Plant> =>
    (
      validate(document, z.looseObject({ twinyard: formatVersion, plant })) as {
        plant: z.output<Plant>;
      }
    ).plant;
  const { module } = head(z.looseObject({ module: z.string().min(1).optional() }));
  if (module === undefined && parts.twin === undefined) {
    const { kind: name } = head(z.looseObject({ kind: z.enum(Object.keys(KINDS)) }));
    return { name, kind: await KINDS[name]!(), modules: [] };
  }
  const { kindOf } = await import('./define-twin.ts');
  if (parts.twin) return { ...kindOf(parts.twin), modules: [] };
  return useModule(document, ['plant', 'module'], module!, (exported, file) => ({
    ...kindOf(exported),
    modules: [file],
  }));
}

async function castAll(
  document: ScenarioDocument,
  { roles }: PlantKind,
  keys: Parameters<PlantKind['build']>[0]['controllers'],
  { controllers: given = {} }: Parts,
): Promise<Map<string, Casting>> {
  const unknown = Object.keys(given).find((role) => !Object.hasOwn(roles, role));
  if (unknown !== undefined) {
    throw new InputError(
      `There is no role ${quote(unknown)}. ${suggest(unknown, Object.keys(roles))}`,
    );
  }
  const castings = new Map<string, Casting>();
  for (const [role, bundled] of Object.entries(roles)) {
    castings.set(role, await cast(document, role, bundled, keys[role] ?? {}, given[role]));
  }
  return castings;
}

/** Those that only the built plant can tell right from wrong. */
function checkNames(
  document: ScenarioDocument,
  { only, expect }: { readonly only?: string[] | undefined; readonly expect: Expectation[] },
  { demand }: PlantKind,
  twin: Twin,
): void {
  checkFaults(document, twin.faults!, twin);
  if (only) {
    const known = new Set(demand?.idsOf(twin.config));
    const unknown = only.find((id) => !known.has(id));
    const cause = demand
      ? `there is no ${demand.noun} ${quote(unknown ?? '')}.`
      : 'this plant names no `demand`.';
    if (!demand || unknown !== undefined) throw new InputError(document.problem(['only'], cause));
  }
  const kpis = expect.length > 0 ? kpiNamesOf(twin) : undefined;
  if (kpis) checkKpiNames(document, expect, kpis);
}
