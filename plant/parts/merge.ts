/**
 * Adds the KPIs, figures, invariants and faults of parts to a plant's own. A member that no part
 * has is left as the plant wrote it, so a plant pays nothing for what its parts do not use.
 */
import type { Floor } from '../kernel/floor.ts';
import type { Invariants } from '../kernel/invariants.ts';
import { allParts, having, type AnyPart, type Fitting } from './fitting.ts';
import { isPartEvent, type FlatPlant } from './routing.ts';

type Fault = NonNullable<FlatPlant['faults']>[string];

export function mergeViews(fittings: readonly Fitting[], own: FlatPlant): Partial<FlatPlant> {
  const reporting = having(fittings, 'kpis').filter(({ hasKpis }) => hasKpis);
  const drawing = having(fittings, 'floor');
  const merged: Partial<FlatPlant> = {};
  if (reporting.length > 0) {
    merged.kpis = (state, nowMicros) => {
      const kpis = own.kpis?.(state, nowMicros);
      // The plant's own come first in reports, and take the place of a part's of the same name.
      return { ...kpis, ...kpisOfParts(reporting, state, nowMicros), ...kpis };
    };
  }
  if (own.floor || drawing.length > 0) {
    merged.floor = (state, nowMicros, pending) => {
      const ownPending = pending.filter(({ event }) => !isPartEvent(fittings, event));
      const floors = allParts(drawing, state).map(([{ definition }, part]) => {
        const itsPending = pending.flatMap(({ event, dueMicros }) =>
          isPartEvent(fittings, event) && event.part === part
            ? { event: event.event, dueMicros }
            : [],
        );
        return definition.floor!(part, nowMicros, itsPending);
      });
      return floors.reduce(overlay, own.floor?.(state, nowMicros, ownPending) ?? { figures: [] });
    };
  }
  return merged;
}

function kpisOfParts(
  fittings: readonly Fitting[],
  state: unknown,
  nowMicros: number,
): Record<string, number> {
  const kpis: Record<string, number> = {};
  for (const [{ definition }, part] of allParts(fittings, state)) {
    for (const [name, value] of Object.entries(definition.kpis!(part, nowMicros))) {
      if (Object.hasOwn(kpis, name)) throw new Error(`Two parts have a KPI named ${name}.`);
      kpis[name] = value;
    }
  }
  return kpis;
}

function overlay(below: Floor, above: Floor): Floor {
  const lanes = [...(below.lanes ?? []), ...(above.lanes ?? [])];
  const figures = [...below.figures, ...above.figures];
  return { ...above, ...below, figures, ...(lanes.length > 0 && { lanes }) };
}

export function mergeChecks(fittings: readonly Fitting[], own: FlatPlant): Partial<FlatPlant> {
  const merged: Partial<FlatPlant> = {};
  const locking = having(fittings, 'deadlock');
  if (locking.length > 0) {
    merged.deadlock = (state) => {
      let sentences = own.deadlock?.(state);
      for (const [{ definition }, part] of allParts(locking, state)) {
        sentences ??= definition.deadlock!(part);
      }
      return sentences;
    };
  }
  const invariants = fittings.flatMap((fitting) =>
    Object.entries(fitting.definition.invariants ?? {}).map(
      ([name, rule]) => [`${fitting.field}.${name}`, invariantOf(fitting, rule)] as const,
    ),
  );
  if (invariants.length === 0) return merged;
  return { ...merged, invariants: { ...Object.fromEntries(invariants), ...own.invariants } };
}

/** Turns an invariant of a part into one of the plant. In a Map of parts, a failure names its part. */
function invariantOf(
  fitting: Fitting,
  rule: Invariants<AnyPart>[string],
): Invariants<unknown>[string] {
  const about = ({ identity }: AnyPart, text: string): string =>
    fitting.isMap ? `${identity.name}: ${text}` : text;
  if (typeof rule !== 'function') {
    return {
      withinMicros: rule.withinMicros,
      pending: (state, context) =>
        fitting
          .partsIn(state)
          .flatMap((part) => [...rule.pending(part, context)].map((id) => about(part, id))),
    };
  }
  return (state, context) => {
    for (const part of fitting.partsIn(state)) {
      const verdict = rule(part, context);
      if (typeof verdict === 'string') return about(part, verdict);
      if (verdict === false) return fitting.isMap && about(part, 'it does not hold');
    }
    return true;
  };
}

export function mergeFaults(fittings: readonly Fitting[], own: FlatPlant): Partial<FlatPlant> {
  const faults = { ...own.faults };
  for (const fitting of fittings) {
    for (const type of Object.keys(fitting.definition.faults ?? {})) {
      faults[type] = faultOf(fitting, type, faults[type]);
    }
  }
  return {
    ...(Object.keys(faults).length > 0 && { faults }),
    ...mergeResources(fittings, own),
  };
}

/** A fault strikes the part that has its target, and otherwise goes on to `other`. */
function faultOf(fitting: Fitting, type: string, other: Fault | undefined): Fault {
  const fault = fitting.definition.faults![type]!;
  const targetsIn = (parts: readonly AnyPart[]): string[] =>
    parts.flatMap((part) => fault.targets(part));
  return {
    targets: (config) => [...(other?.targets(config) ?? []), ...targetsIn(fitting.create(config))],
    ...(other?.likelyTargets && {
      likelyTargets: (state) => [
        ...other.likelyTargets!(state),
        ...targetsIn(fitting.partsIn(state)),
      ],
    }),
    strike(state, given, simulation) {
      const parts = fitting.partsIn(state);
      const part = parts.find((each) => fault.targets(each).includes(given.target));
      if (!part) return other ? other.strike(state, given, simulation) : false;
      return fault.strike(part, given, simulation, fitting.sender(state, part, simulation));
    },
  };
}

function mergeResources(fittings: readonly Fitting[], own: FlatPlant): Partial<FlatPlant> {
  const working = having(fittings, 'resources');
  if (!own.resources && working.length === 0) return {};
  return {
    resources: {
      names: (config) => [
        ...(own.resources?.names(config) ?? []),
        ...working.flatMap((fitting) =>
          fitting.create(config).flatMap((part) => fitting.definition.resources!.names(part)),
        ),
      ],
      of(event) {
        if (!isPartEvent(fittings, event)) return own.resources?.of(event);
        const fitting = working.find(({ eventType }) => eventType === event.type);
        return fitting?.definition.resources!.of(event.part, event.event);
      },
    },
  };
}
