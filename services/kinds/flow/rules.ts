/**
 * The router's `routes` and `merges`, checked against the network and completed with the defaults.
 */
import type { Merge, Route, RouterSetup } from '../../../controllers/flow/model.ts';
import type { InputDocument } from '../../tables/input-document.ts';
import { InputError } from '../../text/errors.ts';
import { quote } from '../../text/format.ts';
import { suggest } from '../../text/suggest.ts';
import { jobTypesIn, neighboursIn, type FlowNetwork } from './network.ts';
import type { RouterKeys } from './schema.ts';

export function readRules(
  keys: Pick<RouterKeys, 'routes' | 'merges'>,
  network: FlowNetwork,
  document: InputDocument,
): RouterSetup {
  const [after, before] = [neighboursIn(network, 'after'), neighboursIn(network, 'before')];
  const names = network.components.map(({ name }) => name);
  const types = jobTypesIn(network.components);
  const labels = new Map(network.components.map(({ name, carries }) => [name, carries]));
  const carries = (to: string, type: string): boolean => labels.get(to)?.includes(type) ?? true;
  const [routes, merges] = [
    new Map(Object.entries(keys.routes)),
    new Map(Object.entries(keys.merges)),
  ];
  const problems: string[] = [];
  const problem = (path: readonly string[], cause: string): void =>
    void problems.push(document.problem(['controllers', 'router', ...path], cause));
  const check = (
    path: readonly string[],
    given: readonly string[],
    known: readonly string[],
    cause: string,
  ): void => {
    for (const name of given.filter((each) => !known.includes(each))) {
      problem(path, `${quote(name)} ${cause}. ${suggest(name, known)}`);
    }
  };

  check(
    ['routes'],
    [...routes.keys()],
    names.filter((name) => after(name).length > 1),
    'is no component with several links out',
  );
  check(
    ['merges'],
    [...merges.keys()],
    names.filter((name) => before(name).length > 1),
    'is no component with several links in',
  );
  if (problems.length > 0) throw new InputError(problems);
  for (const [from, { rule, priority = [], shares, byType }] of routes) {
    const targets = [...priority, ...Object.keys(shares ?? {}), ...Object.values(byType).flat()];
    check(['routes', from], targets, after(from), `has no link from ${from}`);
    check(['routes', from, 'byType'], Object.keys(byType), types, 'is the type of no job');
    for (const [type, ways] of Object.entries(byType)) {
      for (const to of ways.filter((way) => !carries(way, type))) {
        problem(['routes', from, 'byType', type], `${to} does not carry this type.`);
      }
    }
    if (shares && (rule ?? 'share') !== 'share') {
      problem(['routes', from, 'shares'], 'go only with the rule `share`.');
    }
    if (shares && !Object.values(shares).some(Boolean)) {
      problem(['routes', from, 'shares'], 'must not all be 0.');
    }
  }
  for (const [to, { rule = 'priority', priority }] of merges) {
    check(['merges', to], priority ?? [], before(to), `has no link to ${to}`);
    if (priority && rule === 'fifo') {
      problem(['merges', to, 'priority'], 'does not go with the rule `fifo`.');
    }
  }
  if (problems.length > 0) throw new InputError(problems);

  const ranked = (all: readonly string[], first: readonly string[] = []): string[] => [
    ...new Set([...first, ...all]),
  ];
  /** Pairs each job type with the targets that carry it, as the default where no rule names it. */
  const byLabels = (targets: readonly string[]): [string, string[]][] =>
    (targets.length > 1 && targets.some((to) => labels.get(to)) ? types : [])
      .map((type): [string, string[]] => [type, targets.filter((to) => carries(to, type))])
      .filter(([, to]) => to.length > 0);
  const routeOf = (from: string): Route => {
    const {
      shares,
      rule = shares ? 'share' : 'first-free',
      priority,
      byType = {},
    } = routes.get(from) ?? {};
    const targets = ranked(after(from), priority);
    const weights = shares && new Map(Object.entries(shares));
    return {
      from,
      rule,
      targets: targets.map((to) => ({
        to,
        share: weights ? (weights.get(to) ?? 0) : 1,
      })),
      byType: [...new Map([...byLabels(targets), ...Object.entries<string[]>(byType)])].map(
        ([jobType, to]) => ({ jobType, to }),
      ),
    };
  };
  const mergeOf = (to: string): Merge => {
    const { priority, rule = priority ? 'priority' : 'fifo' } = merges.get(to) ?? {};
    return { to, rule, order: ranked(before(to), priority) };
  };
  return {
    routes: names.filter((name) => after(name).length > 0).map(routeOf),
    merges: names.filter((name) => before(name).length > 0).map(mergeOf),
    losing: network.components.filter(({ source }) => source?.losesBlocked).map(({ name }) => name),
  };
}
