/** The dispatcher's ModelMaintainer. */
import { roundAmount } from '../../../proto/factory-rules.ts';
import type { ControllerDefinition } from '../../core/define-controller.ts';
import { whileInStep } from '../../core/while-in-step.ts';
import { claimComponents, meetClaims } from './materials.ts';
import type { DispatcherModel, DispatcherTypes } from './model.ts';
import { enqueue, openOrder, workMicros } from './queues.ts';
import { resynchronise } from './resynchronise.ts';

type Maintainers = ControllerDefinition<DispatcherTypes>['maintain'];

const news: Maintainers = {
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
    model.refusal = null;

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

  Refused(model, { command, reason }) {
    const text = `${command.type}: ${reason}`;
    model.refusal = { text, times: model.refusal?.text === text ? model.refusal.times + 1 : 1 };
    loseTrack(model);
  },

  // The order may hold claims, places in queues and in the sequence. A report undoes them all.
  OrderCancelled: loseTrack,
  Restarted: loseTrack,
};

export const maintain: Maintainers = {
  ...whileInStep(news),
  FactoryReport(model, report) {
    if (report.request === model.request) resynchronise(model, report);
  },
};

function loseTrack(model: DispatcherModel): void {
  model.inStep = false;
}
