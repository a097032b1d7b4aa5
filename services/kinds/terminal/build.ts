import { max, rollup, sort, sum } from 'd3-array';
import type { TerminalSetup } from '../../../controllers/terminal/model.ts';
import type { ForkliftSpec, PlannedTruck, TerminalConfig } from '../../../plant/terminal/config.ts';
import { generateTrucks } from '../../../plant/terminal/generate-demand.ts';
import { isInbound, type TerminalPlantTypes } from '../../../plant/terminal/state.ts';
import { DISPATCHER } from '../../../proto/terminal-geometry.ts';
import type { TerminalLayout } from '../../../proto/twinyard/v1/terminal.ts';
import type { BuildContext } from '../../scenario/build-context.ts';
import type { BuiltPlant } from '../../scenario/twin-definition.ts';
import { InputError } from '../../text/errors.ts';
import { formatClock, formatCount, formatNumber } from '../../text/format.ts';
import type { PlantKeys, Settings } from './schema.ts';
import { buildSite, type Site } from './site.ts';
import { readTimetable } from './timetable.ts';

const [DEFAULT_SHIPMENTS_PER_DOCK, DEFAULT_DOCKS_PER_FORKLIFT] = [20, 4];

export async function buildTerminal(
  plant: PlantKeys,
  context: BuildContext<Settings>,
): Promise<BuiltPlant<TerminalPlantTypes>> {
  const site = buildSite(plant, context);
  const count = plant.forklifts ?? Math.ceil(site.docks.length / DEFAULT_DOCKS_PER_FORKLIFT);
  const layout: TerminalLayout = {
    docks: site.docks.map((dock) => ({ ...dock, isUnloading: site.unloading.includes(dock.id) })),
    stations: site.stations,
    distances: site.centimeters.map((centimeters) => ({ centimeters })),
    workers: plant.workers ?? count,
    truckCapacity: plant.truckCapacity,
  };
  const {
    pickTime,
    dropTime,
    kwhPerPallet,
    batteryKwh,
    chargerKw,
    dockTime,
    undockTime,
    callTime,
    emissions,
  } = plant;
  const metersPerSecond = { empty: plant.emptySpeed, loaded: plant.loadedSpeed };
  const forklifts = {
    count,
    metersPerSecond,
    pickTime,
    dropTime,
    kwhPerMeter: plant.kwhPerKm / 1000,
    kwhPerPallet,
    batteryKwh,
    chargerKw,
  };
  const { trucks, destinations } = await demandOf(plant, site, context);
  const config: TerminalConfig = {
    layout,
    building: site.building,
    forklifts,
    dockTime,
    undockTime,
    callTime,
    emissions,
    trucks,
  };

  const { loading, docks, chargeBelow, topUpBelow } = context.settings.dispatcher;
  const settings = {
    loading,
    docks,
    topUpBelow,
    chargeBelow: Math.max(chargeBelow, reserveOf(site, forklifts, context)),
  };
  return {
    config,
    actors: [
      {
        name: DISPATCHER,
        role: 'dispatcher',
        setup: { layout, destinations, settings } satisfies TerminalSetup,
      },
    ],
    facts: [describeSite(plant, site, config), describeDemand(trucks, destinations)],
  };
}

/**
 * Returns the trucks, and the destinations with the busiest first. Generated destinations are
 * ranked by their expected shares, and not by the volumes that happened to be drawn.
 */
async function demandOf(
  plant: PlantKeys,
  site: Site,
  context: BuildContext,
): Promise<{ trucks: PlannedTruck[]; destinations: string[] }> {
  if (plant.trucks) {
    const trucks = await readTimetable(plant, context);
    const volumes = rollup(
      trucks.flatMap(({ shipments }) => shipments),
      (same) => sum(same, ({ pallets }) => pallets),
      ({ destination }) => destination,
    );
    const all = new Set([
      ...volumes.keys(),
      ...trucks.flatMap(({ destination }) => destination || []),
    ]);
    return { trucks, destinations: sort(all, (destination) => -(volumes.get(destination) ?? 0)) };
  }
  const { shipments = DEFAULT_SHIPMENTS_PER_DOCK * site.docks.length, span: spanMicros } =
    plant.demand;
  const length = plant.demand.destinations ?? site.docks.length - site.unloading.length;
  const destinations = Array.from({ length }, (_, index) => `D${index + 1}`);
  const { revenuePerPallet, truckCapacity } = plant;
  const spec = {
    ...plant.demand,
    shipments,
    destinations,
    spanMicros,
    revenuePerPallet,
    truckCapacity,
  };
  return { trucks: generateTrucks(spec, context.streams), destinations };
}

/** The share of a battery that the longest job and the way to a charger could take. */
function reserveOf(
  { centimeters, stations }: Site,
  { kwhPerMeter, kwhPerPallet, batteryKwh }: ForkliftSpec,
  { document }: BuildContext,
): number {
  if (stations.length === 0) return 0;
  const kwh =
    1.001 * (((3 * max(centimeters, (row) => max(row))!) / 100) * kwhPerMeter + kwhPerPallet);
  if (kwh < 0.9 * batteryKwh) return kwh / batteryKwh;
  const cause = `is too small for this terminal, where a job and the way to a charger may take ${formatNumber(kwh, 2)} kWh.`;
  throw new InputError(document.problem(['plant', 'batteryKwh'], cause));
}

function describeSite(
  { shape }: PlantKeys,
  { docks, unloading, stations }: Site,
  { forklifts, layout }: TerminalConfig,
): string {
  return [
    `Plant: ${shape ? `${shape} shape, ` : ''}${formatCount(docks.length, 'dock')} (${unloading.length} for unloading)`,
    formatCount(forklifts.count, 'forklift'),
    formatCount(layout.workers, 'worker'),
    stations.length > 0
      ? formatCount(
          sum(stations, ({ chargers }) => chargers),
          'charger',
        )
      : 'no station and so no charging',
  ].join(', ');
}

function describeDemand(trucks: readonly PlannedTruck[], destinations: readonly string[]): string {
  const inbound = trucks.filter(isInbound);
  const shipments = inbound.flatMap((truck) => truck.shipments);
  if (shipments.length === 0) return 'Demand: no shipments';
  const [first, last] = [inbound[0]!, inbound.at(-1)!].map((truck) =>
    formatClock(truck.arrivalMicros),
  );
  return (
    `Demand: ${formatCount(shipments.length, 'shipment')} on ${formatCount(
      sum(shipments, ({ pallets }) => pallets),
      'pallet',
    )} ` +
    `for ${formatCount(destinations.length, 'destination')}, in ${formatCount(inbound.length, 'truck')} arriving ${first} to ${last}`
  );
}
