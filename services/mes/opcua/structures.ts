/**
 * The structures of OPC 10031-4, as far as Twinyard reads or writes them, to and from job orders.
 */
import { DataType, type ExtensionObject } from 'node-opcua';
import type { JobMaterial } from '../../../proto/twinyard/v1/job_order.ts';
import { parseQuantity, type Job, type JobOrder } from '../job.ts';
import { STATES, type JobState } from '../statechart.ts';

export const NAMESPACE = 'http://opcfoundation.org/UA/ISA95-JOBCONTROL_V2/';

/** The numeric IDs of the nodes in `NAMESPACE`. */
export const NODES = {
  receiverType: 1002,
  providerType: 1003,
  eventType: 1006,
  state: 3006,
  jobOrder: 3008,
  workMaster: 3007,
  jobResponse: 3013,
  orderAndState: 3015,
} as const;

/** A field that was not set may be absent or null. */
type Maybe<Fields> = { readonly [Key in keyof Fields]?: Fields[Key] | null | undefined };
type Text = Maybe<{ text: string }>;

export type OrderStructure = Maybe<{
  jobOrderID: string;
  description: Text[];
  workMasterID: Maybe<{ ID: string }>[];
  startTime: Date;
  endTime: Date;
  priority: number;
  jobOrderParameters: Maybe<{ ID: string; value: { dataType: DataType; value: unknown } }>[];
  materialRequirements: MaterialStructure[];
}>;

type MaterialStructure = Maybe<{
  materialDefinitionID: string;
  materialLotID: string;
  materialUse: string;
  quantity: string;
  engineeringUnits: { displayName: Text };
}>;

export type StateStructure = Maybe<{
  browsePath: Maybe<{ elements: unknown[] }>;
  stateText: Text;
  stateNumber: number;
}>;

export type OrderAndState = ExtensionObject &
  Maybe<{ jobOrder: OrderStructure; state: StateStructure[] }>;

export function readOrder(given: OrderStructure): JobOrder {
  const [startMillis, endMillis] = [given.startTime, given.endTime].map(millisOf);
  return {
    id: given.jobOrderID ?? '',
    description: given.description?.[0]?.text ?? '',
    workMaster: given.workMasterID?.[0]?.ID ?? '',
    ...(startMillis !== undefined && { startMillis }),
    ...(endMillis !== undefined && { endMillis }),
    priority: given.priority ?? 0,
    materials: (given.materialRequirements ?? []).map((each) => ({
      definition: each.materialDefinitionID ?? '',
      lot: each.materialLotID ?? '',
      use: each.materialUse ?? '',
      ...(each.quantity && { quantity: parseQuantity(each.quantity) }),
      unit: each.engineeringUnits?.displayName.text ?? '',
    })),
    parameters: (given.jobOrderParameters ?? []).map(({ ID, value }) => ({
      id: ID ?? '',
      value: typeof value?.value === 'string' ? value.value : JSON.stringify(value?.value ?? null),
    })),
  };
}

export function orderStructure(order: JobOrder): OrderStructure {
  const { id, description, workMaster, startMillis, endMillis, priority, parameters } = order;
  return {
    jobOrderID: id,
    description: description ? [{ text: description }] : undefined,
    workMasterID: workMaster ? [{ ID: workMaster }] : undefined,
    startTime: dateOf(startMillis),
    endTime: dateOf(endMillis),
    priority: Math.max(-32_768, Math.min(priority, 32_767)),
    jobOrderParameters: parameters.map(({ id, value }) => ({
      ID: id,
      value: { dataType: DataType.String, value },
    })),
    materialRequirements: order.materials.map(materialStructure),
  };
}

export function responseStructure({
  order,
  state,
  startedMillis,
  endedMillis,
  steps,
  actuals,
}: Job): object {
  return {
    jobResponseID: order.id,
    jobOrderID: order.id,
    startTime: dateOf(startedMillis),
    endTime: dateOf(endedMillis),
    jobState: [stateStructure(state)],
    equipmentActuals: steps.map(({ id, equipment }) => ({
      ID: equipment,
      equipmentUse: `Operation ${id}`,
    })),
    materialActuals: actuals.map(materialStructure),
  };
}

export function stateStructure(state: JobState): StateStructure {
  const stateNumber = STATES[state as keyof typeof STATES];
  return { browsePath: { elements: [] }, stateText: { text: state }, stateNumber };
}

/**
 * Returns the top-level state, which is the one without a browse path, or `undefined` if it is not
 * one of the standard's. It goes by number, or by name where a query gives only that.
 */
export function readState(
  states: readonly StateStructure[] | null | undefined,
): JobState | undefined {
  const top = states?.find(({ browsePath }) => !browsePath?.elements?.length);
  const isMeant = ([name, number]: [string, number]): boolean =>
    top?.stateNumber ? number === top.stateNumber : name === top?.stateText?.text;
  return Object.entries(STATES).find(isMeant)?.[0] as JobState | undefined;
}

function materialStructure({
  definition,
  lot,
  use,
  quantity,
  unit,
}: JobMaterial): MaterialStructure {
  return {
    materialDefinitionID: definition,
    materialLotID: lot || undefined,
    materialUse: use || undefined,
    quantity: quantity?.toString(),
    engineeringUnits: unit ? { displayName: { text: unit } } : undefined,
  };
}

/** OPC UA writes a date that is not set as the start of 1601. */
function millisOf(date: Date | null | undefined): number | undefined {
  return date && date.getUTCFullYear() > 1601 ? date.getTime() : undefined;
}

function dateOf(millis: number | undefined): Date | undefined {
  return millis === undefined ? undefined : new Date(millis);
}
