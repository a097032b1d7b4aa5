import { SECOND } from '../../../proto/time.ts';
import type { Summary } from '../../scenario/output-options.ts';
import {
  formatClock,
  formatCount,
  formatDuration,
  formatNumber,
  formatPercent,
} from '../../text/format.ts';

type Kpis = Readonly<Record<string, number>>;

export function summarizeHub(kpis: Kpis): Summary {
  const kpi = (name: string): number => kpis[name]!;
  const count = (name: string): string => formatNumber(kpi(name));
  const time = (name: string): string =>
    kpi('shippedTotes') > 0 ? formatDuration(kpi(name)) : '–';
  const percent = (name: string): string => formatPercent(kpi(name));
  const alreadyLate =
    kpi('lateOnArrival') > 0 ? ` (${count('lateOnArrival')} already on arrival)` : '';

  return {
    headline: headline(kpi('totes'), kpi('shippedTotes'), kpi('lateTotes')),
    isGood: kpi('lateTotes') === 0 && kpi('shippedTotes') === kpi('totes'),
    sections: [
      {
        title: 'Service',
        rows: [
          ['Totes shipped', `${count('shippedTotes')} of ${count('totes')}`],
          ['Late totes', count('lateTotes') + alreadyLate],
          [
            'Last shipment',
            kpi('shippedTotes') > 0
              ? `${formatClock(kpi('finishSeconds') * SECOND)} (${count('finishSeconds')} s)`
              : '–',
          ],
          [
            'Slack at departure',
            `least ${time('minSlackSeconds')}, mean ${time('meanSlackSeconds')}`,
          ],
        ],
      },
      {
        title: 'Flow',
        rows: [
          ['Time in the hub', `mean ${time('meanDwellSeconds')}`],
          ['Totes in the hub', `mean ${count('meanTotesInHub')}, peak ${count('peakTotesInHub')}`],
          ['Racks shipped', `${count('shippedRacks')}, ${percent('rackFill')} full`],
        ],
      },
      {
        title: 'Equipment',
        rows: [
          [
            'Robots',
            `${percent('robotUtilization')} busy, ${formatCount(kpi('toteMoves'), 'move')}`,
          ],
          [
            'Rack movers',
            `${percent('rackMoverUtilization')} busy, ${formatCount(kpi('rackMoves'), 'trip')}`,
          ],
          [
            'Tote bots',
            `${percent('toteBotUtilization')} busy, ${formatCount(kpi('toteTransfers'), 'trip')}`,
          ],
        ],
      },
    ],
  };
}

function headline(totes: number, shipped: number, late: number): string {
  if (totes === 0) return 'There were no totes to ship.';
  const lateness =
    late === 0 ? 'none late' : `${formatNumber(late)} late (${formatPercent(late / totes)})`;
  const which = shipped < totes ? `${formatNumber(shipped)} of ` : totes > 1 ? 'all ' : '';
  return `Shipped ${which}${formatCount(totes, 'tote')}, ${lateness}.`;
}
