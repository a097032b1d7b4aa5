/** Turns a sketch from the page into overrides of a few scenario keys. It can name no file. */
import { z } from 'zod';
import type { Overrides, Scenario } from '../../scenario/scenario.ts';
import { InputError } from '../../text/errors.ts';
import type { SketchEditor } from '../../web/sketch-editor.ts';
import type { TerminalDesign, Redesign } from './design.ts';
import type { PlantKeys } from './schema.ts';
import { buildSite } from './site.ts';

const schema = z.strictObject({
  rows: z.array(z.string()),
  yard: z.strictObject({ width: z.number(), depth: z.number() }),
  numbers: z.record(z.string(), z.number().nullable()),
}) satisfies z.ZodType<Redesign>;

export const terminalEditor: SketchEditor = {
  designOf,
  overridesOf: (scenario, posted) => redesigned(designOf(scenario), posted),
};

function redesigned(design: TerminalDesign, body: unknown): Overrides {
  const { data } = schema.safeParse(body);
  if (!data) throw new InputError('The sketch cannot be read.');
  return [
    ['plant.layout', `${data.rows.join('\n')}\n`],
    ['plant.yard', data.yard],
    ...design.numbers.map(({ key }): [string, unknown] => [key, data.numbers[key] ?? null]),
  ];
}

function designOf({ plantKeys, document }: Scenario): TerminalDesign {
  const plant = plantKeys as PlantKeys;
  // The scenario has given the site's warnings already.
  const { rows, blocks } = buildSite(plant, { document, warn: () => {} });
  const { demand, unloadingDocks } = plant;
  const volumes = [
    { key: 'plant.demand.shipments', label: 'Shipments', value: demand.shipments },
    { key: 'plant.demand.destinations', label: 'Destinations', value: demand.destinations },
  ];
  const numbers = [
    ...(plant.trucks ? [] : volumes),
    {
      key: 'plant.unloadingDocks',
      label: 'Unloading docks',
      value: typeof unloadingDocks === 'object' ? unloadingDocks.length : unloadingDocks,
    },
    { key: 'plant.forklifts', label: 'Forklifts', value: plant.forklifts },
    { key: 'plant.workers', label: 'Workers', value: plant.workers },
    { key: 'plant.truckCapacity', label: 'Pallets to a truck', value: plant.truckCapacity },
  ];
  return { rows, yard: plant.yard, blocks, numbers };
}
