/** What has come of the network's work. A statistic that state mapping has broken is left out. */
import { HOUR, toSeconds } from '../../proto/time.ts';
import { meanLevel, ratio, restartLevel } from '../kernel/level.ts';
import { isWorkstation } from './config.ts';
import type { FlowState, Node } from './state.ts';

export function restartStatistics(state: FlowState, nowMicros: number): void {
  state.measured = { fromMicros: nowMicros, completed: 0, created: 0, lost: 0, flowMicros: 0 };
  state.completedTypes.clear();
  state.traffic.fill(0);
  restartLevel(state.wip, nowMicros);
  for (const node of state.nodes.values()) {
    node.hasStatistics = node.isActive;
    for (const level of Object.values(node.levels)) restartLevel(level, nowMicros);
  }
}

export function statisticOf(
  { hasStatistics, levels }: Node,
  name: keyof Node['levels'],
  nowMicros: number,
): number | undefined {
  return hasStatistics ? meanLevel(levels[name], nowMicros) : undefined;
}

export function flowKpis(state: FlowState, nowMicros: number): Record<string, number> {
  const { measured, wip, counts } = state;
  const stations = [...state.nodes.values()].filter(({ spec }) => isWorkstation(spec));
  const own: [string, number][] = [];
  for (const node of stations.filter(({ hasStatistics }) => hasStatistics)) {
    const { name, failures } = node.spec;
    own.push([`${name}.utilization`, statisticOf(node, 'busy', nowMicros)!]);
    if (failures) own.push([`${name}.availability`, 1 - statisticOf(node, 'down', nowMicros)!]);
  }
  const load = stations.reduce(
    (sum, node) => sum + (statisticOf(node, 'busy', nowMicros) ?? NaN),
    0,
  );
  return {
    createdJobs: measured.created,
    completedJobs: measured.completed,
    lostJobs: measured.lost,
    throughputPerHour: ratio(measured.completed * HOUR, nowMicros - measured.fromMicros),
    meanFlowSeconds: toSeconds(ratio(measured.flowMicros, measured.completed)),
    meanWip: meanLevel(wip, nowMicros),
    peakWip: wip.peak,
    finalWip: wip.value,
    detailSwitches: counts.switches,
    ...(!Number.isNaN(load) && { utilization: ratio(load, stations.length) }),
    ...Object.fromEntries(own),
  };
}
