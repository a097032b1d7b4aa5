/** The KPIs of Table 1 of Jurgeleit et al., and a few more. */
import { HOUR, toSeconds } from '../../proto/time.ts';
import type { DockLayout } from '../../proto/twinyard/v1/terminal.ts';
import { meanLevel, meanSample, ratio } from '../index.ts';
import { BLOCK_METERS } from './blocks.ts';
import type { LEVELS, TerminalState } from './state.ts';

export function terminalKpis(state: TerminalState, nowMicros: number): Record<string, number> {
  const { totals, levels, cycles, config } = state;
  const { layout, building, emissions, forklifts } = config;
  const finishMicros = state.consignments.reduce(
    (latest, { deliveredMicros }) => Math.max(latest, deliveredMicros ?? 0),
    0,
  );

  const mean = (name: keyof typeof LEVELS): number => meanLevel(levels[name], nowMicros);
  const hours = (nowMicros - totals.fromMicros) / HOUR;
  const buildingKw =
    (building.blocks.length * BLOCK_METERS ** 2 * emissions.buildingWattsPerSquareMeter) / 1000;
  const energyKwh = totals.kwh + buildingKw * hours;
  const unloading = layout.docks.filter((dock) => dock.isUnloading);
  const loading = layout.docks.filter((dock) => !dock.isUnloading);
  const roomIn = (docks: readonly DockLayout[]): number =>
    docks.reduce((sum, dock) => sum + dock.capacity, 0);
  return {
    docks: layout.docks.length,
    shipments: state.shipments,
    deliveredShipments: state.deliveredShipments,
    deliveredPallets: totals.deliveredPallets,
    palletsPerHour: ratio(totals.deliveredPallets, hours),
    salesVolume: totals.revenue,
    finishSeconds: toSeconds(finishMicros),
    meanCycleSeconds: toSeconds(meanSample(cycles.micros)),
    maxCycleSeconds: toSeconds(cycles.micros.max),
    meanForkliftCycleSeconds: toSeconds(ratio(totals.carriageMicros, totals.carriages)),
    meanTruckWaitSeconds: toSeconds(ratio(totals.inboundWaitMicros, totals.dockedInbound)),
    handlingDistanceMeters: totals.handlingMeters,
    meanHandlingMeters: ratio(totals.handlingMeters, totals.handlings),
    distanceMeters: totals.loadedMeters + totals.emptyMeters,
    emptyDistanceMeters: totals.emptyMeters,
    meanLoadPallets: mean('pallets'),
    peakLoadPallets: levels.pallets.peak,
    outboundTrucks: totals.outboundTrucks,
    calledTrucks: totals.calledTrucks,
    missedPallets: totals.missedPallets,
    truckFill: ratio(totals.deliveredPallets, totals.outboundCapacity),
    forkliftEnergyKwh: totals.kwh,
    energyKwh,
    carbonKg:
      energyKwh * emissions.kgPerKwh +
      mean('waitingTrucks') * hours * emissions.waitingTruckKgPerHour,
    charges: totals.charges,
    forkliftUtilization: mean('carryingForklifts') / forklifts.count,
    chargingShare: mean('chargingForklifts') / forklifts.count,
    workerUtilization: mean('workers') / layout.workers,
    dockUtilization: (mean('unloadingDoors') + mean('loadingDoors')) / layout.docks.length,
    unloadingDockUtilization: mean('unloadingDoors') / unloading.length,
    loadingDockUtilization: mean('loadingDoors') / loading.length,
    storageAreaUtilization: mean('storedPallets') / roomIn(unloading),
    pickupAreaUtilization: mean('stagedPallets') / roomIn(loading),
  };
}

export function describeShipmentsLeft({
  shipments,
  deliveredShipments,
  trucks,
  docks,
}: TerminalState): string[] {
  return [
    `${shipments - deliveredShipments} of ${shipments} shipments are not delivered`,
    ...[...trucks].map(
      ([id, { phase, dock, pallets }]) =>
        `truck ${id} is ${phase}${dock ? ` at ${dock.layout.id}` : ''} with ${pallets.length} pallets`,
    ),
    ...[...docks].flatMap(([id, { pallets }]) =>
      pallets.length > 0 ? `the area of ${id} holds ${pallets.length} pallets` : [],
    ),
  ];
}
