/** A scenario's `kpis`: figures of its own, beside those of its plant. */
import { z } from 'zod';
import type { OwnKpi } from '../runtime/twin.ts';
import { InputError } from '../text/errors.ts';
import { quote } from '../text/format.ts';
import { suggest } from '../text/suggest.ts';
import type { Catalog } from './catalog.ts';
import type { ScenarioDocument } from './document.ts';
import type { PlantKind } from './plant-kind.ts';
import { useModule } from './user-module.ts';

/** What a scenario's own KPI is worked out from. */
export interface KpiContext<Plant = unknown> {
  /** The plant's KPIs, and those of the scenario's own that stand before this one. */
  readonly kpis: Readonly<Record<string, number>>;
  /** The report that a bundled plant would give now, or the state of your own plant. */
  readonly plant: Plant;
  /** The keys under `plant`, with their defaults. Durations are in microseconds. */
  readonly keys: Readonly<Record<string, unknown>>;
  readonly nowMicros: number;
  /** Returns the rows that an output table such as `orders.csv` would have now, by column. */
  rows(this: void, file: string): Record<string, string | number | undefined>[];
}

/** The default export of the module that a scenario names in `kpis`: a function for each KPI. */
export type ScenarioKpis<Plant = unknown> = Readonly<
  Record<string, (context: KpiContext<Plant>) => number>
>;

/** A file is short for `{ module: FILE }`. */
export const kpisSchema = z
  .preprocess(
    (value) => (typeof value === 'string' ? { module: value } : value),
    z.strictObject({ module: z.string().min(1) }),
  )
  .optional();

export async function loadOwnKpis(
  catalog: Catalog,
  document: ScenarioDocument,
  module: string,
  { kind, keys }: { readonly kind: PlantKind; readonly keys: unknown },
): Promise<OwnKpi[]> {
  const functions = await useModule(catalog, document, ['kpis', 'module'], module, asKpis);
  return Object.entries(functions).map(([name, compute]) => ({
    name,
    compute: (state, nowMicros, kpis) =>
      compute({
        kpis,
        keys: keys as KpiContext['keys'],
        nowMicros,
        get plant() {
          return kind.observe ? kind.observe(state, nowMicros) : state;
        },
        rows: (file) => rowsOf(kind, file, state, nowMicros),
      }),
  }));
}

function rowsOf(
  { tables }: PlantKind,
  file: string,
  state: unknown,
  nowMicros: number,
): ReturnType<KpiContext['rows']> {
  const table = tables.find((each) => each.file === file || each.file === `${file}.csv`);
  if (!table) {
    const files = tables.map((each) => each.file);
    throw new Error(`there is no table ${quote(String(file))}. ${suggest(String(file), files)}`);
  }
  const { columns } = table;
  // A misspelt column would otherwise be `undefined` in every row, and a count of it zero.
  const knownColumns = new Proxy(Object.prototype, {
    get(base, name) {
      if (typeof name === 'symbol' || name in base || name === 'toJSON' || name === 'then') {
        return Reflect.get(base, name) as unknown;
      }
      throw new Error(`${table.file} has no column ${quote(name)}. ${suggest(name, columns)}`);
    },
  });
  return Array.from(table.rows(state, nowMicros), (values) => {
    const row = Object.fromEntries(columns.map((column, at) => [column, values[at]]));
    return Object.setPrototypeOf(row, knownColumns) as typeof row;
  });
}

function asKpis(exported: unknown): ScenarioKpis {
  const functions = typeof exported === 'object' && exported !== null && Object.values(exported);
  if (functions && functions.length > 0 && functions.every((each) => typeof each === 'function')) {
    return exported as ScenarioKpis;
  }
  throw new InputError('its default export must be an object with a function for each KPI.');
}
