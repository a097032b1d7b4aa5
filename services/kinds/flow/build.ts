import { rollups } from 'd3-array';
import { ROUTER, type FlowConfig } from '../../../plant/flow/config.ts';
import type { FlowPlantTypes } from '../../../plant/flow/state.ts';
import type { BuildContext } from '../../scenario/build-context.ts';
import { ScenarioDocument } from '../../scenario/document.ts';
import type { BuiltPlant } from '../../scenario/twin-definition.ts';
import { validate } from '../../scenario/validate.ts';
import type { InputDocument, KeyPath } from '../../tables/input-document.ts';
import { InputError } from '../../text/errors.ts';
import { formatCount, quote } from '../../text/format.ts';
import { suggest } from '../../text/suggest.ts';
import { warnOfJourneys } from './journeys.ts';
import { readNetwork } from './network.ts';
import { readRules } from './rules.ts';
import { detailOf, detailSchema, type PlantKeys, type Settings } from './schema.ts';

export async function buildFlow(
  plant: PlantKeys,
  context: BuildContext<Settings>,
): Promise<BuiltPlant<FlowPlantTypes>> {
  const { document } = context;
  const network = readNetwork(plant, context);
  const setup = readRules(context.settings.router, network, document);
  if (context.roles.router!.module === undefined) warnOfJourneys(network, setup, context.warn);
  const names = network.components.map(({ name }) => name);
  const endless = network.components.find(({ source }) => source?.jobs === Infinity);
  if (endless && document.written(['until']) === undefined) {
    throw new InputError(
      document.problem(
        ['plant', 'components', endless.name],
        'never runs dry. Give it a number of `jobs`, or the scenario an `until`.',
      ),
    );
  }
  for (const { focus } of plant.detail) checkFocus(focus, names, document, ['plant', 'detail']);

  const levels = plant.levels ?? (plant.detail.length > 0 ? 'auto' : undefined);
  const groups =
    levels === undefined
      ? []
      : await (
          await import('./simplify/levels.ts')
        ).groupsFor(levels, { network, setup }, document);
  if (levels !== undefined && groups.length === 0) {
    context.warn('Nothing in this network can be simplified, so it has one level of detail.');
  }
  const schedule = plant.detail.map(({ at, ...detail }) => ({
    atMicros: at,
    detail: detailOf(detail),
  }));
  const places = Object.entries(plant.components).flatMap(([name, { at }]) =>
    at ? [[name, at] as const] : [],
  );
  if (places.length > 0 && places.length < names.length) {
    context.warn('Only some components have `at`, so the viewer places all of them itself.');
  }
  const config: FlowConfig = {
    ...network,
    groups,
    schedule,
    keepsNotes: plant.mapping === 'noted',
    places: new Map(places),
  };

  const census = rollups(
    network.components,
    ({ length }) => length,
    ({ type }) => type,
  );
  const facts = [
    `Plant: ${formatCount(names.length, 'component')} (${census.map(([type, count]) => `${type}: ${count}`).join(', ')})`,
    ...(groups.length > 0
      ? [
          `Detail: ${formatCount(groups.at(-1)!.level, 'coarser level')}, with ${plant.mapping} mapping`,
        ]
      : []),
  ];
  return { config, actors: [{ name: ROUTER, role: 'router', setup }], facts };
}

/**
 * Checks one entry of `plant.detail` that has no time, and returns the event that brings it about.
 */
export function detailEvent(
  entry: unknown,
  { components, groups }: FlowConfig,
): FlowPlantTypes['event'] {
  if (groups.length === 0) {
    throw new InputError('The network has one level of detail. Set plant.levels to `auto`.');
  }
  const document = new ScenarioDocument('setDetail', '', entry);
  const keys = validate(document, detailSchema);
  checkFocus(
    keys.focus,
    components.map(({ name }) => name),
    document,
    ['focus'],
  );
  return { type: 'detail', detail: detailOf(keys) };
}

function checkFocus(
  focus: string | undefined,
  names: readonly string[],
  document: InputDocument,
  path: KeyPath,
): void {
  if (focus === undefined || names.includes(focus)) return;
  throw new InputError(
    document.problem(path, `there is no component ${quote(focus)}. ${suggest(focus, names)}`),
  );
}
