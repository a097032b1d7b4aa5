/** The hub's whole observable state, for a controller that has lost track. */
import { HUB } from '../../proto/hub-geometry.ts';
import type {
  CellReport,
  HubReport,
  LooseTote,
  RackState,
  ReportState,
  VehicleState,
} from '../../proto/twinyard/v1/hub.ts';
import { arrivalsLeft, refuse } from '../index.ts';
import {
  listingOf,
  manifestOf,
  type Bay,
  type Fleet,
  type HubSimulation,
  type HubState,
  type Rack,
} from './state.ts';

export function reportState(
  state: HubState,
  { cell, request }: ReportState,
  simulation: HubSimulation,
): void {
  if (cell === '') simulation.emit(HUB, hubReport(state, request));
  else simulation.emit(cell, cellReport(state, cell, request));
}

export function hubReport(state: HubState, request = 0): HubReport {
  return {
    type: 'HubReport',
    request,
    arrivalsEnded: !state.isFedByMes && arrivalsLeft(state.inbound) === 0,
    racks: [...state.yard.values(), ...state.racks.values()].map((rack) => rackState(state, rack)),
    looseTotes: looseTotes(state, [...state.bays]),
    rackMovers: vehicleStates(state.rackMovers),
    toteBots: vehicleStates(state.toteBots),
  };
}

function cellReport(state: HubState, cell: string, request: number): CellReport {
  const robot = state.robots.get(cell) ?? refuse(`there is no cell ${cell}`);
  const bays = [...state.bays].filter(([, bay]) => bay.cell === cell);
  const racks = bays.flatMap(([, bay]) => (bay.use === 'position' && bay.place.rack) || []);
  return {
    type: 'CellReport',
    request,
    racks: racks.map((rack) => rackState(state, rack)),
    looseTotes: looseTotes(state, bays).filter(({ at }) => at),
    robotBerth: robot.pose.berth,
    robotSlot: robot.pose.slot,
    isMoving: robot.busy.value > 0,
  };
}

function rackState(state: HubState, rack: Rack): RackState {
  const handler = rack.claimedBy ?? '';
  return {
    id: rack.id,
    destination: rack.label ?? '',
    place: rack.place?.id ?? '',
    handler,
    to: state.rackMovers.vehicles.get(handler)?.trip?.to.id ?? handler,
    manifest: manifestOf(state, rack),
  };
}

/** Lists the totes on the shelves among these bays, and then all totes that are on bots. */
function looseTotes(state: HubState, bays: readonly [string, Bay][]): LooseTote[] {
  const shelved = bays.flatMap(([place, bay]) =>
    (bay.use === 'position' ? [] : bay.shelf.slots).flatMap((tote, slot) =>
      tote ? { tote: listingOf(state, tote), at: { place, slot } } : [],
    ),
  );
  const totes = new Map<string, LooseTote>(shelved.map((loose) => [loose.tote.id, loose]));
  for (const { trip } of state.toteBots.vehicles.values()) {
    if (!trip) continue;
    const tote = listingOf(state, trip.tote);
    totes.set(tote.id, { tote, ...totes.get(tote.id), bot: trip.bot.id, to: trip.to.spot });
  }
  return [...totes.values()];
}

function vehicleStates({ vehicles }: Fleet<unknown>): VehicleState[] {
  return [...vehicles.values()].map(({ id, at, trip }) => ({ id, at, isBusy: trip !== null }));
}
