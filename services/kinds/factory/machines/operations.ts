/** The operations that are on real machines, as job orders for those. */
import type { OperationEvent } from '../../../../plant/factory/operations.ts';
import type { MachineNews } from '../../../../plant/factory/real-machines.ts';
import { afterWorking } from '../../../../plant/factory/rota.ts';
import type { FactoryState } from '../../../../plant/factory/state.ts';
import { plannedWorkLeft } from '../../../../plant/factory/stretches.ts';
import { toSeconds } from '../../../../proto/time.ts';
import { orderNamed, type JobOrder } from '../../../mes/job.ts';
import { PLANNED_SECONDS } from './simulated-machine.ts';

export interface WantedOperation {
  readonly machine: string;
  readonly order: JobOrder;
  /** The fields that identify the operation in a report to the plant. */
  readonly about: Omit<MachineNews, 'status'>;
}

/**
 * Returns the operations that should now be on machines, keyed by job order ID. An ID begins with
 * `prefix`, and is the same after the twin restarts.
 */
export function wantedIn(
  state: FactoryState,
  nowMicros: number,
  prefix: string,
): Map<string, WantedOperation> {
  const operations = [...state.resources.values()]
    .flatMap(({ isSupplier, machines }) => (isSupplier ? [] : machines))
    .flatMap(({ operation }) => operation ?? []);
  return new Map(
    operations
      .map((each) => wantedOf(each, nowMicros, prefix))
      .map((each) => [each.order.id, each]),
  );
}

export function operationOrder(
  id: string,
  article: string,
  quantity: number,
  seconds: number,
): JobOrder {
  return {
    ...orderNamed(id),
    workMaster: article,
    materials: [{ definition: article, lot: '', use: 'Produced', quantity, unit: '' }],
    parameters: [{ id: PLANNED_SECONDS, value: String(seconds) }],
  };
}

function wantedOf(operation: OperationEvent, nowMicros: number, prefix: string): WantedOperation {
  const { job, machine, resource, task } = operation;
  const { id, article, quantity, progress } = job.order;
  const { startMicros } = task;
  const endMicros = afterWorking(resource.rota, nowMicros, plannedWorkLeft(operation, nowMicros));
  const items = quantity - (progress?.step === job.step ? progress.itemsDone : 0);
  const name = `${prefix}${id.slice(0, 150)}/${task.operation}/${startMicros}`;
  const order = operationOrder(name, article, items, toSeconds(endMicros - nowMicros));
  const more = [
    { id: 'Order', value: id },
    { id: 'Operation', value: String(task.operation) },
  ];
  return {
    machine: machine.name,
    order: { ...order, parameters: [...more, ...order.parameters] },
    about: { type: 'machineReported', order: id, step: job.step, startMicros },
  };
}
