/**
 * Builds the hub's model anew from the plant's report. The cells have been halted, so no tote is
 * booked and no robot moves. Vehicles go on with what they were told.
 */
import type { HubReport, RackState, VehicleState } from '../../../proto/twinyard/v1/hub.ts';
import type { Turn } from '../../core/define-controller.ts';
import { openCell } from './cells.ts';
import {
  createModel,
  type HubModel,
  type HubTypes,
  type IdleVehicle,
  type Place,
  type Stack,
} from './model.ts';
import { poolOf, remove, type Pool } from './pool.ts';
import { assign, createStack, positionAt, settle } from './stacks.ts';
import { addStray } from './strays.ts';
import { addToYard, admit, destinationNamed, rest } from './strip-racks.ts';

export function rebuild(model: HubModel, report: HubReport, nowMicros: number): void {
  Object.assign(model, createModel(model.setup), {
    request: model.request,
    arrivalsEnded: report.arrivalsEnded,
    idleMovers: idleAmong(report.rackMovers),
    idleBots: idleAmong(report.toteBots),
  });
  for (const rack of report.racks) {
    const [place, to] = [rack.place, rack.to].map((id) => model.places.get(id));
    for (const taken of new Set([place, to])) if (taken) occupy(model, taken);
    if (rack.destination === '') placeStripRack(model, rack, place, to, nowMicros);
    else placeStack(model, rack, place, to);
  }
  for (const tote of report.looseTotes) addStray(model, tote);
}

/** Tells each cell of the stacks that it has. */
export function resume(turn: Turn<HubTypes>): void {
  for (const cell of turn.model.cells) {
    for (const { stack } of cell.stackPositions) {
      if (!stack) continue;
      openCell(turn, cell);
      assign(turn, stack);
    }
  }
}

function idleAmong(vehicles: readonly VehicleState[]): Pool<IdleVehicle> {
  return poolOf(vehicles.filter(({ isBusy }) => !isBusy));
}

function occupy(model: HubModel, place: Place): void {
  if (place.use === 'strip') remove(place.cell!.freeStripPositions, place);
  else if (place.use === 'stack') positionAt(place).occupied = true;
  else if (place.use !== 'store') remove(model.free[place.use], place);
}

function placeStripRack(
  model: HubModel,
  { id, handler, manifest }: RackState,
  place: Place | undefined,
  to: Place | undefined,
  nowMicros: number,
): void {
  if (!place && !to) return addToYard(model, { rack: id, manifest });
  const rack = admit(model, id, manifest);
  rack.waitingSinceMicros = nowMicros;
  if (!to) return rest(model, rack, place!);
  if (to.use === 'receiving') return;
  if (to.use === 'store') model.stripRacks.delete(id);
  model.haulsByMover.set(handler, { load: 'strip', rack, from: place ?? to, to });
}

function placeStack(
  model: HubModel,
  { id, destination, handler, manifest }: RackState,
  place: Place | undefined,
  to: Place | undefined,
): void {
  const isBeingLoaded = to !== undefined && to === place;
  if (isBeingLoaded) return;

  const stack = createStack(model, destinationNamed(model, destination));
  stack.room -= manifest.length;
  for (const { tote } of manifest) {
    const releaseMicros = tote.departureMicros - model.settings.releaseLeadMicros;
    stack.releaseMicros = Math.min(stack.releaseMicros, releaseMicros);
  }
  const home = to ?? place!;
  if (home.use === 'stack') putInPosition(stack, home);
  else if (home.use !== 'buffer') model.stacks.delete(stack.id);

  if (to) model.haulsByMover.set(handler, { load: 'stack', stack, from: place ?? to, to });
  else settle(model, stack, id, home);
}

function putInPosition(stack: Stack, place: Place): void {
  stack.position = positionAt(place);
  stack.position.stack = stack;
  if (stack.room > 0) stack.destination.openStacks.add(stack);
}
