import { dirname, resolve } from 'node:path';
import { groups as groupBy, sum } from 'd3-array';
import type { RouterSetup } from '../../../../controllers/flow/model.ts';
import { UNLIMITED, type FlowConfig } from '../../../../plant/flow/config.ts';
import { HOUR, toSeconds } from '../../../../proto/time.ts';
import { loadScenario } from '../../../scenario/load-scenario.ts';
import {
  overridesOf,
  prepareProcess,
  type ScenarioFlags,
} from '../../../scenario/scenario-flags.ts';
import { createFolder } from '../../../system/file-system.ts';
import { writeWhole } from '../../../system/pending-file.ts';
import { columns, print, printJson, styled, warn } from '../../../text/console.ts';
import { InputError } from '../../../text/errors.ts';
import { formatCount, formatDuration, formatNames, formatNumber } from '../../../text/format.ts';
import type { CommandKit } from '../../command-kit.ts';
import { levelsYaml, simplify } from './levels.ts';

export interface SimplifyFlags extends ScenarioFlags {
  readonly out: string;
}

export async function simplifyCommand(
  kit: CommandKit,
  source: string,
  flags: SimplifyFlags,
): Promise<void> {
  prepareProcess(flags);
  // The scenario's own levels are ignored: they may be the outdated ones that this replaces.
  const scenario = await loadScenario(await kit.loadCatalog(), source, [
    ...overridesOf(flags),
    ['plant.levels', null],
    ['plant.detail', null],
  ]);
  const { kindName, twin, document } = scenario;
  if (kindName !== 'flow') {
    throw new InputError(
      `Only a flow network can be simplified, and ${document.name} is a ${kindName}.`,
    );
  }
  if (document.files.has(resolve(flags.out))) {
    throw new InputError(`--out: ${flags.out} is an input, and would be overwritten.`);
  }
  warn(scenario.warnings);

  const { components, links } = twin.config as FlowConfig;
  const model = { network: { components, links }, setup: twin.actors[0]!.setup as RouterSetup };
  const groups = simplify(model);
  createFolder(dirname(flags.out));
  writeWhole(flags.out, levelsYaml(model, groups));

  let count = components.length;
  const levels = groupBy(groups, ({ level }) => level).map(([level, own]) => ({
    level,
    components: (count -= sum(own, ({ stages }) => stages.flat().length - 1)),
    groups: own.map(({ name, stages, capacity, meanMicros, meanGapMicros }) => ({
      name,
      form: stages.some((lines) => lines.length > 1) ? 'parallel' : 'chain',
      parts: stages.flat().map((part) => part.name),
      capacity: capacity < UNLIMITED ? capacity : null,
      timeSeconds: toSeconds(meanMicros),
      jobsPerHour: meanGapMicros > 0 ? HOUR / meanGapMicros : null,
    })),
  }));
  if (flags.json) {
    return printJson({
      status: 'completed',
      file: flags.out,
      levels: [{ level: 0, components: components.length, groups: [] }, ...levels],
    });
  }
  const limit = (value: number | null): string =>
    value === null ? 'no limit' : formatNumber(value, 1);
  print(process.stdout, [
    `Level 0 is the original, with ${formatCount(components.length, 'component')}.`,
    ...levels.flatMap((each) => [
      '',
      styled('bold', `Level ${each.level} has ${formatCount(each.components, 'component')}.`),
      ...columns(
        [
          ['Delay', 'Stands for', 'Capacity', 'Time', 'Jobs an hour'],
          ...each.groups.map(({ name, form, parts, capacity, timeSeconds, jobsPerHour }) => [
            name,
            `${form}: ${formatNames(parts, 3)}`,
            limit(capacity),
            formatDuration(timeSeconds),
            limit(jobsPerHour),
          ]),
        ],
        2,
      ),
    ]),
    '',
    groups.length > 0
      ? `Wrote ${flags.out}. To run the coarsest level:`
      : 'It has no chain and no parallel lines to simplify.',
    ...(groups.length > 0
      ? [`  --set plant.levels=${flags.out} --set 'plant.detail=[{ level: coarsest }]'`]
      : []),
  ]);
}
