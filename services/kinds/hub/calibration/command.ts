import { join, resolve } from 'node:path';
import { z } from 'zod';
import { timesOf } from '../../../../plant/hub/kinematics.ts';
import { TABLE_1 } from '../../../../plant/hub/robot-times.ts';
import { formatVersion } from '../../../scenario/common-keys.ts';
import { readDocument, ScenarioDocument } from '../../../scenario/document.ts';
import { applyOverrides } from '../../../scenario/load-scenario.ts';
import { overridesOf, type ScenarioFlags } from '../../../scenario/scenario-flags.ts';
import { validate } from '../../../scenario/validate.ts';
import { createFolder } from '../../../system/file-system.ts';
import { writeWhole } from '../../../system/pending-file.ts';
import { columns, notify, print, printJson, styled } from '../../../text/console.ts';
import { InputError } from '../../../text/errors.ts';
import { displayPath } from '../../../text/input-file.ts';
import { readCycleTimes } from '../cycle-times.ts';
import { readKinematics } from '../kinematics.ts';
import { hubSchema } from '../schema.ts';
import { calibrate, FIRST_GUESS } from './calibrate.ts';
import {
  cycleTimesCsv,
  isGood,
  kinematicsYaml,
  reportOf,
  tablesOf,
  verdictsOf,
} from './present.ts';

export interface CalibrateFlags extends ScenarioFlags {
  readonly out: string;
}

export async function calibrateCommand(source: string, flags: CalibrateFlags): Promise<void> {
  const document = /\.(csv|tsv|txt|xlsx?)$/i.test(source)
    ? scenarioAround(source)
    : await readDocument(source);
  applyOverrides(document, overridesOf(flags));
  const hub = z.looseObject({
    kind: z.literal('hub', 'must be `hub`, as only its robot can be calibrated.'),
  });
  validate(document, z.looseObject({ twinyard: formatVersion, plant: hub }));
  const { plant } = validate(document, z.looseObject({ plant: hubSchema.plant }));

  const context = { document, warn: notify };
  const measured = plant.cycleTimes
    ? await readCycleTimes(plant.cycleTimes, context, 'log')
    : TABLE_1;
  const name = plant.cycleTimes
    ? (plant.cycleTimes.file ?? document.name)
    : 'Table 1 of McGinnis, Buckley and Barenji';
  const { armAxes } = plant.kinematics;
  const start = await readKinematics(plant.kinematics, document, FIRST_GUESS);
  const current = await readKinematics(plant.kinematics, document);
  const calibration = calibrate(
    measured,
    { start, current },
    armAxes ? [armAxes] : ['in-turn', 'together'],
  );
  const { kinematics, platform, arm } = calibration;
  if (platform.residuals.length + arm.residuals.length === 0) {
    throw new InputError(`${name} holds no time.`);
  }

  const rack = { levels: plant.rackLevels, sides: plant.rackSides };
  const files = writeAll(flags.out, document, {
    'kinematics.yaml': kinematicsYaml(kinematics),
    'cycle-times.csv': cycleTimesCsv(timesOf(kinematics, rack)),
    'report.html': reportOf(name, calibration),
  });
  if (flags.json) return printJson({ status: 'completed', ...calibration, files });
  print(process.stdout, [
    `Times: ${name}`,
    ...tablesOf(calibration).flatMap((table) => [
      '',
      `${styled('bold', `${table.title}.`)} ${table.caption}`,
      ...columns([table.columns, ...table.rows], table.textColumns),
    ]),
    '',
    ...verdictsOf(calibration).map((line) =>
      styled(['bold', isGood(calibration) ? 'green' : 'yellow'], line),
    ),
    `Wrote ${files.join(', ')}. To use them:`,
    `  --set plant.kinematics=${files[0]} --set plant.cycleTimes=${files[1]}`,
  ]);
}

/**
 * Wraps a bare table of times in a scenario, so that `--set` can say what the table cannot, such as
 * the shape of a rack.
 */
function scenarioAround(table: string): ScenarioDocument {
  const plant = { kind: 'hub', demand: { parcels: 0 }, cycleTimes: table };
  return new ScenarioDocument(table, process.cwd(), { twinyard: 1, plant });
}

function writeAll(
  folder: string,
  document: ScenarioDocument,
  texts: Readonly<Record<string, string>>,
): string[] {
  const paths = Object.keys(texts).map((file) => resolve(join(folder, file)));
  const input = paths.find((path) => document.files.has(path));
  if (input) {
    throw new InputError(
      `--out: ${displayPath(input)} is an input, and would be overwritten. Choose another folder.`,
    );
  }
  createFolder(folder);
  Object.values(texts).forEach((text, index) => writeWhole(paths[index]!, text));
  return paths.map(displayPath);
}
