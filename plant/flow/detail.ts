/** Changes the level of detail, one level at a time. */
import { coarsen } from './coarsen.ts';
import { ROUTER, type Detail, type FlowConfig, type Group } from './config.ts';
import { hopsFrom } from './graph.ts';
import { settle } from './movement.ts';
import { refine } from './refine.ts';
import { activeNodes, type FlowSimulation, type FlowState } from './state.ts';
import { wire } from './wiring.ts';

export function changeDetail(
  state: FlowState,
  { detail }: { readonly detail: Detail },
  simulation: FlowSimulation,
): void {
  const { config, nodes, standIns } = state;
  const originals = originalsOf(config.groups);
  const levelOf = wantedLevels(config, detail);
  const isWanted = ({ name, level }: Group): boolean =>
    originals.get(name)!.every((original) => levelOf(original) >= level);
  let hasChanged = false;
  const standIn = (name: string): void => {
    for (const original of originals.get(name) ?? [name]) standIns.set(original, nodes.get(name)!);
    hasChanged = true;
  };

  for (const group of config.groups.toReversed()) {
    if (!nodes.get(group.name)!.isActive || isWanted(group)) continue;
    refine(state, nodes.get(group.name)!, simulation);
    for (const { name } of group.stages.flat()) standIn(name);
  }
  for (const group of config.groups) {
    if (!isWanted(group) || !group.stages.flat().every(({ name }) => nodes.get(name)!.isActive)) {
      continue;
    }
    coarsen(state, nodes.get(group.name)!, simulation);
    standIn(group.name);
  }
  if (!hasChanged) return;

  wire(state);
  state.counts.switches++;
  const groups = config.groups
    .filter(({ name }) => nodes.get(name)!.isActive)
    .map(({ name }) => name);
  simulation.emit(ROUTER, { type: 'DetailChanged', groups });
  state.changedInlets.length = 0;
  state.stirred.splice(0, Infinity, ...activeNodes(state));
  settle(state, simulation);
}

/** By group: the original components that it stands for. The finest groups must come first. */
export function originalsOf(
  groups: readonly Pick<Group, 'name' | 'stages'>[],
): Map<string, string[]> {
  const originals = new Map<string, string[]>();
  for (const { name, stages } of groups) {
    originals.set(
      name,
      stages.flat().flatMap((part) => originals.get(part.name) ?? part.name),
    );
  }
  return originals;
}

/** By original component: the coarsest level that it may be at. Distance is in links, up or down the flow. */
function wantedLevels({ links }: FlowConfig, detail: Detail): (name: string) => number {
  if ('level' in detail) return () => detail.level;
  const ways = (['upstream', 'downstream'] as const).map((direction) =>
    hopsFrom([detail.focus], links, direction),
  );
  return (name) =>
    Math.ceil(Math.min(...ways.map((hops) => hops.get(name) ?? Infinity)) / detail.distance) - 1;
}
