/** The dispatcher's ModelMaintainer. */
import { roundAmount } from '../../../proto/factory-rules.ts';
import type { ControllerDefinition } from '../../core/define-controller.ts';
import { claimComponents, meetClaims } from './materials.ts';
import type { DispatcherTypes } from './model.ts';
import { enqueue, openOrder, workMicros } from './queues.ts';
import { rebuild } from './rebuild.ts';

export const maintain: ControllerDefinition<DispatcherTypes>['maintain'] = {
  OrderReceived(model, { order }, nowMicros) {
    const open = openOrder(model, order, order.progress?.step ?? 0);
    if (!order.progress) return claimComponents(model, open);
    model.ordersOnFloor++;
    enqueue(model, open, nowMicros);
  },

  OperationEnded(model, { order, resource, machine }, nowMicros) {
    const station = model.stations.get(resource)!;
    station.idleMachines.push(machine);
    model.otherStations.push(station);

    const open = model.orders.get(order)!;
    open.remainingWorkMicros -= workMicros(open, open.step++);
    if (open.step < open.steps.length) return enqueue(model, open, nowMicros);
    model.orders.delete(order);
    model.ordersOnFloor--;
  },

  MaterialReceived(model, { article, quantity }) {
    const material = model.materials.get(article)!;
    material.free = roundAmount(material.free + quantity);
    meetClaims(model, material);
  },

  ShiftChanged(model, { resources, onShift }) {
    for (const resource of resources) {
      const station = model.stations.get(resource)!;
      model.stationsOnShift += Number(onShift) - Number(station.onShift);
      station.onShift = onShift;
      if (onShift) model.otherStations.push(station);
    }
  },

  MachineFailed(model) {
    model.machinesDown++;
  },

  MachineRepaired(model) {
    model.machinesDown--;
  },

  FactoryReport: rebuild,
};
