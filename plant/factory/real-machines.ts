/** Where machines are real, the plant keeps orders, stock and shifts, and hears how operations go. */
import { DISPATCHER } from '../../proto/factory-rules.ts';
import { halt } from './job-orders.ts';
import { finish } from './operations.ts';
import type { FactorySimulation, FactoryState } from './state.ts';
import { enter, leave, operationOf } from './stretches.ts';

export interface MachineNews {
  readonly type: 'machineReported';
  readonly order: string;
  /** Of the operation, which tells it from the order's others. */
  readonly step: number;
  readonly startMicros: number;
  readonly status: 'worked' | 'interrupted' | 'ended' | 'aborted';
}

/** To hear the same twice changes nothing. */
export function hearMachine(
  state: FactoryState,
  news: MachineNews,
  simulation: FactorySimulation,
): void {
  const { nowMicros } = simulation;
  const { status } = news;
  const job = state.openJobs.get(news.order);
  const operation = job?.step === news.step ? operationOf(job) : undefined;
  if (operation?.task.startMicros !== news.startMicros || job!.doing === status) return;
  if (status === 'aborted') return halt(state, news, simulation);

  const machine = { resource: operation.resource.id, machine: operation.machine.number };
  if (job!.doing === 'interrupted') {
    simulation.emit(DISPATCHER, { type: 'MachineRepaired', ...machine });
  }
  leave(state, operation, nowMicros);
  if (status === 'ended') return finish(state, operation, simulation);
  enter(operation, status, nowMicros);
  if (status === 'interrupted') simulation.emit(DISPATCHER, { type: 'MachineFailed', ...machine });
}
