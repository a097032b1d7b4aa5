/** All that can be observed of a hub, and a simulated hub that starts from that. */
import { slotCount } from '../../proto/hub-geometry.ts';
import type {
  HubCensus,
  HubReport,
  LooseTote,
  RackState,
  Tote,
} from '../../proto/twinyard/v1/hub.ts';
import { arrivalsLeft, changeLevel, restartTally, startParts } from '../index.ts';
import type { HubConfig, InboundRack, InboundTote } from './config.ts';
import { shipRack, unloadRack } from './doors.ts';
import { beginTrip, legMicros } from './fleet.ts';
import { emptySlot } from './interlocks.ts';
import { hubParts } from './parts.ts';
import { setOff } from './rack-movers.ts';
import { hubReport } from './report.ts';
import {
  createHolder,
  createState,
  labelOf,
  type Fleet,
  type HubSimulation,
  type HubState,
  type Rack,
  type Vehicle,
} from './state.ts';
import { carryTote } from './tote-bots.ts';

type Totes = ReadonlyMap<string, InboundTote>;

export function hubCensus(state: HubState): HubCensus {
  const known = state.inbound.items.filter(
    ({ isAnnounced }, index) => isAnnounced || index < state.inbound.arrived,
  );
  return {
    report: hubReport(state),
    records: known.map(({ id, arrivalMicros, isAnnounced = false, totes }) => ({
      id,
      arrivalMicros,
      isAnnounced,
      totes: totes.map((tote) => {
        const shippedMicros = state.shippedMicros.get(tote.id);
        const { arrivalMicros, parcels } = tote;
        const record = { tote: labelOf(tote), arrivalMicros, parcels };
        return shippedMicros === undefined ? record : { ...record, shippedMicros };
      }),
    })),
  };
}

/**
 * A vehicle or door begins anew the leg that it is on, and a robot has not begun its move. Throws if
 * the census names what the config does not have. Means over time begin now.
 */
export function restoreHub(
  config: HubConfig,
  census: HubCensus,
  simulation: HubSimulation,
): HubState {
  const [past, future] = inboundOf(config, census, simulation.nowMicros);
  const restored = { ...config, inbound: [...past, ...future] };
  return startParts(hubParts, restored, simulation, (parts) => {
    parts.inbound.arrived = past.length;
    const state = createState(restored, parts);
    restoreFloor(state, census, simulation);
    return state;
  });
}

function restoreFloor(
  state: HubState,
  { report, records }: HubCensus,
  simulation: HubSimulation,
): void {
  const { nowMicros } = simulation;
  const { inbound, tally } = state;
  const past = inbound.items.slice(0, inbound.arrived);
  const totes = new Map(past.flatMap((rack) => rack.totes).map((tote) => [tote.id, tote]));
  state.isFedByMes =
    arrivalsLeft(inbound) === 0 ? !report.arrivalsEnded : records.some((each) => each.isAnnounced);
  for (const { tote, shippedMicros } of records.flatMap((rack) => rack.totes)) {
    if (shippedMicros !== undefined) state.shippedMicros.set(tote.id, shippedMicros);
  }
  changeLevel(state.totesInHub, totes.size - state.shippedMicros.size, nowMicros);

  for (const fleet of ['rackMovers', 'toteBots'] as const) {
    for (const { id, at } of report[fleet]) vehicleOf<unknown>(state[fleet], id).at = at;
  }
  const racks = report.racks.map((each) => placeRack(state, each, totes));
  report.racks.forEach((each, index) => handleRack(state, racks[index]!, each, simulation));
  for (const loose of report.looseTotes) placeTote(state, loose, totes, simulation);
  restartTally(tally, nowMicros);
  // The totes that came before the census still count in lateness, slack and dwell.
  tally.fromMicros = 0;
}

