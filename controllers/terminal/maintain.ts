/** The dispatcher's ModelMaintainer. */
import { stopAt } from '../../proto/terminal-geometry.ts';
import type {
  ForkliftState,
  Pallet,
  PalletPlace,
  TerminalReport,
  TruckState,
} from '../../proto/twinyard/v1/terminal.ts';
import type { ControllerDefinition } from '../core/define-controller.ts';
import { promise } from './jobs.ts';
import {
  createModel,
  remove,
  type DispatcherTypes,
  type Dock,
  type Forklift,
  type Place,
  type TerminalModel,
  type Truck,
} from './model.ts';

export const maintain: ControllerDefinition<DispatcherTypes>['maintain'] = {
  TruckArrived(model, { truck }, nowMicros) {
    const { relation } = admit(model, truck, nowMicros);
    if (relation) relation[truck.isCalled ? 'called' : 'planned']--;
  },

  InboundEnded(model) {
    model.inboundEnded = true;
    for (const dock of model.docks.values()) model.changedDocks.add(dock);
  },

  TruckDocked(model, { truck: id }, nowMicros) {
    const truck = model.trucks.get(id)!;
    Object.assign(truck, { isOpen: true, sinceMicros: nowMicros });
    model.changedDocks.add(truck.dock!);
  },

  TruckDue(model, { truck: id }) {
    const truck = model.trucks.get(id)!;
    truck.isDue = true;
    model.changedDocks.add(truck.relation!.dock);
  },

  TruckLeft(model, { truck: id }) {
    const { dock } = model.trucks.get(id)!;
    model.trucks.delete(id);
    if (!dock) return;
    dock.truck = null;
    model.changedDocks.add(dock);
    if (dock.layout.isUnloading) model.freeDoors.push(dock);
  },

  TruckParked(model, { truck: id }) {
    const truck = model.trucks.get(id)!;
    const dock = truck.dock!;
    dock.truck = truck.dock = null;
    truck.relation!.waiting.unshift(truck);
    model.changedDocks.add(dock);
  },

  PalletLifted(model, { forklift }, nowMicros) {
    const { from } = model.forklifts.get(forklift)!.carriage!;
    if (from.isInTruck) leaveTruck(from.dock.truck!, nowMicros);
    else from.dock.taken--;
    model.changedDocks.add(from.dock);
  },

  PalletPlaced(model, { forklift: id, charge }, nowMicros) {
    const forklift = model.forklifts.get(id)!;
    const { pallet, to } = forklift.carriage!;
    if (to.isInTruck) leaveTruck(to.dock.truck!, nowMicros);
    else store(model, to.dock, pallet, nowMicros);
    forklift.carriage = null;
    forklift.stop = stopAt(to.dock.layout, to.isInTruck);
    model.freeWorkers++;
    model.changedDocks.add(to.dock);
    park(model, forklift, charge);
  },

  ForkliftPlugged(model) {
    model.freeWorkers++;
  },

  ForkliftCharged(model, { forklift: id }) {
    const forklift = model.forklifts.get(id)!;
    forklift.station!.free++;
    forklift.stop = forklift.station!.layout.stop;
    forklift.station = null;
    park(model, forklift, 1);
  },

  TerminalReport: rebuild,
};

function rebuild(model: TerminalModel, report: TerminalReport, nowMicros: number): void {
  Object.assign(model, createModel(model.setup), { inboundEnded: report.inboundEnded });
  const claimed = new Set(report.forklifts.map(({ carriage }) => carriage?.pallet.id));
  const unclaimed = (pallets: readonly Pallet[]): Pallet[] =>
    pallets.filter(({ id }) => !claimed.has(id));

  for (const state of report.trucks) {
    const truck = admit(model, { ...state, pallets: unclaimed(state.pallets) }, nowMicros);
    if (state.phase === 'waiting') continue;
    remove(truck.relation?.waiting ?? model.inboundQueue, truck);
    truck.isOpen = state.phase === 'docked';
    truck.dock = model.docks.get(state.dock) ?? null;
    if (truck.dock) truck.dock.truck = truck;
  }
  for (const { destination, isCalled } of report.expectedTrucks) {
    model.relations.get(destination)![isCalled ? 'called' : 'planned']++;
  }
  for (const area of report.areas) {
    const dock = model.docks.get(area.dock)!;
    dock.taken = area.pallets.length;
    for (const pallet of unclaimed(area.pallets)) {
      expect(model, pallet);
      store(model, dock, pallet, nowMicros);
    }
  }
  for (const state of report.forklifts) enlist(model, state);
  for (const dock of model.docks.values()) model.changedDocks.add(dock);
  model.freeDoors.push(...model.unloadingDocks.filter(({ truck }) => !truck));
}

function enlist(
  model: TerminalModel,
  { id, stop, charge, carriage, station, isPlugged }: ForkliftState,
): void {
  const forklift: Forklift = {
    id,
    stop,
    charge,
    carriage: null,
    station: model.stations.find(({ layout }) => layout.id === station) ?? null,
  };
  model.forklifts.set(id, forklift);
  if (forklift.station) {
    forklift.station.free--;
    if (!isPlugged) model.freeWorkers--;
  } else if (carriage) {
    const placeOf = ({ dock, isInTruck }: PalletPlace): Place => ({
      dock: model.docks.get(dock)!,
      isInTruck,
    });
    const { pallet, from, to, isLifted } = carriage;
    promise(model, forklift, { pallet, from: placeOf(from), to: placeOf(to) }, isLifted);
    if (!to.isInTruck) expect(model, pallet);
  } else {
    park(model, forklift, charge);
  }
}

/** Adds a truck to the model, as waiting in the yard. */
function admit(model: TerminalModel, state: TruckState, nowMicros: number): Truck {
  const { id, capacity, pallets, isCalled, departureMicros, isDue } = state;
  const relation = model.relations.get(state.destination) ?? null;
  const truck: Truck = {
    id,
    relation,
    pallets: relation ? [] : [...pallets],
    room: capacity - pallets.length,
    capacity,
    departureMicros: departureMicros ?? Infinity,
    isCalled,
    isDue,
    dock: null,
    isOpen: false,
    isWorked: false,
    sinceMicros: nowMicros,
  };
  model.trucks.set(id, truck);
  (relation?.waiting ?? model.inboundQueue).push(truck);
  if (relation) model.changedDocks.add(relation.dock);
  for (const pallet of truck.pallets) expect(model, pallet);
  return truck;
}

function expect(model: TerminalModel, { destination }: Pallet): void {
  const relation = model.relations.get(destination)!;
  relation.coming++;
  model.backlog++;
  model.changedDocks.add(relation.dock);
}

function store(
  model: TerminalModel,
  dock: Dock,
  { id, destination }: Pallet,
  sinceMicros: number,
): void {
  const relation = model.relations.get(destination)!;
  dock.stored.push({ id, destination, sinceMicros });
  if (relation.dock !== dock) return;
  relation.coming--;
  relation.staged++;
}

function leaveTruck(truck: Truck, nowMicros: number): void {
  truck.isWorked = false;
  truck.sinceMicros = nowMicros;
}

function park(model: TerminalModel, forklift: Forklift, charge: number): void {
  forklift.charge = charge;
  (charge < model.setup.settings.chargeBelow ? model.flat : model.ready).push(forklift);
}
