/** A run's KPIs: those of its plant, and those that its scenario adds. */
import { InputError } from '../text/errors.ts';
import { withUserFrames } from '../text/user-frames.ts';
import { Run } from './run.ts';
import type { Twin } from './twin.ts';

type Kpis = Record<string, number>;

/**
 * Returns a run's KPIs by name, or none if the plant failed to start. A KPI of the scenario's own
 * that throws or gives no finite number is an `InputError` if `when` is `final`. Before then it is
 * left out, as a mean of no items has no value yet.
 */
export function kpisOf(twin: Twin, state: unknown, nowMicros: number, when?: 'final'): Kpis {
  if (state === null) return {};
  const kpis = { ...plantKpisOf(twin, state, nowMicros) };
  for (const { name, compute } of twin.ownKpis ?? []) {
    try {
      const value: unknown = compute(state, nowMicros, { ...kpis });
      if (!Number.isFinite(value)) throw new Error(`it is ${String(value)}, not a finite number.`);
      kpis[name] = value as number;
    } catch (error) {
      if (when !== 'final') continue;
      const cause = `The scenario's KPI ${name} failed: ${withUserFrames(error)}`;
      throw new InputError(cause, { cause: error });
    }
  }
  return kpis;
}

/** The names of all KPIs, or `undefined` for a plant that fails to start. */
export function kpiNamesOf(twin: Twin): string[] | undefined {
  const state = initialStateOf(twin);
  if (state === null) return undefined;
  const own = twin.ownKpis?.map(({ name }) => name) ?? [];
  return [...Object.keys(plantKpisOf(twin, state, 0)), ...own];
}

/** The plant's state at time zero, or `null` if it fails to start. */
export function initialStateOf(twin: Twin): unknown {
  return new Run({ ...twin, faults: [] }, { seed: 0, replication: 0 }).plantState;
}

function plantKpisOf({ plant }: Twin, state: unknown, nowMicros: number): Kpis {
  try {
    const kpis = plant.kpis?.(state, nowMicros) ?? {};
    for (const [name, value] of Object.entries<unknown>(kpis)) {
      if (typeof value !== 'number') throw new Error(`${name} is ${String(value)}, not a number.`);
    }
    return kpis;
  } catch (error) {
    throw new InputError(`The plant's \`kpis\` failed: ${withUserFrames(error)}`, { cause: error });
  }
}
