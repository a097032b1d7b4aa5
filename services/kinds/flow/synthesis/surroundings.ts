/**
 * What a flow scenario says of the part that is to be replaced: its machines, what goes in and out,
 * and all that stays.
 */
import type { RouterSetup } from '../../../../controllers/flow/model.ts';
import type { Component } from '../../../../plant/flow/config.ts';
import type { ScenarioDocument } from '../../../scenario/document.ts';
import { InputError } from '../../../text/errors.ts';
import { formatNames, quote } from '../../../text/format.ts';
import { suggest } from '../../../text/suggest.ts';
import type { FlowNetwork } from '../network.ts';

export type Keys = Record<string, unknown>;

export interface Surroundings {
  /** The components that stay, keyed by name, as the scenario wrote them. */
  readonly components: Readonly<Record<string, Keys>>;
  readonly links: FlowNetwork['links'];
  /** The components that feed the part. `outlet` is the one that the part feeds. */
  readonly feeders: readonly string[];
  readonly outlet: string;
  readonly replaced: ReadonlySet<string>;
}

export interface Derived extends Surroundings {
  readonly target: { readonly consumes: string[]; readonly produces: string[] };
  readonly machines: ReadonlyMap<
    string,
    { readonly consumes: string[]; readonly produces: string[]; readonly keys: Keys }
  >;
}

export function derive(
  network: FlowNetwork,
  setup: RouterSetup,
  part: readonly string[] | undefined,
  document: ScenarioDocument,
): Derived {
  const { components, links } = network;
  const refuse = (cause: string): never => {
    throw new InputError(
      part
        ? document.problem(['synthesis', 'part'], cause)
        : document.problem(['plant'], `without a synthesis.part, all of it is replaced: ${cause}`),
    );
  };
  const inner = components
    .filter(({ type }) => type !== 'source' && type !== 'sink')
    .map(({ name }) => name);
  const replaced = new Set(part ?? inner);
  for (const name of replaced) {
    if (!inner.includes(name)) {
      refuse(`${quote(name)} is no component between a source and a sink. ${suggest(name, inner)}`);
    }
  }
  const entering = links.filter(([from, to]) => !replaced.has(from) && replaced.has(to));
  const leaving = links.filter(([from, to]) => replaced.has(from) && !replaced.has(to));
  const outlets = [...new Set(leaving.map(([, to]) => to))];
  if (outlets.length !== 1) {
    refuse(
      `a variant has one way out, but the part leads to ${formatNames(outlets) || 'nothing'}.`,
    );
  }

  const typesOver = typeFlow(network, setup);
  const over = (some: FlowNetwork['links']): string[] =>
    [...new Set(some.flatMap((link) => [...typesOver.get(link)!]))].sort();
  const written = (document.data.plant as { components: Record<string, Keys> }).components;
  const machines = components
    .filter(({ name, type }) => replaced.has(name) && (type === 'machine' || type === 'assembly'))
    .map(({ name, makes, product, needs }) => {
      const consumes = over(links.filter(([, to]) => to === name));
      const unchanged =
        product === undefined ? consumes.filter((type) => (makes?.get(type) ?? type) === type) : [];
      if (unchanged.length > 0) {
        refuse(
          `${name} passes ${formatNames(unchanged)} on unchanged, so no type shows that it is needed. Give it \`makes\`, or leave it out of the part.`,
        );
      }
      if (
        needs &&
        ([...needs.values()].some((count) => count > 1) || needs.size !== consumes.length)
      ) {
        refuse(`${name} must take one part of each type, each over a link of its own.`);
      }
      return [
        name,
        {
          consumes,
          produces: product === undefined ? consumes.map((type) => makes!.get(type)!) : [product],
          keys: written[name]!,
        },
      ] as const;
    });
  return {
    components: Object.fromEntries(Object.entries(written).filter(([name]) => !replaced.has(name))),
    links: links.filter((link) => !link.some((name) => replaced.has(name))),
    feeders: [...new Set(entering.map(([from]) => from))],
    outlet: outlets[0]!,
    replaced,
    target: { consumes: over(entering), produces: over(leaving) },
    machines: new Map(machines.filter(([, { consumes }]) => consumes.length > 0)),
  };
}

/** Returns, for each link, the types of job that can pass over it under the router's rules. */
function typeFlow(
  { components, links }: FlowNetwork,
  { routes }: RouterSetup,
): Map<FlowNetwork['links'][number], Set<string>> {
  const byName = new Map(components.map((each) => [each.name, each]));
  const typesOver = new Map(links.map((link) => [link, new Set<string>()]));
  const become = ({ product, makes }: Component, type: string): string =>
    product ?? makes?.get(type) ?? type;
  const leaving = components.flatMap(
    ({ name, source }) => source?.jobTypes.map(([type]) => [name, type] as const) ?? [],
  );
  for (const [from, type] of leaving) {
    const allowed = routes
      .find((route) => route.from === from)
      ?.byType.find(({ jobType }) => jobType === type)?.to;
    for (const link of links.filter(
      (each) => each[0] === from && (allowed?.includes(each[1]) ?? true),
    )) {
      const types = typesOver.get(link)!;
      if (types.size < types.add(type).size) {
        leaving.push([link[1], become(byName.get(link[1])!, type)]);
      }
    }
  }
  return typesOver;
}
