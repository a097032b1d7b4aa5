/** What has come of the network's work. A statistic that state mapping has broken is left out. */
import { HOUR, toSeconds } from '../../proto/time.ts';
import { meanLevel, ratio } from '../index.ts';
import { isWorkstation } from './config.ts';
import type { FlowState, Node } from './state.ts';

/** Restarts, at the end of the warm-up, the statistics that are not in the tally. */
export function restartCounts(state: FlowState): void {
  state.completedTypes.clear();
  state.traffic.fill(0);
  for (const node of state.nodes.values()) node.hasStatistics = node.isActive;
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
