import { SECOND } from '../../../proto/time.ts';
import type { Summary } from '../../scenario/output-options.ts';
import {
  formatClock,
  formatCount,
  formatDuration,
  formatNumber,
  formatPercent,
} from '../../text/format.ts';

export function summarizeTerminal(kpis: Readonly<Record<string, number>>): Summary {
  const kpi = (name: string): number => kpis[name]!;
  const count = (name: string): string => formatNumber(kpi(name));
  const time = (name: string): string => formatDuration(kpi(name));
  const percent = (name: string): string => formatPercent(kpi(name));
  const km = (name: string): string => `${formatNumber(kpi(name) / 1000, 1)} km`;
  const [shipments, delivered] = [kpi('shipments'), kpi('deliveredShipments')];
  const which =
    delivered < shipments ? `${formatNumber(delivered)} of ` : shipments > 1 ? 'all ' : '';
  const cycle = delivered > 0 ? `, in ${time('meanCycleSeconds')} on average` : '';

  return {
    headline:
      shipments === 0
        ? 'There were no shipments.'
        : `Delivered ${which}${formatCount(shipments, 'shipment')}${cycle}.`,
    isGood: delivered === shipments,
    sections: [
      {
        title: 'Shipments',
        rows: [
          [
            'Handled',
            `${formatCount(kpi('deliveredPallets'), 'pallet')}, ${count('palletsPerHour')} an hour`,
          ],
          ['Sales volume', count('salesVolume')],
          ['Cycle time', `mean ${time('meanCycleSeconds')}, most ${time('maxCycleSeconds')}`],
          ['Pallets on site', `mean ${count('meanLoadPallets')}, peak ${count('peakLoadPallets')}`],
          ['Last delivery', delivered > 0 ? formatClock(kpi('finishSeconds') * SECOND) : '–'],
        ],
      },
      {
        title: 'Trucks and docks',
        rows: [
          ['Wait for unloading', `mean ${time('meanTruckWaitSeconds')}`],
          [
            'Outbound trucks',
            `${count('outboundTrucks')} (${count('calledTrucks')} called), ${percent('truckFill')} full`,
          ],
          ['Pallets that missed a departure', count('missedPallets')],
          [
            'Docks taken',
            `${percent('unloadingDockUtilization')} unloading, ${percent('loadingDockUtilization')} loading`,
          ],
          [
            'Areas filled',
            `${percent('storageAreaUtilization')} storage, ${percent('pickupAreaUtilization')} pickup`,
          ],
        ],
      },
      {
        title: 'Forklifts',
        rows: [
          [
            'Handling distance',
            `${km('handlingDistanceMeters')}, ${formatNumber(kpi('meanHandlingMeters'), 1)} m a pallet`,
          ],
          ['All driving', `${km('distanceMeters')}, of which ${km('emptyDistanceMeters')} empty`],
          ['Time for a job', `mean ${time('meanForkliftCycleSeconds')}`],
          [
            'Forklifts',
            `${percent('forkliftUtilization')} busy, ${percent('chargingShare')} charging`,
          ],
          ['Workers', `${percent('workerUtilization')} busy`],
          ['Carbon footprint', `${count('carbonKg')} kg CO₂, with ${count('energyKwh')} kWh`],
        ],
      },
    ],
  };
}
