/** The job orders in a job list or a schedule. */
import type { JobMaterial } from '../../../proto/twinyard/v1/job_order.ts';
import type { Timeline } from '../../scenario/timeline.ts';
import { parseDate } from '../../tables/dates.ts';
import { quote } from '../../text/format.ts';
import { isProduced, orderNamed, parseQuantity, type JobOrder } from '../job.ts';
import { METHODS } from '../statechart.ts';
import { all, BadMessage, textAt, type Element } from './xml.ts';

const COMMANDS = ['Start', 'Stop', 'Hold', 'Restart', 'Abort', 'Reset', 'Pause', 'Resume'];
const BOTH_STATES = [
  'Waiting',
  'Cancelled',
  'Ready',
  'Running',
  'Completed',
  'Aborted',
  'Held',
  'Suspended',
  'Closed',
];
const ENUMERATIONS: Readonly<Record<string, readonly string[]>> = {
  Command: COMMANDS,
  DispatchStatus: ['Pending', 'Dispatched', ...BOTH_STATES],
  RequestState: ['Forecast', 'Released', ...BOTH_STATES],
  ScheduleState: ['Forecast', 'Released', ...BOTH_STATES],
};

/** One order of a message, and what its sender wants done with it. */
export interface OrderEntry {
  readonly order: JobOrder;
  /** A B2MML command, or the statechart method that `Other` names. Empty if there is none. */
  readonly command: string;
  /** Whether the message gives a priority. `order.priority` is 0 if it does not. */
  readonly hasPriority?: boolean;
  /** The order's dispatch status or request state, else that of its request or schedule. */
  readonly status: string;
  /** Why the order cannot be read. If this is set, `order` holds only its ID and source. */
  readonly fault?: string;
}

/**
 * For each noun, a function that finds its orders. It returns a path of elements for each order,
 * from the list or schedule down to the order's own element.
 */
const NOUNS: Readonly<Record<string, (noun: Element) => Element[][]>> = {
  JobList: (list) => all(list, 'JobOrder').map((order) => [list, order]),
  WorkSchedule: (top) =>
    withChildren(top, 'WorkScheduleChild').flatMap((schedule) =>
      all(schedule, 'WorkRequest')
        .flatMap((request) => withChildren(request, 'WorkRequestChild'))
        .flatMap((request) => all(request, 'JobOrder').map((order) => [schedule, request, order])),
    ),
  OperationsSchedule: (schedule) =>
    all(schedule, 'OperationsRequest').map((request) => [schedule, request]),
  ProductionSchedule: (schedule) =>
    all(schedule, 'ProductionRequest').map((request) => [schedule, request]),
};

export function holdsOrders(noun: string): boolean {
  return Object.hasOwn(NOUNS, noun);
}

export function entriesIn(noun: Element, timeline: Timeline): OrderEntry[] {
  return NOUNS[noun.name]!(noun).map((path) => {
    const id = textAt(path.at(-1), 'ID');
    const source = {
      schedule: textAt(path[0], 'ID'),
      request: path.length > 2 ? textAt(path[1], 'ID') : id,
    };
    try {
      const statuses = path.flatMap((part) =>
        ['ScheduleState', 'RequestState', 'DispatchStatus'].map((name) => codeAt(part, name)),
      );
      // An order does not inherit `Running`: a running schedule says nothing of each order.
      const status = statuses.findLast(
        (each, index) => each && (each !== 'Running' || index >= statuses.length - 3),
      );
      const order = { ...orderOf(path, timeline), source };
      const hasPriority = path.some((part) => textAt(part, 'Priority') !== '');
      return { order, command: commandOf(path.at(-1)!), status: status ?? '', hasPriority };
    } catch (error) {
      if (!(error instanceof BadMessage)) throw error;
      return {
        order: { ...orderNamed(id), source },
        command: '',
        status: '',
        fault: error.message,
      };
    }
  });
}

/**
 * Reads the job order at the end of a path of elements. Its times are its own, else its segments',
 * else its work request's. Its priority is its own, else its work request's.
 */
