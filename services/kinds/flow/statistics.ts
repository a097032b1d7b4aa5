/** The statistics of each component, for components.csv and the report. */
import { isWorkstation } from '../../../plant/flow/config.ts';
import { statisticOf } from '../../../plant/flow/outcome.ts';
import type { FlowState, Node } from '../../../plant/flow/state.ts';
import type { Chart } from '../../report/chart-data.ts';
import type { OutputTable } from '../../scenario/output-options.ts';
import { formatNumber, formatPercent } from '../../text/format.ts';

export const UNAVAILABLE = 'unavailable';
const MAX_ROWS = 200;

type Figure = number | typeof UNAVAILABLE | undefined;

/** Returns a component's statistics. Those that do not apply to it are `undefined`. */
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
