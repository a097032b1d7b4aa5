/** Where racks enter and leave: the yard, the receiving doors and the shipping doors. */
import { HUB, slotCount } from '../../proto/hub-geometry.ts';
import type { ShipRack, UnloadRack } from '../../proto/twinyard/v1/hub.ts';
import { changeLevel, refuse } from '../index.ts';
import type { InboundRack } from './config.ts';
import { freePlace, restingRack } from './interlocks.ts';
import {
  createHolder,
  manifestOf,
  totesIn,
  type HubSimulation,
  type HubState,
  type Place,
  type Rack,
} from './state.ts';

interface DoorTask<Type> {
  readonly type: Type;
  readonly rack: Rack;
  readonly door: Place;
  readonly startMicros: number;
}

export type DoorEvent = DoorTask<'unloaded'> | DoorTask<'loaded'>;

/** Tells the hub controller that no rack is to come, unless an MES may yet announce one. */
export function endArrivals(state: HubState, _: unknown, simulation: HubSimulation): void {
  if (!state.isFedByMes) simulation.emit(HUB, { type: 'ArrivalsEnded' });
}

export function arrive(
  state: HubState,
  { id, totes }: InboundRack,
  simulation: HubSimulation,
): void {
  const { slots, claims } = createHolder(slotCount(state.config.layout.rack), totes);
  const rack = { id, slots, claims, label: null, place: null, claimedBy: null };
  state.yard.set(id, rack);
  changeLevel(state.totesInHub, totes.length, simulation.nowMicros);
  simulation.emit(HUB, { type: 'RackArrived', rack: id, manifest: manifestOf(state, rack) });
}

export function unloadRack(state: HubState, command: UnloadRack, simulation: HubSimulation): void {
  const rack = state.yard.get(command.rack) ?? refuse(`rack ${command.rack} is not in the yard`);
  const door = freePlace(state, command.door);
  if (door.use !== 'receiving') refuse(`${door.id} is not a receiving door`);

  state.yard.delete(rack.id);
  state.racks.set(rack.id, rack);
  rack.claimedBy = door.id;
  door.awaits = rack.id;
  const startMicros = simulation.nowMicros;
  simulation.schedule(state.config.unloadMicros, { type: 'unloaded', rack, door, startMicros });
}

export function finishUnloading(
  _: HubState,
  { rack, door, startMicros }: DoorTask<'unloaded'>,
  simulation: HubSimulation,
): void {
  door.awaits = null;
  door.rack = rack;
  rack.place = door;
  rack.claimedBy = null;
  simulation.completeTask({ resource: door.id, kind: 'unload', subject: rack.id, startMicros });
  simulation.emit(HUB, { type: 'RackUnloaded', rack: rack.id, door: door.id });
}

export function shipRack(state: HubState, command: ShipRack, simulation: HubSimulation): void {
  const rack = restingRack(state, command.rack);
  const door = rack.place;
  if (door.use !== 'shipping') refuse(`rack ${rack.id} is at ${door.id}, not at a shipping door`);
  if (rack.label === null) refuse(`rack ${rack.id} has no destination`);

  rack.claimedBy = door.id;
  const startMicros = simulation.nowMicros;
  simulation.schedule(state.config.loadMicros, { type: 'loaded', rack, door, startMicros });
}

export function finishLoading(
  state: HubState,
  { rack, door, startMicros }: DoorTask<'loaded'>,
  simulation: HubSimulation,
): void {
  const totes = totesIn(rack).map((tote) => tote.id);
  door.rack = null;
  state.racks.delete(rack.id);
  state.shippedRacks++;
  for (const tote of totes) state.shippedMicros.set(tote, simulation.nowMicros);
  changeLevel(state.totesInHub, -totes.length, simulation.nowMicros);
  simulation.completeTask({ resource: door.id, kind: 'load', subject: rack.id, startMicros });
  simulation.emit(HUB, {
    type: 'RackShipped',
    rack: rack.id,
    door: door.id,
    destination: rack.label!,
    totes,
  });
}
