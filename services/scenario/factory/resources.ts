/** Resources: what their table says, and what the scenario changes. */
import type { Breakdowns, ResourceSpec, Shift } from '../../../plant/factory/config.ts';
import type { Row, Table } from '../tables/table.ts';
import type { Calendar } from './calendar.ts';
import { amountIn, byName, microsIn, textIn, uniqueIn, unknownAmong } from './cells.ts';
import { STEP_TIMES } from './columns.ts';
import type { FactoryInput } from './input.ts';
import { MAX_MACHINES } from './schema.ts';

export interface ResourceRow {
  readonly name: string;
  /** In the order of `STEP_TIMES`. */
  readonly defaultMicros: readonly number[];
  readonly costPerHour: number;
  readonly machines: number;
  readonly shifts: readonly string[];
  readonly breakdowns: Breakdowns | undefined;
}

export interface PlannedResource {
  readonly id: string;
  /** 0 for a supplier. */
  readonly machines: number;
  readonly shiftNames: readonly string[];
  readonly spec: ResourceSpec;
}

export function readResources(input: FactoryInput, calendar: Calendar): Map<string, ResourceRow> {
  const table = input.table('resources');
  const isFirst = uniqueIn(table, 'resource_number');
  const resources = new Map<string, ResourceRow>();
  for (const row of table.rows) {
    const id = table.text(row, 'resource_number');
    const machines = amountIn(table, row, 'machines', MAX_MACHINES) ?? 1;
    if (machines === 0 || machines % 1 > 0) {
      table.problem(row, 'machines', 'must be a whole number, 1 or more.');
    }
    const resource = {
      name: textIn(table, row, 'resource_name') ?? '',
      defaultMicros: STEP_TIMES.map((column) => microsIn(table, row, column) ?? 0),
      costPerHour: amountIn(table, row, 'resource_cost') ?? 0,
      machines,
      shifts: table.has('shifts') ? shiftsIn(table, row, calendar) : calendar.usualShifts,
      breakdowns: breakdownsIn(table, row),
    };
    if (isFirst(row, id)) resources.set(id, resource);
  }
  return resources;
}

/** By name. `used` are those that some routing names. */
export function planResources(
  input: FactoryInput,
  calendar: Calendar,
  rows: ReadonlyMap<string, ResourceRow>,
  used: ReadonlySet<string>,
): PlannedResource[] {
  const { keys } = input;
  const ids = new Set([...rows.keys(), ...used]);
  const changes = new Map(Object.entries(keys.resources));
  const unknown = unknownAmong('resource', () => ids);
  for (const id of changes.keys()) if (!ids.has(id)) input.problem(['resources', id], unknown(id));

  return [...ids].sort(byName).map((id) => {
    const row = rows.get(id);
    const change = changes.get(id) ?? {};
    const known = (key: 'shifts' | 'addShifts'): string[] | undefined =>
      change[key]?.filter((name) => {
        if (!calendar.shifts.has(name)) {
          input.problem(['resources', id, key], unknownShift(calendar, name));
        }
        return calendar.shifts.has(name);
      });
    const usual = known('shifts') ?? row?.shifts ?? calendar.usualShifts;
    const added = known('addShifts') ?? [];
    const shifts = shiftsOf(calendar, usual, added);
    if (!shifts && added.length > 0) {
      input.context.warn(
        `${id} works round the clock, so \`addShifts\` changes nothing. \`shifts\` would limit it.`,
      );
    }
    return {
      id,
      machines: change.machines ?? row?.machines ?? 1,
      shiftNames: usual.length > 0 ? [...usual, ...added] : [],
      spec: {
        name: row?.name ?? '',
        shifts,
        costPerHour: row?.costPerHour ?? 0,
        costPerItem: 0,
        breakdowns: change.breakdowns ?? row?.breakdowns ?? keys.breakdowns ?? null,
        variation: change.variation ?? keys.variation,
      },
    };
  });
}

/** In a fixed order, so that resources with the same shifts are seen to have them. */
function shiftsOf(
  calendar: Calendar,
  usual: readonly string[],
  added: readonly string[],
): Shift[] | null {
  const base = usual.length > 0 ? [] : calendar.roundTheClock;
  const named = [...new Set([...usual, ...added])].flatMap((name) => calendar.shifts.get(name)!);
  return base && [...base, ...named].sort((a, b) => byName(JSON.stringify(a), JSON.stringify(b)));
}

function shiftsIn(table: Table, row: Row, calendar: Calendar): string[] {
  const text = textIn(table, row, 'shifts') ?? '';
  const isKnown = (name: string): boolean => calendar.shifts.has(name);
  const names = isKnown(text)
    ? [text]
    : text
        .split(/\s*[,;+|/]\s*/)
        .flatMap((part) =>
          isKnown(part) || !part.split(/\s+/).some(isKnown) ? part : part.split(/\s+/),
        );
  for (const name of names) {
    if (name !== '' && !isKnown(name)) table.problem(row, 'shifts', unknownShift(calendar, name));
  }
  return names.filter(isKnown);
}

function unknownShift(calendar: Calendar, name: string): string {
  return unknownAmong('shift', () => calendar.shifts.keys())(name);
}

/** ERP systems write 0 for a machine whose failures nobody has counted. */
function breakdownsIn(table: Table, row: Row): Breakdowns | undefined {
  const [between, repair] = [microsIn(table, row, 'mtbf'), microsIn(table, row, 'mttr')];
  if (between && repair === undefined) {
    table.problem(row, 'mttr', 'is needed where there is an mtbf.');
  }
  if (repair && between === undefined) {
    table.problem(row, 'mtbf', 'is needed where there is an mttr.');
  }
  if (!between || !repair) return undefined;
  return {
    between: { kind: 'exponential', mean: between },
    repair: { kind: 'exponential', mean: repair },
  };
}
