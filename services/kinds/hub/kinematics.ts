/** The key `kinematics`: its own values over those of its file, over the defaults. */
import { z } from 'zod';
import { AXES, DEFAULT_KINEMATICS, type Kinematics } from '../../../plant/hub/kinematics.ts';
import { toSeconds } from '../../../proto/time.ts';
import { readDocument } from '../../scenario/document.ts';
import { duration } from '../../scenario/durations.ts';
import { validate } from '../../scenario/validate.ts';
import type { InputDocument } from '../../tables/input-document.ts';

export const LIMIT_RANGE = { min: 0.001, max: 100_000 };
export const MAX_PAUSE_SECONDS = 3600;

const size = z.number().min(LIMIT_RANGE.min).max(LIMIT_RANGE.max).optional();
const limits = z.strictObject({ speed: size, acceleration: size }).optional();
const axis = z.strictObject({ step: size, empty: limits, loaded: limits }).optional();
const pause = duration.transform(toSeconds).pipe(z.number().max(MAX_PAUSE_SECONDS)).optional();

const values = z.strictObject({
  platform: axis,
  swing: axis,
  shift: axis,
  lift: axis,
  armAxes: z.enum(['in-turn', 'together']).optional(),
  settleTime: pause,
  gripTime: pause,
  releaseTime: pause,
});

export const kinematicsSchema = z.preprocess(
  (value) => (typeof value === 'string' ? { file: value } : value),
  values.extend({ file: z.string().min(1).optional() }),
);

const fileSchema = values.extend({
  twinyard: z.literal(1, 'this release reads format version 1.').optional(),
});

export async function readKinematics(
  { file, ...own }: z.output<typeof kinematicsSchema>,
  document: InputDocument,
  defaults = DEFAULT_KINEMATICS,
): Promise<Kinematics> {
  if (file === undefined) return merged(defaults, own);
  const path = document.resolveFile(['plant', 'kinematics'], file);
  const filed = validate(await readDocument(path), fileSchema);
  delete filed.twinyard;
  return merged(merged(defaults, filed), own);
}

function merged(base: Kinematics, changes: z.output<typeof values>): Kinematics {
  const axes = AXES.map((name) => {
    const [old, { step = old.step, empty, loaded } = {}] = [base[name], changes[name]];
    return [
      name,
      { step, empty: { ...old.empty, ...empty }, loaded: { ...old.loaded, ...loaded } },
    ];
  });
  return { ...base, ...changes, ...Object.fromEntries(axes) } as Kinematics;
}
