/** The figures of each component, and of the whole, for people. */
import { isWorkstation } from '../../../plant/flow/config.ts';
import { statisticOf } from '../../../plant/flow/outcome.ts';
import type { FlowState, Node } from '../../../plant/flow/state.ts';
import { formatCount, formatDuration, formatNumber, formatPercent } from '../../format.ts';
import type { Chart } from '../../report/chart-data.ts';
import type { OutputTable, Summary } from '../plant-kind.ts';

const UNAVAILABLE = 'unavailable';
const MAX_ROWS = 200;

type Figure = number | typeof UNAVAILABLE | undefined;

/** Those that do not apply are left blank. */
function figuresOf(
  node: Node,
  endMicros: number,
): [passed: Figure, meanJobs: Figure, ...shares: Figure[]] {
  const { spec, isActive, passed } = node;
  const of = (name: keyof Node['levels'], applies: boolean): Figure =>
    applies ? (statisticOf(node, name, endMicros) ?? UNAVAILABLE) : undefined;
  const holds = spec.type !== 'sink';
  return [
    isActive ? passed : UNAVAILABLE,
    of('jobs', holds),
    of('busy', isWorkstation(spec)),
    of('blocked', holds),
    of('down', spec.failures !== undefined),
  ];
}

function shownNodes({ nodes }: FlowState): Node[] {
  return [...nodes.values()].filter(({ spec, isActive }) => isActive || !('stages' in spec));
}

export const componentsTable: OutputTable<FlowState> = {
  file: 'components.csv',
  columns: ['component', 'type', 'passed', 'mean_jobs', 'busy', 'blocked', 'down'],
  rows: (state, endMicros) =>
    shownNodes(state).map((node) => [
      node.spec.name,
      node.spec.type,
      ...figuresOf(node, endMicros),
    ]),
};

export function flowCharts(state: FlowState, endMicros: number): Chart[] {
  const nodes = shownNodes(state);
  const bars = nodes.flatMap((node) => {
    const [, , busy] = figuresOf(node, endMicros);
    return typeof busy === 'number' ? { label: node.spec.name, value: 100 * busy } : [];
  });
  const utilisation: Chart = {
    form: 'bars',
    title: 'Utilisation',
    caption: 'The share of the time for which each machine worked.',
    xLabel: 'Machine',
    yLabel: 'Busy (%)',
    yMax: 100,
    bars,
  };
  const caption = [
    'Passed counts from the start. A component is blocked while its first job cannot leave.',
    ...(state.counts.switches > 0
      ? ['Of one that has been simplified, only that count can be mapped.']
      : []),
    ...(nodes.length > MAX_ROWS
      ? [`These are the first ${MAX_ROWS}, and components.csv has all.`]
      : []),
  ];
  const table: Chart = {
    form: 'table',
    title: 'Components',
    caption: caption.join(' '),
    columns: ['Component', 'Type', 'Passed', 'Mean jobs', 'Busy', 'Blocked', 'Down'],
    textColumns: 2,
    rows: nodes
      .slice(0, MAX_ROWS)
      .map((node) => [
        node.spec.name,
        node.spec.type,
        ...figuresOf(node, endMicros).map((figure, column) =>
          typeof figure !== 'number'
            ? (figure ?? '')
            : column < 2
              ? formatNumber(figure, 2)
              : formatPercent(figure),
        ),
      ]),
  };
  return [...(bars.length > 0 ? [utilisation] : []), table];
}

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
