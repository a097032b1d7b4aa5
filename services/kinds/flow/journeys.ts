/** Follows each type of job from its sources, and warns of those that would not get to a sink. */
import type { Route, RouterSetup } from '../../../controllers/flow/model.ts';
import type { Component } from '../../../plant/flow/config.ts';
import { hopsFrom } from '../../../plant/flow/graph.ts';
import { formatNames, quote } from '../../text/format.ts';
import type { FlowNetwork } from './network.ts';

/** A job of some type that is about to leave a component. */
interface Stop {
  readonly at: string;
  readonly type: string;
  /** The next components that the job's route allows and that carry its type. */
  readonly ways: readonly string[];
}

export function warnOfJourneys(
  { components }: FlowNetwork,
  { routes }: RouterSetup,
  warn: (warning: string) => void,
): void {
  const byName = new Map(components.map((each) => [each.name, each]));
  const routeFrom = new Map(routes.map((route) => [route.from, route]));
  const stops = new Map<string, Stop>();
  const reach = (at: string, enteringType: string): string => {
    const type = leavingType(byName.get(at)!, enteringType);
    const key = `${at}>${type}`;
    const ways = allowedWays(routeFrom.get(at), type).filter(
      (to) => byName.get(to)!.carries?.includes(type) ?? true,
    );
    if (!stops.has(key)) stops.set(key, { at, type, ways });
    return key;
  };

  for (const { name, source } of components) {
    for (const [type] of source?.jobTypes ?? []) reach(name, type);
  }
  const steps: [from: string, to: string][] = [];
  for (const [key, { at, type, ways }] of stops) {
    const route = routeFrom.get(at);
    if (!route) continue;
    if (ways.length === 0) warn(`No way from ${at} carries jobs of the type ${quote(type)}.`);
    for (const to of waysWhenEmpty(route, ways)) steps.push([key, reach(to, type)]);
  }

  const ends = [...stops].flatMap(([key, { ways }]) => (ways.length === 0 ? key : []));
  const ending = hopsFrom(ends, steps, 'upstream');
  const circling = [...stops].flatMap(([key, stop]) => (ending.has(key) ? [] : stop));
  if (circling.length === 0) return;
  const forks = circling.map(({ at }) => at).filter((at) => routeFrom.get(at)!.targets.length > 1);
  warn(
    `By the routes, a job of the type ${quote(circling.at(-1)!.type)} that finds room everywhere circles for ever. ` +
      `Set \`shares\` or a \`priority\` under controllers.router.routes for ${formatNames([...new Set(forks)])}.`,
  );
}

function leavingType({ makes, product }: Component, type: string): string {
  return product ?? makes?.get(type) ?? type;
}

function allowedWays(route: Route | undefined, type: string): readonly string[] {
  if (!route) return [];
  return (
    route.byType.find(({ jobType }) => jobType === type)?.to ?? route.targets.map(({ to }) => to)
  );
}

/** Returns those of the ways that a job may take while the network is otherwise empty. */
function waysWhenEmpty({ rule, targets }: Route, ways: readonly string[]): readonly string[] {
  if (rule === 'round-robin') return ways;
  const isDrawn = (way: string): boolean =>
    targets.some(({ to, share }) => to === way && share > 0);
  return rule === 'share' && ways.some(isDrawn) ? ways.filter(isDrawn) : ways.slice(0, 1);
}
