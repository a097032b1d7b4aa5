/** Resources: what their table says, and what the scenario changes. */
import type { Breakdowns, ResourceSpec, Shift } from '../../../plant/factory/config.ts';
import type { Row, Table } from '../../tables/table.ts';
import type { FactoryCalendar } from './calendar.ts';
import { amountIn, byName, microsIn, textIn, uniqueIn, unknownAmong } from './cells.ts';
import { STEP_TIMES } from './columns.ts';
import type { FactoryInput } from './input.ts';
import { MAX_MACHINES } from './schema.ts';

const EVERY_RESOURCE = '*';

export interface ResourceRow {
  readonly name: string;
  /** The times for steps that give none of their own, in the order of `STEP_TIMES`. */
  readonly defaultMicros: readonly number[];
  readonly costPerHour: number;
  readonly machines: number;
  readonly shifts: readonly string[];
  readonly breakdowns: Breakdowns | undefined;
}

export interface PlannedResource {
  readonly id: string;
  /** The number of machines, which is 0 for a supplier. */
  readonly machines: number;
  readonly shiftNames: readonly string[];
  readonly spec: ResourceSpec;
}

export function readResources(
  input: FactoryInput,
  calendar: FactoryCalendar,
): Map<string, ResourceRow> {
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

/**
 * Returns all resources with the scenario's changes applied, sorted by ID. `used` holds the
 * resources that some routing names.
 */
export function planResources(
  input: FactoryInput,
  calendar: FactoryCalendar,
  rows: ReadonlyMap<string, ResourceRow>,
  used: ReadonlySet<string>,
): PlannedResource[] {
  const { keys } = input;
  const ids = new Set([...rows.keys(), ...used]);
  const { [EVERY_RESOURCE]: common = {}, ...named } = keys.resources;
  const changes = new Map(Object.entries(named));
  const unknown = unknownAmong('resource', () => ids);
  for (const id of changes.keys()) if (!ids.has(id)) input.problem(['resources', id], unknown(id));

  if (common.outsource) {
    input.problem(['resources', EVERY_RESOURCE, 'outsource'], 'is for one resource at a time.');
  }
  for (const [id, change] of Object.entries(keys.resources)) {
    for (const key of ['shifts', 'addShifts'] as const) {
      for (const name of change[key]?.filter((each) => !calendar.shifts.has(each)) ?? []) {
        input.problem(['resources', id, key], unknownShift(calendar, name));
      }
    }
  }
  const known = (names: readonly string[] = []): string[] =>
    names.filter((name) => calendar.shifts.has(name));

  return [...ids].sort(byName).map((id) => {
    const row = rows.get(id);
    const own = changes.get(id);
    const change = { ...common, ...own };
    const usual = known(change.shifts ?? row?.shifts ?? calendar.usualShifts);
    const added = known([...(common.addShifts ?? []), ...(own?.addShifts ?? [])]);
    const shifts = shiftsOf(calendar, usual, added);
    if (!shifts && known(own?.addShifts).length > 0) {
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

/**
 * Returns a resource's working hours, or null if it never stops. They are sorted, so that resources
 * with the same shifts get equal lists.
 */
function shiftsOf(
  calendar: FactoryCalendar,
  usual: readonly string[],
  added: readonly string[],
): Shift[] | null {
  const base = usual.length > 0 ? [] : calendar.roundTheClock;
  const named = [...new Set([...usual, ...added])].flatMap((name) => calendar.shifts.get(name)!);
  return base && [...base, ...named].sort((a, b) => byName(JSON.stringify(a), JSON.stringify(b)));
}

function shiftsIn(table: Table, row: Row, calendar: FactoryCalendar): string[] {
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

function unknownShift(calendar: FactoryCalendar, name: string): string {
  return unknownAmong('shift', () => calendar.shifts.keys())(name);
}

/**
 * Reads a row's MTBF and MTTR. Returns `undefined` if either is blank or 0, which ERP systems write
 * for a machine whose failures nobody has counted.
 */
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
