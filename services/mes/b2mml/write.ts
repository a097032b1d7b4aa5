/** The messages that the twin sends, in V0701. The order of elements is that of MESA's schemas. */
import { randomUUID } from 'node:crypto';
import { group } from 'd3-array';
import type { JobMaterial } from '../../../proto/twinyard/v1/job_order.ts';
import type { Job } from '../job.ts';
import type { JobState } from '../statechart.ts';
import type { Outcome } from './apply.ts';
import { element, field, type Xml } from './xml.ts';

export const NAMESPACE = 'http://www.mesa.org/xml/B2MML';

export const JOB_STATES: Readonly<Record<JobState, string>> = {
  NotAllowedToStart: 'Waiting',
  AllowedToStart: 'Ready',
  Running: 'Running',
  Interrupted: 'Held',
  Ended: 'Completed',
  Aborted: 'Aborted',
  Removed: 'Closed',
};

const USES = ['Consumable', 'Consumed', 'Produced', 'Material Consumed', 'Material Produced'];

/** The `ApplicationArea` of a message that is answered. */
export interface Original {
  readonly sender: string;
  readonly createdMillis: number;
  readonly id: string;
}

/** `parts` follow the verb's element. */
export function message(
  verb: string,
  noun: string,
  within: readonly (Xml | undefined)[],
  parts: readonly Xml[],
): string {
  const release = verb === 'Confirm' ? '' : ' releaseID="V0701"';
  const { xml } = element(
    `${verb}${noun} xmlns="${NAMESPACE}"${release}`,
    area('ApplicationArea', { sender: 'twinyard', createdMillis: Date.now(), id: randomUUID() }),
    element('DataArea', element(verb, within), parts),
  );
  return `<?xml version="1.0" encoding="UTF-8"?>\n${xml}\n`;
}

export function criteria(
  original: Original | undefined,
  outcomes: readonly Outcome[],
): (Xml | undefined)[] {
  return [
    original && area('OriginalApplicationArea', original),
    ...outcomes.map(({ id, state, refusal }) =>
      element(
        'ResponseCriteria',
        field(`ResponseExpression actionCode="${refusal ? 'Rejected' : 'Accepted'}"`, id),
        element(
          'ChangeStatus',
          field('Code', state && JOB_STATES[state]),
          field('Description', refusal?.cause),
          field('ReasonCode', refusal?.reason),
        ),
      ),
    ),
  ];
}

/** The answer to a verb that has none of its own, and to what cannot be understood. */
export function confirmation(
  original: Original | undefined,
  outcomes: readonly Outcome[],
  note?: string,
): string {
  const notes = [note, ...outcomes.map(({ refusal }) => refusal?.cause)];
  const bod = element(
    'BOD',
    notes.map((each) => field('Description', each)),
  );
  return message('Confirm', 'BOD', criteria(original, outcomes), [bod]);
}

/** A job list or a schedule with no more than its orders' IDs, and what else the schema insists on. */
export function outline(noun: string, id: string, orders: readonly string[]): Xml {
  const some = orders.length > 0 ? orders : [''];
  const named = (name: string, each: string, ...more: Xml[]): Xml =>
    element(name, field('ID', each), more);
  if (noun === 'JobList') return named(noun, id, ...orders.map((each) => named('JobOrder', each)));
  const blanks = ['ProcessSegmentID', 'OperationsDefinitionID', 'OperationsSegmentID'].map((name) =>
    element(name),
  );
  const requests = some.map((each) =>
    noun === 'WorkSchedule'
      ? named('WorkRequest', each, named('JobOrder', each))
      : named('OperationsRequest', each, named('SegmentRequirement', each, ...blanks)),
  );
  return element(noun, field('ID', id), requests);
}

