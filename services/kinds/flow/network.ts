/** A scenario's components and links, checked against each other. */
import { group, pairs } from 'd3-array';
import type { Component, FlowConfig } from '../../../plant/flow/config.ts';
import { hopsFrom } from '../../../plant/flow/graph.ts';
import type { BuildContext } from '../../scenario/build-context.ts';
import { InputError } from '../../text/errors.ts';
import { quote } from '../../text/format.ts';
import { suggest } from '../../text/suggest.ts';
import { componentOf } from './components.ts';
import type { PlantKeys } from './schema.ts';

export type FlowNetwork = Pick<FlowConfig, 'components' | 'links'>;

/**
 * Returns a function that gives the components directly after a component, or directly before it.
 */
export function neighboursIn(
  { links }: Pick<FlowNetwork, 'links'>,
  side: 'after' | 'before',
): (name: string) => string[] {
  const [own, other] = side === 'after' ? ([0, 1] as const) : ([1, 0] as const);
  const byName = group(links, (link) => link[own]);
  return (name) => byName.get(name)?.map((link) => link[other]) ?? [];
}

export function readNetwork(
  keys: PlantKeys,
  { document, warn }: Pick<BuildContext, 'document' | 'warn'>,
): FlowNetwork {
  const names = Object.keys(keys.components);
  const problems: string[] = [];
  const problem = (path: readonly string[], cause: string): void =>
    void problems.push(document.problem(['plant', ...path], cause));
  const refuseIfAny = (): void => {
    if (problems.length > 0) throw new InputError(problems);
  };

  const seen = new Set<string>();
  const links = keys.links.flatMap((chain) => pairs(chain));
  for (const name of new Set(links.flat())) {
    if (!Object.hasOwn(keys.components, name)) {
      problem(['links'], `there is no component ${quote(name)}. ${suggest(name, names)}`);
    }
  }
  for (const [from, to] of links) {
    if (from === to) {
      problem(['links'], `${quote(from)} leads to itself. Put a buffer or a conveyor in the loop.`);
    }
    if (seen.size === seen.add(`${from}>${to}`).size) {
      problem(['links'], `has [${from}, ${to}] twice.`);
    }
  }
  for (const name of names.filter((each) => /[<>]|\.\./.test(each))) {
    problem(['components', name], 'a name cannot have <, > or two full stops in it.');
  }
  refuseIfAny();

  const [after, before] = [neighboursIn({ links }, 'after'), neighboursIn({ links }, 'before')];
  const components = Object.entries(keys.components).map(([name, each]) =>
    componentOf(name, each, before(name)),
  );
  const ofType = (type: string): string[] =>
    components.filter((each) => each.type === type).map(({ name }) => name);
  const [fed, drained] = [
    hopsFrom(ofType('source'), links, 'downstream'),
    hopsFrom(ofType('sink'), links, 'upstream'),
  ];
  for (const type of ['source', 'sink']) {
    if (ofType(type).length === 0) problem(['components'], `needs a ${type}.`);
  }
  refuseIfAny();

  for (const [name, each] of Object.entries(keys.components)) {
    const at = ['components', name];
    if (each.type === 'source' && before(name).length > 0) {
      problem(at, 'is a source, so no link can lead to it.');
    }
    if (each.type === 'source' && each.jobType !== undefined && each.jobTypes) {
      problem([...at, 'jobTypes'], 'cannot go together with `jobType`.');
    }
    if (each.type === 'sink' && after(name).length > 0) {
      problem(at, 'is a sink, so no link can leave it.');
    }
    if (!drained.has(name)) problem(at, 'no links lead from it to a sink.');
    else if (!fed.has(name)) {
      warn(document.problem(['plant', ...at], 'no links lead to it from a source.'));
    }
    for (const input of Object.keys(each.type === 'assembly' ? each.needs : {})) {
      if (!before(name).includes(input)) {
        problem(
          [...at, 'needs', input],
          `no link leads from there. ${suggest(input, before(name))}`,
        );
      }
    }
  }
  const types = jobTypesIn(components);
  for (const { name, times, makes, carries = [] } of components) {
    for (const [key, named] of Object.entries({
      times: times?.keys(),
      makes: makes?.keys(),
      carries,
    })) {
      for (const type of named ?? []) {
        if (!types.includes(type)) {
          problem(['components', name, key, type], `no job has this type. ${suggest(type, types)}`);
        }
      }
    }
  }
  refuseIfAny();
  return { components, links };
}

export function jobTypesIn(components: readonly Component[]): string[] {
  const types = components.flatMap(({ source, makes, product }) => [
    ...(source?.jobTypes.map(([type]) => type) ?? []),
    ...(makes?.values() ?? []),
    product ?? [],
  ]);
  return [...new Set(types.flat())];
}
