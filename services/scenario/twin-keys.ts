/** The schemas of a twin's keys and settings, in whichever way the twin has declared them. */
import { z } from 'zod';
import type { Keys } from '../../proto/keys.ts';
import { InputError } from '../text/errors.ts';
import { quote } from '../text/format.ts';
import { suggest } from '../text/suggest.ts';
import type { AnyTwin } from './define-twin.ts';
import { shapeOfKeys } from './key-schema.ts';
import { merged, shapeOf, type Config } from './own-config.ts';

/** The loader checks these keys of `plant` itself. They are listed for the sake of suggestions. */
const LOADER_KEYS = { module: z.never().optional(), endpoint: z.never().optional() };

export function isSchema(declared: unknown): declared is z.ZodType {
  return declared instanceof z.ZodType;
}

export function plantSchemaOf({ keys, config }: AnyTwin): z.ZodType {
  if (isSchema(keys)) return keys;
  if (keys) return z.strictObject({ ...LOADER_KEYS, ...shapeOfKeys(keys, 'plant') });
  return z
    .strictObject({ ...LOADER_KEYS, ...shapeOf(config as Config) })
    .transform((given) => merged(config as Config, given));
}

export function settingShapesOf({
  settings = {},
  controllers,
}: AnyTwin): Record<string, z.ZodRawShape> {
  const shapes = Object.entries(isSchema(settings) ? shapeIn(settings) : settings).map(
    ([role, keys]): [string, z.ZodRawShape] => {
      if (!Object.hasOwn(controllers, role)) {
        const hint = suggest(role, Object.keys(controllers));
        throw new InputError(`The twin's \`settings\` name no role ${quote(role)}. ${hint}`);
      }
      return [role, isSchema(keys) ? shapeIn(keys) : shapeOfKeys(keys as Keys, 'settings')];
    },
  );
  return Object.fromEntries(shapes);
}

/** The keys of a Zod object, which may have a default. */
function shapeIn(schema: z.ZodType): z.ZodRawShape {
  if (schema instanceof z.ZodObject) return schema.shape;
  if (schema instanceof z.ZodPrefault || schema instanceof z.ZodDefault) {
    return shapeIn(schema.unwrap() as z.ZodType);
  }
  throw new InputError("The twin's `settings` must be a Zod object with an object for each role.");
}
