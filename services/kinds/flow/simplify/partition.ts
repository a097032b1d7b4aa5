/** Finds the parts of a network that one delay can stand for, level by level. */
import type { RouterSetup } from '../../../../controllers/flow/model.ts';
import type { Component } from '../../../../plant/flow/config.ts';
import { neighboursIn, type FlowNetwork } from '../network.ts';

export interface Subnetwork {
  readonly name: string;
  readonly level: number;
  /** The members' names by stage, in the order of the flow. Several in a stage run in parallel. */
  readonly stages: readonly (readonly string[])[];
}

/** The network at one level. */
interface Graph {
  /** The components that may be simplified. */
  readonly plain: ReadonlySet<string>;
  readonly after: (name: string) => string[];
  readonly before: (name: string) => string[];
  /** Whether a component routes the jobs that leave it by their type. */
  readonly sorts: (name: string) => boolean;
}

type Stages = string[][];

/**
 * Returns the parts of all levels, the finest first. Each level takes the gentlest step that finds
 * anything: chains between forks, else parallel lines, else chains with the forks at their ends. A
 * part has one way in and one way out, so links need no change.
 */
export function partition(
  { components, links }: FlowNetwork,
  { routes }: RouterSetup,
): Subnetwork[] {
  const parts: Subnetwork[] = [];
  const plain = new Set(components.filter(isPlain).map(({ name }) => name));
  const sorting = new Set(routes.filter(({ byType }) => byType.length > 0).map(({ from }) => from));
  const ends = new Map(components.map(({ name }) => [name, { first: name, last: name }]));

  for (let level = 1, open = links; ; level++) {
    const [after, before] = [
      neighboursIn({ links: open }, 'after'),
      neighboursIn({ links: open }, 'before'),
    ];
    const graph = {
      plain,
      after,
      before,
      sorts: (name: string): boolean => sorting.has(ends.get(name)!.last),
    };
    const steps = [
      () => chainsIn(graph, false),
      () => parallelsIn(graph),
      () => chainsIn(graph, true),
    ];
    const found = steps.reduce<Stages[]>(
      (earlier, step) => (earlier.length > 0 ? earlier : step()),
      [],
    );
    if (found.length === 0) return parts;

    const standIns = new Map<string, string>();
    for (const stages of found) {
      const [first, last] = [ends.get(stages[0]![0]!)!.first, ends.get(stages.at(-1)![0]!)!.last];
      const name = `${first}..${last}`;
      ends.set(name, { first, last });
      parts.push({ name, level, stages });
      plain.add(name);
      for (const member of stages.flat()) {
        plain.delete(member);
        standIns.set(member, name);
      }
    }
    open = open
      .map(([from, to]) => [standIns.get(from) ?? from, standIns.get(to) ?? to] as const)
      .filter(([from, to]) => from !== to);
  }
}

/** Whether a component treats all jobs alike, and passes each on unchanged. */
function isPlain({ type, times, makes }: Component): boolean {
  return !['source', 'sink', 'assembly'].includes(type) && !times && !makes;
}

function chainsIn({ plain, after, before }: Graph, takesForks: boolean): Stages[] {
  const fits = (name: string): boolean =>
    plain.has(name) && (takesForks || (after(name).length === 1 && before(name).length === 1));
  const next = (name: string): string | undefined => {
    const [only, ...others] = after(name);
    return fits(name) &&
      only !== undefined &&
      others.length === 0 &&
      fits(only) &&
      before(only).length === 1
      ? only
      : undefined;
  };
  const followers = new Set([...plain].map(next));
  return [...plain]
    .filter((name) => !followers.has(name))
    .map((first) => {
      const chain = [first];
      // A chain stops short of a link back to its first component, which would be lost inside it.
      for (
        let name = next(first);
        name !== undefined && !after(name).includes(first);
        name = next(name)
      ) {
        chain.push(name);
      }
      return chain.map((name) => [name]);
    })
    .filter((chain) => chain.length > 1);
}

function parallelsIn({ plain, after, before, sorts }: Graph): Stages[] {
  const taken = new Set<string>();
  const found: Stages[] = [];
  for (const fork of plain) {
    const lines = after(fork);
    const [join = fork] = after(lines[0] ?? fork);
    const isLine = (name: string): boolean =>
      plain.has(name) &&
      before(name).length === 1 &&
      after(name).length === 1 &&
      after(name)[0] === join;
    const isClosed =
      plain.has(join) &&
      join !== fork &&
      before(join).length === lines.length &&
      !after(join).includes(fork);
    if (
      lines.length < 2 ||
      sorts(fork) ||
      !lines.every(isLine) ||
      !isClosed ||
      taken.has(fork) ||
      taken.has(join)
    ) {
      continue;
    }
    taken.add(fork).add(join);
    found.push([[fork], lines, [join]]);
  }
  return found;
}
