/**
 * Job orders and what has come of them, as B2MML's nouns. The order of elements is that of MESA's
 * schemas.
 */
import { group } from 'd3-array';
import type { JobMaterial } from '../../../proto/twinyard/v1/job_order.ts';
import type { Job } from '../job.ts';
import { dateOf, JOB_STATES } from './write.ts';
import { element, field, type Xml } from './xml.ts';

const USES = ['Consumable', 'Consumed', 'Produced', 'Material Consumed', 'Material Produced'];

/** For each noun that a Get may ask for, a function that renders one or more jobs as that noun. */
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

/** Renders a job as an `OperationsResponse` with one segment, whose children are its steps. */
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