function orderOf(path: readonly Element[], timeline: Timeline): JobOrder {
  const own = path.at(-1)!;
  const request = path.length > 2 ? path[1] : undefined;
  const segments = all(own, 'SegmentRequirement').flatMap((segment) =>
    withChildren(segment, 'SegmentRequirementChild', 'SegmentRequirement'),
  );
  const timeOf = (
    name: string,
    inSegments: string,
    pick: (...all: number[]) => number,
  ): number | undefined => {
    const times = [[own], segments, [request]]
      .map((parts) =>
        parts.flatMap(
          (part) => millisAt(part, parts === segments ? inSegments : name, timeline) ?? [],
        ),
      )
      .find(({ length }) => length > 0);
    return times?.reduce((a, b) => pick(a, b));
  };
  const startMillis = timeOf('StartTime', 'EarliestStartTime', Math.min);
  const endMillis = timeOf('EndTime', 'LatestEndTime', Math.max);
  const parameters = [own, ...segments].flatMap((part) => [
    ...all(part, 'JobOrderParameter'),
    ...all(part, 'SegmentParameter'),
    ...all(part, 'ProductionParameter', 'Parameter'),
  ]);
  const workMasters = [own, ...segments].flatMap((part) =>
    ['WorkMasterID', 'OperationsDefinitionID', 'ProductProductionRuleID'].map((name) =>
      textAt(part, name),
    ),
  );
  return {
    id: textAt(own, 'ID'),
    description: textAt(own, 'Description'),
    workMaster: workMasters.find(Boolean) ?? '',
    ...(startMillis !== undefined && { startMillis }),
    ...(endMillis !== undefined && { endMillis }),
    priority: numberIn(textAt(own, 'Priority') || textAt(request, 'Priority'), 'Priority') ?? 0,
    materials: materialsOf([own, ...segments]),
    parameters: parameters.map((each) => ({
      id: textAt(each, 'ID'),
      value: textAt(each, 'Value', 'ValueString'),
    })),
  };
}

/**
 * Returns the materials of an order and its segments. Where several segments produce something,
 * only the last one's output is kept, as the others are intermediates.
 */
function materialsOf(parts: readonly Element[]): JobMaterial[] {
  const byPart = parts.map((part) =>
    part.children.flatMap((child) => {
      const [isMaterial, use] = /^Material(Produced|Consumed)?Requirement$/.exec(child.name) ?? [];
      return isMaterial ? materialOf(child, use) : [];
    }),
  );
  const last = byPart.findLast((materials) => materials.some(isProduced));
  return byPart.flatMap((materials) =>
    materials.filter((each) => materials === last || !isProduced(each)),
  );
}

function materialOf(material: Element, use = textAt(material, 'MaterialUse')): JobMaterial {
  const quantity = numberIn(textAt(material, 'Quantity', 'QuantityString'), 'QuantityString');
  return {
    definition: textAt(material, 'MaterialDefinitionID'),
    lot: textAt(material, 'MaterialLotID'),
    use,
    ...(quantity !== undefined && { quantity }),
    unit: textAt(material, 'Quantity', 'UnitOfMeasure'),
  };
}

function commandOf(order: Element): string {
  const command = codeAt(order, 'Command');
  if (command !== 'Other') return command;
  const other = all(order, 'Command')[0]!.attributes.OtherValue ?? '';
  if ((METHODS as readonly string[]).includes(other)) return other;
  throw new BadMessage(`OtherValue must be one of ${METHODS.join(', ')}, not ${quote(other)}.`);
}

function codeAt(from: Element, name: string): string {
  const [code, known] = [textAt(from, name), [...ENUMERATIONS[name]!, 'Other']];
  if (code === '' || known.includes(code)) return code;
  throw new BadMessage(`${name} must be one of ${known.join(', ')}, not ${quote(code)}.`);
}

function numberIn(text: string, name: string): number | undefined {
  if (text === '') return undefined;
  if (Number.isFinite(parseQuantity(text))) return parseQuantity(text);
  throw new BadMessage(`${name} must be a number such as 12.5, not ${quote(text)}.`);
}

function millisAt(from: Element | undefined, name: string, timeline: Timeline): number | undefined {
  const text = textAt(from, name);
  // .NET and ERP systems write these dates for one that was never set.
  if (text === '' || /^(0001-01-01|9999-12-31)/.test(text)) return undefined;
  const time = /^\d{4}-\d\d-\d\d/.test(text) && parseDate(text, undefined);
  if (typeof time === 'object') return timeline.utcMillisOf(time);
  throw new BadMessage(`${name} must be a time such as 2026-03-02T06:00:00Z, not ${quote(text)}.`);
}

function withChildren(top: Element, ...names: string[]): Element[] {
  return [
    top,
    ...names.flatMap((name) => all(top, name)).flatMap((child) => withChildren(child, ...names)),
  ];
}
