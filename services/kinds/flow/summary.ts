import type { FlowState } from '../../../plant/flow/state.ts';
import type { Summary } from '../../scenario/output-options.ts';
import { formatCount, formatDuration, formatNumber, formatPercent } from '../../text/format.ts';
import { UNAVAILABLE } from './statistics.ts';

export function summarizeFlow(kpis: Readonly<Record<string, number>>, state: FlowState): Summary {
  const kpi = (name: string): number => kpis[name]!;
  const count = (name: string, decimals = 0): string => formatNumber(kpi(name), decimals);
  const leftOver =
    state.jobsToCreate === 0 && state.timedNodes === 0 && kpi('finalWip') > 0
      ? ` ${formatCount(kpi('finalWip'), 'job')} left over.`
      : '';
  const [busiest] = Object.entries(kpis)
    .filter(([name]) => name.endsWith('.utilization'))
    .sort((a, b) => b[1] - a[1]);
  const types = [...state.completedTypes]
    .slice(0, 8)
    .map(([type, jobs]) => `${type}: ${formatNumber(jobs)}`);
  const optional = (holds: unknown, label: string, value: string): [string, string][] =>
    holds ? [[label, value]] : [];
  return {
    headline: `Completed ${formatCount(kpi('completedJobs'), 'job')}, ${count('throughputPerHour', 1)} an hour.${leftOver}`,
    isGood: leftOver === '',
    sections: [
      {
        title: 'Jobs',
        rows: [
          ['Flow time', `mean ${formatDuration(kpi('meanFlowSeconds'))}`],
          ['Work in progress', `mean ${count('meanWip', 1)}, peak ${count('peakWip')}`],
          ...optional(types.length > 1, 'Completed by type', types.join(', ')),
          ...optional(
            kpi('lostJobs'),
            'Lost at a source',
            `${count('lostJobs')} of ${count('createdJobs')}`,
          ),
        ],
      },
      {
        title: 'Machines',
        rows: [
          [
            'Utilisation',
            'utilization' in kpis
              ? `mean ${formatPercent(kpi('utilization'))}`
              : `${UNAVAILABLE}, as some were simplified`,
          ],
          ...optional(
            busiest && 'utilization' in kpis,
            'Busiest',
            `${busiest?.[0].replace(/\.utilization$/, '')}, ${formatPercent(busiest?.[1] ?? 0)}`,
          ),
          ...optional(kpi('detailSwitches'), 'Switches of detail', count('detailSwitches')),
        ],
      },
    ],
  };
}
