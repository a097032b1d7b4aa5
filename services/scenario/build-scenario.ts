/** Builds the plant and the actors of a checked scenario, for one seed. */
import { NO_SOLVER } from '../../controllers/core/define-controller.ts';
import type { PlantTypes } from '../../plant/kernel/define-plant.ts';
import { createStreams } from '../../plant/kernel/random.ts';
import { toSeconds } from '../../proto/time.ts';
import type { Module } from '../../proto/twinyard/v1/controller.ts';
import type { Check } from '../runtime/checker.ts';
import { kpiNamesOf } from '../runtime/kpis.ts';
import type { OwnKpi, Twin } from '../runtime/twin.ts';
import { InputError } from '../text/errors.ts';
import { formatCount, formatDuration, formatNames, formatWallTime, quote } from '../text/format.ts';
import type { RoleChoice } from './build-context.ts';
import type { CommonKeys } from './common-keys.ts';
import { checkKpiNames } from './expectations.ts';
import { checkFaults } from './faults.ts';
import { trackInputs } from './model-inputs.ts';
import type { Overlays } from './overlays.ts';
import type { RoleSettings } from './role-settings.ts';
import type { Casting, RoleKeys } from './roles.ts';
import type { Blueprint, Scenario } from './scenario.ts';
import { Timeline } from './timeline.ts';
import type { BuiltPlant } from './twin-definition.ts';
import type { ViaKeys } from './via.ts';

/** All that has been checked and loaded of a scenario, and is the same for every seed. */
export interface LoadedScenario {
  readonly keys: CommonKeys & { readonly controllers: Readonly<Record<string, RoleKeys>> };
  readonly endpoint: ViaKeys | undefined;
  readonly overlays: Overlays;
  /** The twin's own module, if it is a user's. */
  readonly modules: readonly Module[];
  readonly castings: ReadonlyMap<string, Casting>;
  readonly warnings: readonly string[];
  readonly settings: RoleSettings;
  readonly checks: readonly Check[] | undefined;
  readonly ownKpis: readonly OwnKpi[] | undefined;
}

export async function buildScenario(
  blueprint: Blueprint,
  loaded: LoadedScenario,
): Promise<Scenario> {
  const { document, kind, plantKeys, seed, replication } = blueprint;
  const { keys, castings, settings } = loaded;
  const roles = [...castings].map(([role, { solver }]): [string, RoleChoice] => [
    role,
    { solver, module: keys.controllers[role]!.module },
  ]);
  const warnings = [...loaded.warnings, ...settings.warnings];
  let { start } = keys;
  const whole = await kind.build(plantKeys, {
    settings: settings.ofTwin,
    roles: Object.fromEntries(roles),
    document,
    epoch: { start, timeZone: keys.timeZone },
    streams: createStreams(seed, replication),
    warmupMicros: keys.warmup,
    warn: (warning) => void warnings.push(warning),
    startAt: (own) => void (start = own ?? start),
  });
  const wholeTwin = twinOf(blueprint, loaded, whole);
  if (seed === keys.seed) checkNames(blueprint, keys, wholeTwin);
  const twinWithOnly = (ids: readonly string[]): Twin =>
    twinOf(blueprint, loaded, kind.demand!.keep(whole, new Set(ids)));

  const modelKeys = { ...keys, plant: plantKeys, controllers: settings.ofTwin };
  const steering = [...castings].flatMap(([role, { controller }]) =>
    Object.keys({ ...kind.roles[role]!.settings, ...controller.settings }).map(
      (name) => `controllers.${role}.${name}`,
    ),
  );
  return {
    ...blueprint,
    twin: keys.only ? twinWithOnly(keys.only) : wholeTwin,
    untilMicros: keys.until,
    expectations: keys.expect,
    overlays: loaded.overlays,
    timeline: await Timeline.of({ start, timeZone: keys.timeZone }, []),
    endpoint: loaded.endpoint,
    mes: keys.mes,
    facts: [...whole.facts, ...factsOf(blueprint, loaded)],
    warnings,
    inputs: trackInputs(document, modelKeys, steering),
    twinWithOnly,
  };
}

function twinOf(
  { kind }: Blueprint,
  { keys, modules, castings, settings, checks, ownKpis }: LoadedScenario,
  { config, actors }: BuiltPlant<PlantTypes>,
): Twin {
  return {
    plant: kind.plant,
    config,
    protocol: kind.protocol,
    actors: actors.map((actor) => {
      const casting = castings.get(actor.role)!;
      return {
        ...actor,
        ...casting,
        settings: settings.ofControllers.get(actor.role),
        modules: [...modules, ...casting.modules],
      };
    }),
    faults: keys.faults,
    checks,
    ownKpis,
    warmupMicros: keys.warmup,
  };
}

/** The lines that say how the plant will be run. The last one names the seed. */
function factsOf(
  { kind, seed, replication }: Blueprint,
  { keys, castings, overlays }: LoadedScenario,
): string[] {
  const solvers = [...castings]
    .filter(([, { solver }]) => solver !== NO_SOLVER)
    .map(
      ([role, { solver, switches }]) => `${solver} (${role}${switches ? ', with switches' : ''})`,
    );
  const faultTypes = [...new Set(keys.faults.map(({ type }) => type))];
  const { only, warmup, start } = keys;
  return [
    only && `Of those, only ${formatCount(only.length, kind.demand!.noun)}: ${formatNames(only)}`,
    warmup > 0 && `Warm-up: ${formatDuration(toSeconds(warmup))}`,
    start && `Times count from ${formatWallTime(start.micros)}`,
    overlays.applied.length > 0 && `Overlays: ${overlays.applied.join(', ')}`,
    faultTypes.length > 0 && `Faults: ${faultTypes.join(', ')}`,
    ...[...castings].map(([role, { via }]) => via && `Via ${via.name}: ${role}`),
    `Solvers: ${solvers.join(', ') || NO_SOLVER}; seed ${seed}` +
      (replication > 0 ? `, replication ${replication}` : ''),
  ].filter((fact) => typeof fact === 'string');
}

/** Checks the names that only the built plant knows: targets of faults, items and KPIs. */
function checkNames(
  { document, kind: { demand } }: Blueprint,
  { only, expect }: CommonKeys,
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
  const kpis = expect.length > 0 || twin.ownKpis ? kpiNamesOf(twin) : undefined;
  if (!kpis) return;
  const taken = kpis.find((name, index) => kpis.indexOf(name) < index);
  if (taken !== undefined) {
    const cause = `the plant has a KPI ${quote(taken)} already. Give yours another name.`;
    throw new InputError(document.problem(['kpis'], cause));
  }
  checkKpiNames(document, expect, kpis);
}
