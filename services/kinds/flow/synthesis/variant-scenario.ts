/** A variant as a flow scenario: the original one, with the variant in the place of the part. */
import { hopsFrom } from '../../../../plant/flow/graph.ts';
import { dataSeenFrom } from '../../../scenario/portable.ts';
import type { Edge, Graph, GraphNode, Place } from './graph.ts';
import { waysOut } from './strategy.ts';
import type { Keys } from './surroundings.ts';
import type { SynthesisInput } from './synthesis-input.ts';
import { namesIn } from './term.ts';

/** Collects a variant's components, links and rules, as a scenario writes them. */
class Builder {
  readonly components: Record<string, Keys>;
  readonly links: (readonly string[])[];
  readonly routes: Keys = {};
  readonly merges: Keys = {};

  constructor({ surroundings }: SynthesisInput) {
    this.components = { ...surroundings.components };
    this.links = [...surroundings.links];
  }

  /** Adds a component and returns its name, which gets a number if the wanted name is taken. */
  add(wanted: string, keys: Keys, at: Place): string {
    let name = wanted;
    for (let copy = 2; Object.hasOwn(this.components, name); copy++) name = `${wanted}-${copy}`;
    this.components[name] = { ...keys, at };
    return name;
  }
}

/**
 * Returns a variant's scenario. Its file paths are relative to `folder`, where it will be written.
 */
export function scenarioOf(input: SynthesisInput, graph: Graph, folder: string): Keys {
  const { keys, problem, surroundings, document } = input;
  const built = new Builder(input);
  const ends = new Map<GraphNode, { first: string; last: string }>();
  let switches = 0;
  for (const node of graph.nodes) {
    if (node.machine) ends.set(node, addMachine(built, input, node));
    if (node.role !== 'junction') continue;
    const name = built.add(`w${++switches}`, { type: 'switch', time: keys.switch.time }, node.at);
    ends.set(node, { first: name, last: name });
  }

  const { time, capacity } = keys.conveyor;
  const chains = new Map<Edge, string[]>();
  graph.edges.forEach((edge, index) => {
    const { from, to, labels, isReturn, at } = edge;
    const chain = [
      built.add(
        `belt-${index + 1}`,
        { type: 'conveyor', carries: namesIn(labels, problem.labels), time, capacity },
        at,
      ),
    ];
    // Every loop has a return edge, so an unlimited buffer there keeps all loops from deadlock.
    if (isReturn) chain.push(built.add(`${chain[0]}-wait`, { type: 'buffer' }, [to.at[0], at[1]]));
    chains.set(edge, chain);
    const rest = [...chain, ends.get(to)?.first ?? surroundings.outlet];
    if (from.role !== 'in') built.links.push([ends.get(from)!.last, ...rest]);
    else {
      built.links.push(
        ...surroundings.feeders.map((feeder, each) => [feeder, ...(each === 0 ? rest : chain)]),
      );
    }
  });

  for (const [node, { first, last }] of ends) {
    const entering = graph.edges
      .filter(({ to }) => to === node)
      .sort((a, b) => Number(b.isReturn) - Number(a.isReturn));
    if (entering.length > 1) {
      built.merges[first] = entering[0]!.isReturn
        ? { priority: entering.map((edge) => chains.get(edge)!.at(-1)) }
        : 'fifo';
    }
    if (graph.edges.filter(({ from }) => from === node).length === 1) continue;
    const byType = [...waysOut(graph, node)].map(([label, ways]) => [
      namesIn(label, problem.labels)[0],
      ways.map((edge) => chains.get(edge)![0]),
    ]);
    built.routes[last] = { rule: 'shortest-queue', byType: Object.fromEntries(byType) as Keys };
  }

  const [entry, exit] = [
    graph.edges.find(({ from }) => from.role === 'in')!,
    graph.edges.find(({ to }) => to.role === 'out')!,
  ];
  placeSurroundings(built, input, exit.to.at[0]);
  return merged(
    dataSeenFrom(folder, document),
    built,
    input,
    chains.get(entry)![0]!,
    chains.get(exit)![0]!,
  );
}

/**
 * Adds a machine, and returns the components by which jobs enter and leave it. An assembly gets a
 * buffer for each part, and a switch that sorts the parts.
 */
