/** Trucks arrive, wait in the yard, back up to a door and leave. */
import { DISPATCHER } from '../../proto/terminal-geometry.ts';
import type {
  CallTruck,
  DockTruck,
  ParkTruck,
  SendTruck,
} from '../../proto/twinyard/v1/terminal.ts';
import { changeLevel, drawMicros, refuse, type Level } from '../index.ts';
import { palletIdsOf, type PlannedTruck } from './config.ts';
import { depart } from './departures.ts';
import { truckState } from './report.ts';
import {
  createTruck,
  isInbound,
  type Dock,
  type TerminalSimulation,
  type TerminalState,
  type Truck,
} from './state.ts';

interface OfTruck<Type> {
  readonly type: Type;
  readonly truck: Truck;
}

export type TruckEvent =
  OfTruck<'calledArrival'> | OfTruck<'due'> | OfTruck<'docked'> | OfTruck<'left'>;

export function arrive(
  state: TerminalState,
  plan: PlannedTruck,
  simulation: TerminalSimulation,
): void {
  const { nowMicros } = simulation;
  const truck = createTruck(plan, false);
  for (const shipment of plan.shipments) {
    const consignment = {
      shipment,
      arrivalMicros: nowMicros,
      palletsLeft: shipment.pallets,
      deliveredMicros: null,
      lastTruck: '',
    };
    state.consignments.push(consignment);
    for (const id of palletIdsOf(shipment)) {
      const pallet = { id, consignment, holder: truck, claimedBy: null };
      truck.pallets.push(pallet);
      state.pallets.set(id, pallet);
    }
  }
  changeLevel(state.levels.pallets, truck.pallets.length, nowMicros);
  enterYard(state, { truck }, simulation);
  if (plan.departureMicros !== undefined) {
    simulation.schedule(plan.departureMicros - nowMicros, { type: 'due', truck });
  }
  if (isInbound(plan) && --state.inboundToCome === 0) {
    simulation.emit(DISPATCHER, { type: 'InboundEnded' });
  }
}

export function enterYard(
  state: TerminalState,
  { truck }: { truck: Truck },
  simulation: TerminalSimulation,
): void {
  // Set anew, so that the trucks stay in order of arrival.
  state.trucks.delete(truck.plan.id);
  state.trucks.set(truck.plan.id, truck);
  truck.phase = 'waiting';
  truck.sinceMicros = simulation.nowMicros;
  changeLevel(state.levels.waitingTrucks, 1, simulation.nowMicros);
  simulation.emit(DISPATCHER, { type: 'TruckArrived', truck: truckState(truck) });
}

export function fallDue(
  state: TerminalState,
  { truck }: OfTruck<'due'>,
  simulation: TerminalSimulation,
): void {
  truck.isDue = true;
  if (state.trucks.has(truck.plan.id)) {
    simulation.emit(DISPATCHER, { type: 'TruckDue', truck: truck.plan.id });
  }
}

/** The names of called trucks. No truck of the timetable may have such a name. */
export const CALLED_TRUCK = /^called-\d+$/;

export function callTruck(
  state: TerminalState,
  { destination }: CallTruck,
  simulation: TerminalSimulation,
): void {
  if (destination === '') refuse('a truck needs a destination');
  const { callTime, layout } = state.config;
  const micros = drawMicros(callTime, () => simulation.random(destination, 'call'));
  const [id, arrivalMicros] = [`called-${++state.calls}`, simulation.nowMicros + micros];
  const truck = createTruck(
    { id, arrivalMicros, destination, capacity: layout.truckCapacity, shipments: [] },
    true,
  );
  state.trucks.set(id, truck);
  simulation.schedule(micros, { type: 'calledArrival', truck });
}

