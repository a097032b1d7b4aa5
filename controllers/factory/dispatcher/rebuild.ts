/** Builds the dispatcher's model anew from the plant's report. */
import { roundAmount } from '../../../proto/factory-rules.ts';
import type { FactoryReport, ResourceState } from '../../../proto/twinyard/v1/factory.ts';
import { claimComponents } from './materials.ts';
import { createModel, type DispatcherModel } from './model.ts';
import { enqueue, openOrder, tickOff } from './queues.ts';

export function rebuild(model: DispatcherModel, report: FactoryReport): void {
  Object.assign(model, createModel(model.setup));

  for (const resource of report.resources) updateStation(model, resource);
  for (const { article, onHand, expected, bought } of report.stocks) {
    const position = roundAmount(onHand + expected);
    Object.assign(model.materials.get(article)!, { free: onHand, position, bought });
  }
  for (const order of report.closedOrders) tickOffUntil(model, order, Infinity);

  const started = new Set(
    report.resources.flatMap(({ machines }) => machines.map(({ order }) => order)),
  );
  for (const { order, step, isReleased, sinceMicros } of report.orders) {
    const open = openOrder(model, order, step);
    const isStarted = started.has(order.id);
    tickOffUntil(model, order.id, isStarted ? step + 1 : step);
    if (isReleased) model.ordersOnFloor++;
    else claimComponents(model, open);
    if (isReleased && !isStarted) enqueue(model, open, sinceMicros);
  }
}

function updateStation(model: DispatcherModel, { id, onShift, machines }: ResourceState): void {
  const station = model.stations.get(id)!;
  const setups = machines.map(({ setup }) => setup || null);
  const idleMachines = machines.flatMap(({ order }, number) => (order === '' ? number : []));
  if (station.isSupplier && idleMachines.length === 0) idleMachines.push(setups.push(null) - 1);
  Object.assign(station, { onShift, setups, idleMachines });
  if (!onShift) model.stationsOnShift--;
  model.machinesDown += machines.filter(({ isDown }) => isDown).length;
}

function tickOffUntil(model: DispatcherModel, order: string, end: number): void {
  const steps = Math.min(end, model.scheduled.get(order)?.length ?? 0);
  for (let step = 0; step < steps; step++) tickOff(model, order, step);
}