function addMachine(
  built: Builder,
  { problem, machineKeys }: SynthesisInput,
  { machine, at }: GraphNode,
): { first: string; last: string } {
  const { name, steps } = machine!;
  const { time, times, batch, failures } = machineKeys.get(name)!;
  const [inputs, outputs] = (['consumes', 'produces'] as const).map((key) =>
    steps.flatMap((step) => namesIn(step[key], problem.labels)),
  ) as [string[], string[]];
  if (inputs.length === outputs.length) {
    const makes = Object.fromEntries(inputs.map((type, index) => [type, outputs[index]]));
    const added = built.add(name, { type: 'machine', time, times, batch, makes, failures }, at);
    return { first: added, last: added };
  }
  const [x, y] = at;
  const last = built.add(name, { type: 'assembly', time, makes: outputs[0], failures }, at);
  const first = built.add(`${last}-sort`, { type: 'switch' }, [x - 0.5, y + 0.5]);
  const stocks = inputs.map(
    (type, index) =>
      [
        type,
        built.add(`${last}-stock`, { type: 'buffer' }, [x + 0.3 + 0.7 * index, y + 0.5]),
      ] as const,
  );
  built.links.push(...stocks.map(([, stock]) => [first, stock, last]));
  built.routes[first] = { byType: Object.fromEntries(stocks) };
  return { first, last };
}

/**
 * Places the components that stay: those that feed the variant to its left, and the rest to its
 * right, one column further out for each link.
 */
function placeSurroundings(
  { components }: Builder,
  { surroundings }: SynthesisInput,
  eastX: number,
): void {
  const { links, feeders, outlet } = surroundings;
  const [before, after] = [
    hopsFrom(feeders, links, 'upstream'),
    hopsFrom([outlet], links, 'downstream'),
  ];
  const heights = new Map<number, number>();
  for (const name of Object.keys(surroundings.components)) {
    const x = before.has(name) ? 0 - before.get(name)! : eastX + (after.get(name) ?? 0);
    components[name] = {
      ...components[name],
      at: [x, heights.set(x, (heights.get(x) ?? -1) + 1).get(x)],
    };
  }
}

/**
 * Returns the original scenario with the variant in it. The rules of the components that stay are
 * kept. Where a rule named a replaced component, it names the variant's way in or out.
 */
function merged(
  original: Keys,
  built: Builder,
  { surroundings: { replaced, outlet } }: SynthesisInput,
  entry: string,
  exit: string,
): Keys {
  const renamed = (value: unknown, standIn: string): unknown => {
    if (typeof value === 'string') return replaced.has(value) ? standIn : value;
    return Array.isArray(value) ? [...new Set(value.map((each) => renamed(each, standIn)))] : value;
  };
  const withKeys = (record: unknown, standIn: string): Keys | undefined =>
    record
      ? Object.fromEntries(
          Object.entries(record).map(([key, value]) => [renamed(key, standIn) as string, value]),
        )
      : undefined;
  const keptRules = (rules: unknown, standIn: string): Keys => {
    const kept = Object.entries((rules ?? {}) as Record<string, Keys | string>).filter(
      ([name]) => !replaced.has(name),
    );
    const isStillFork = ([name]: [string, unknown]): boolean =>
      built.links.filter((chain) =>
        chain.slice(...(standIn === entry ? [0, -1] : [1])).includes(name),
      ).length > 1;
    return Object.fromEntries(
      kept.filter(isStillFork).map(([name, rule]): [string, unknown] => {
        if (typeof rule === 'string') return [name, rule];
        const byType =
          rule.byType &&
          Object.fromEntries(
            Object.entries(rule.byType).map(([type, to]) => [type, renamed(to, standIn)]),
          );
        return [
          name,
          {
            ...rule,
            priority: renamed(rule.priority, standIn),
            shares: withKeys(rule.shares, standIn),
            byType,
          },
        ];
      }),
    );
  };

  const { router = {} } = (original.controllers ?? {}) as { router?: Keys };
  const { needs } = built.components[outlet]!;
  if (needs) built.components[outlet]!.needs = withKeys(needs, exit);
  return {
    ...original,
    synthesis: undefined,
    plant: { kind: 'flow', components: built.components, links: built.links },
    controllers: {
      router: {
        ...router,
        routes: { ...keptRules(router.routes, entry), ...built.routes },
        merges: { ...keptRules(router.merges, exit), ...built.merges },
      },
    },
  };
}