/** By noun: how it shows these jobs, of which there is at least one. */
export const SHOWN: Readonly<Record<string, (jobs: readonly Job[]) => Xml[]>> = {
  JobList: (jobs) =>
    bySchedule(jobs).map(([id, own]) => element('JobList', field('ID', id), own.map(jobOrder))),
  JobResponse: (jobs) => jobs.map(jobResponse),
  JobResponseList: (jobs) =>
    bySchedule(jobs).map(([id, own]) =>
      element('JobResponseList', field('ID', id), own.map(jobResponse)),
    ),
  WorkPerformance: (jobs) =>
    bySchedule(jobs).map(([id, own]) =>
      element(
        'WorkPerformance',
        [field('ID', id), field('WorkScheduleID', id)],
        [...group(own, ({ order }) => order.source?.request ?? order.id)].map(([request, parts]) =>
          element(
            'WorkResponse',
            field('ID', request),
            field('WorkRequestID', request),
            parts.map(jobResponse),
          ),
        ),
      ),
    ),
  OperationsPerformance: (jobs) =>
    bySchedule(jobs).map(([id, own]) =>
      element(
        'OperationsPerformance',
        field('ID', id),
        field('OperationsScheduleID', id),
        own.map(operationsResponse),
      ),
    ),
};

function bySchedule(jobs: readonly Job[]): [string, Job[]][] {
  return [...group(jobs, ({ order }) => order.source?.schedule || 'twinyard')];
}

function jobOrder({ order, state }: Job): Xml {
  return element(
    'JobOrder',
    field('ID', order.id),
    field('Description', order.description || undefined),
    times('', order.startMillis, order.endMillis),
    field('WorkMasterID', order.workMaster || undefined),
    field('Priority', order.priority),
    field('DispatchStatus', JOB_STATES[state]),
    order.parameters.map(({ id, value }) =>
      element('JobOrderParameter', field('ID', id), element('Value', field('ValueString', value))),
    ),
    materials('MaterialRequirement', order.materials),
  );
}

function jobResponse({ order, state, startedMillis, endedMillis, steps, actuals }: Job): Xml {
  return element(
    'JobResponse',
    field('ID', order.id),
    times('', startedMillis, endedMillis),
    field('JobOrderID', order.id),
    field('JobState', JOB_STATES[state]),
    steps.map(equipment),
    materials('MaterialActual', actuals),
  );
}

/** The order is one segment, and its operations are that one's children. */
function operationsResponse({
  order,
  state,
  startedMillis,
  endedMillis,
  steps,
  actuals,
}: Job): Xml {
  const operations = steps.map((step) =>
    element(
      'SegmentResponseChild',
      field('ID', step.id),
      times('Actual', step.startMillis, step.endMillis),
      equipment(step),
    ),
  );
  return element(
    'OperationsResponse',
    field('ID', order.id),
    times('', startedMillis, endedMillis),
    field('OperationsRequestID', order.id),
    field('ResponseState', JOB_STATES[state]),
    element(
      'SegmentResponse',
      field('ID', order.id),
      times('Actual', startedMillis, endedMillis),
      materials('MaterialActual', actuals),
      operations,
    ),
  );
}

function equipment(step: Job['steps'][number]): Xml {
  return element('EquipmentActual', field('ID', step.id), field('EquipmentID', step.equipment));
}

function materials(name: string, list: readonly JobMaterial[]): Xml[] {
  return list.map(({ definition, lot, use, quantity, unit }, index) =>
    element(
      name,
      field('ID', index + 1),
      field('MaterialDefinitionID', definition),
      field('MaterialLotID', lot || undefined),
      field('MaterialUse', USES.includes(use) ? use : use === '' ? undefined : 'Other'),
      quantity !== undefined &&
        element(
          'Quantity',
          field('QuantityString', quantity),
          field('DataType', 'decimal'),
          field('UnitOfMeasure', unit || undefined),
        ),
    ),
  );
}

function times(prefix: string, startMillis?: number, endMillis?: number): (Xml | undefined)[] {
  return [
    field(`${prefix}StartTime`, dateOf(startMillis)),
    field(`${prefix}EndTime`, dateOf(endMillis)),
  ];
}

function area(name: string, { sender, createdMillis, id }: Original): Xml {
  return element(
    name,
    sender !== '' && element('Sender', field('LogicalID', sender)),
    field('CreationDateTime', dateOf(createdMillis)),
    field('BODID', id || undefined),
  );
}

function dateOf(millis: number | undefined): string | undefined {
  return millis === undefined ? undefined : new Date(millis).toISOString();
}