export function dockTruck(
  state: TerminalState,
  command: DockTruck,
  simulation: TerminalSimulation,
): void {
  const { nowMicros } = simulation;
  const truck = truckNamed(state, command.truck);
  const dock = dockNamed(state, command.dock);
  if (truck.phase !== 'waiting') refuse(`truck ${command.truck} is not in the yard`);
  if (dock.truck) refuse(`truck ${dock.truck.plan.id} is at ${command.dock}`);
  if (dock.layout.isUnloading !== isInbound(truck.plan)) {
    refuse(`${command.dock} is only for ${dock.layout.isUnloading ? 'unloading' : 'loading'}`);
  }

  if (isInbound(truck.plan)) {
    state.totals.dockedInbound++;
    state.totals.inboundWaitMicros += nowMicros - truck.sinceMicros;
  }
  Object.assign(truck, { phase: 'docking', dock, sinceMicros: nowMicros });
  dock.truck = truck;
  changeLevel(state.levels.waitingTrucks, -1, nowMicros);
  changeLevel(doorsLike(state, dock), 1, nowMicros);
  const micros = drawMicros(state.config.dockTime, () => simulation.random(command.dock, 'dock'));
  simulation.schedule(micros, { type: 'docked', truck });
}

export function finishDocking(
  _: TerminalState,
  { truck }: OfTruck<'docked'>,
  simulation: TerminalSimulation,
): void {
  truck.phase = 'docked';
  simulation.emit(DISPATCHER, { type: 'TruckDocked', truck: truck.plan.id });
}

export function sendTruck(
  state: TerminalState,
  { truck: id }: SendTruck,
  simulation: TerminalSimulation,
): void {
  const truck = truckNamed(state, id);
  if (isInbound(truck.plan) && truck.pallets.length > 0) refuse(`truck ${id} is not empty`);
  if (truck.phase !== 'waiting') return pullOut(state, truck, 'leaving', simulation);
  truck.phase = 'leaving';
  changeLevel(state.levels.waitingTrucks, -1, simulation.nowMicros);
  simulation.schedule(0, { type: 'left', truck });
}

export function parkTruck(
  state: TerminalState,
  { truck }: ParkTruck,
  simulation: TerminalSimulation,
): void {
  pullOut(state, truckNamed(state, truck), 'parking', simulation);
}

export function leave(
  state: TerminalState,
  { truck }: OfTruck<'left'>,
  simulation: TerminalSimulation,
): void {
  const { nowMicros } = simulation;
  const { plan, dock, sinceMicros: startMicros } = truck;
  if (dock) {
    dock.truck = truck.dock = null;
    changeLevel(doorsLike(state, dock), -1, nowMicros);
    const kind = isInbound(plan) ? 'inbound' : 'outbound';
    simulation.completeTask({ resource: dock.layout.id, kind, subject: plan.id, startMicros });
  }
  if (truck.phase === 'parking') {
    Object.assign(truck, { phase: 'waiting', sinceMicros: nowMicros });
    changeLevel(state.levels.waitingTrucks, 1, nowMicros);
    return simulation.emit(DISPATCHER, { type: 'TruckParked', truck: plan.id });
  }
  state.trucks.delete(plan.id);
  depart(state, truck, nowMicros);
  simulation.emit(DISPATCHER, { type: 'TruckLeft', truck: plan.id });
}

function pullOut(
  { config }: TerminalState,
  truck: Truck,
  phase: 'leaving' | 'parking',
  simulation: TerminalSimulation,
): void {
  assertOpen(truck);
  const { dock } = truck;
  truck.phase = phase;
  simulation.schedule(
    drawMicros(config.undockTime, () => simulation.random(dock!.layout.id, 'undock')),
    { type: 'left', truck },
  );
}

export function dockNamed({ docks }: TerminalState, id: string): Dock {
  return docks.get(id) ?? refuse(`there is no dock ${id}`);
}

/** Refuses unless the truck is at its door, and no forklift is in it or on its way there. */
export function assertOpen({ plan, phase, claimedBy }: Truck): void {
  if (phase !== 'docked') refuse(`truck ${plan.id} is ${phase}`);
  if (claimedBy !== null) refuse(`${claimedBy} is working on truck ${plan.id}`);
}

function truckNamed({ trucks }: TerminalState, id: string): Truck {
  return trucks.get(id) ?? refuse(`truck ${id} is not here`);
}

function doorsLike({ levels }: TerminalState, { layout }: Dock): Level {
  return layout.isUnloading ? levels.unloadingDoors : levels.loadingDoors;
}