/** The racks that have arrived, and those to come: the census's own, and the config's. */
function inboundOf(
  config: HubConfig,
  { report, records }: HubCensus,
  nowMicros: number,
): [InboundRack[], InboundRack[]] {
  const present = totesIn(report);
  const strangers = new Map(present);
  const [past, future]: [InboundRack[], InboundRack[]] = [[], []];
  for (const { totes, ...rack } of records) {
    const seen = totes.filter(
      (each) => present.has(each.tote.id) || each.shippedMicros !== undefined,
    );
    const hasArrived = seen.length > 0;
    (hasArrived ? past : future).push({
      ...rack,
      arrivalMicros: Math[hasArrived ? 'min' : 'max'](rack.arrivalMicros, nowMicros),
      totes: (hasArrived ? seen : totes).map(({ tote, arrivalMicros, parcels }) => {
        strangers.delete(tote.id);
        return { ...tote, origin: '', arrivalMicros, parcels };
      }),
    });
  }
  const unrecorded = { origin: '', arrivalMicros: nowMicros, parcels: 0 };
  const totes = [...strangers.values()].map((tote) => ({ ...tote, ...unrecorded }));
  if (totes.length > 0) past.push({ id: '', arrivalMicros: nowMicros, totes });

  const taken = new Set([...records, ...report.racks].map(({ id }) => id));
  const known = new Set([...past, ...future].flatMap((rack) => rack.totes.map(({ id }) => id)));
  for (const rack of config.inbound) {
    const isNew = !taken.has(rack.id) && !rack.totes.some(({ id }) => known.has(id));
    if (isNew && rack.arrivalMicros > nowMicros) future.push(rack);
  }
  for (const racks of [past, future]) racks.sort((a, b) => a.arrivalMicros - b.arrivalMicros);
  return [past, future];
}

function totesIn({ racks, looseTotes }: HubReport): Map<string, Tote> {
  const lines = [...racks.flatMap(({ manifest }) => manifest), ...looseTotes];
  return new Map(lines.map(({ tote }) => [tote.id, tote]));
}

function placeRack(state: HubState, each: RackState, totes: Totes): Rack {
  const { id, destination, manifest } = each;
  const place = each.place === '' ? null : (state.places.get(each.place) ?? lacks(each.place));
  const holder = createHolder(slotCount(state.config.layout.rack));
  const rack = { id, ...holder, label: destination || null, place, claimedBy: null };
  for (const { slot, tote } of manifest) {
    if (slot >= holder.slots.length) lacks(`slot ${slot} in rack ${id}`);
    holder.slots[slot] = totes.get(tote.id)!;
  }
  if (place) place.rack = rack;
  (place || state.rackMovers.vehicles.has(each.handler) ? state.racks : state.yard).set(id, rack);
  return rack;
}

function handleRack(
  state: HubState,
  rack: Rack,
  { handler, to }: RackState,
  simulation: HubSimulation,
): void {
  if (handler === '') return;
  if (state.places.has(handler)) {
    return rack.place
      ? shipRack(state, { type: 'ShipRack', rack: rack.id }, simulation)
      : unloadRack(state, { type: 'UnloadRack', rack: rack.id, door: handler }, simulation);
  }
  const mover = vehicleOf(state.rackMovers, handler);
  const home = state.places.get(to) ?? lacks(to);
  const trip = {
    mover,
    rack,
    from: rack.place ?? home,
    to: home,
    startMicros: simulation.nowMicros,
  };
  setOff(state, trip, simulation, rack.place ? 'rackLifted' : 'rackLowered');
}

function placeTote(
  state: HubState,
  { tote: { id }, at, bot, to }: LooseTote,
  totes: Totes,
  simulation: HubSimulation,
): void {
  const tote = totes.get(id)!;
  if (at) emptySlot(state, at).holder.slots[at.slot] = tote;
  if (bot === undefined || !to) return;
  if (at) return carryTote(state, { type: 'CarryTote', bot, tote: id, from: at, to }, simulation);

  const { nowMicros: startMicros } = simulation;
  const reach = emptySlot(state, to);
  const trip = { bot: vehicleOf(state.toteBots, bot), tote, from: reach, to: reach, startMicros };
  reach.holder.claims[to.slot] = bot;
  beginTrip(state.toteBots, trip.bot, trip, startMicros);
  const driveMicros = legMicros(state.config.toteBots, trip.bot, reach.bay.at);
  simulation.schedule(driveMicros, { type: 'toteLowered', trip });
}

function vehicleOf<Trip>({ vehicles }: Fleet<Trip>, id: string): Vehicle<Trip> {
  return vehicles.get(id) ?? lacks(id);
}

function lacks(what: string): never {
  throw new Error(`the scenario has no ${what}`);
}
