/** Turns keys that are declared with `key` into the schemas that check a scenario. */
import { z } from 'zod';
import type { KeyDeclaration, Keys } from '../../proto/keys.ts';
import { toSeconds } from '../../proto/time.ts';
import { tableSourceWith } from '../tables/table-source.ts';
import { InputError } from '../text/errors.ts';
import { formatDuration, quote } from '../text/format.ts';
import { checkKeys } from '../text/known-keys.ts';
import { parseDuration } from '../text/parse-duration.ts';
import { convertQuantity } from '../text/units.ts';
import { randomDuration } from './distributions.ts';
import { duration, timeUnit } from './durations.ts';
import { explain } from './validate.ts';

/** Where keys are declared, which decides the types that they may have. */
type Place = 'plant' | 'settings' | 'list' | 'columns';
type Declared<Type> = Extract<KeyDeclaration, { readonly type: Type }>;

const BOUNDED = ['default', 'min', 'max'];
/** The options of each type of key. */
const OPTIONS: Readonly<Record<KeyDeclaration['type'], readonly string[]>> = {
  duration: BOUNDED,
  randomDuration: ['default'],
  count: BOUNDED,
  number: [...BOUNDED, 'unit'],
  flag: ['default'],
  text: ['default'],
  choice: ['default', 'choices'],
  list: ['default', 'item'],
  section: ['keys'],
  optional: ['key'],
  instant: [],
  table: ['columns'],
};
const NO_COLUMNS = ['randomDuration', 'list', 'section', 'table'];

/** Throws `InputError` at a declaration that is wrong, such as a default outside its own limits. */
export function shapeOfKeys(keys: Keys, place: Place, prefix = ''): Record<string, z.ZodType> {
  return Object.fromEntries(
    Object.entries(keys).map(([name, key]) => [name, schemaOfKey(key, place, prefix + name)]),
  );
}

export function schemaOfKey(key: KeyDeclaration, place: Place, name: string): z.ZodType {
  const refuse = (cause: string): never => {
    throw new InputError(`The declaration of ${quote(name)}: ${cause}`);
  };
  if (!Object.hasOwn(OPTIONS, String(key?.type))) {
    refuse('it must be made with `key`, as in key.count({ default: 2 }).');
  }
  checkKeys(key, ['type', ...OPTIONS[key.type]], `option of the key ${quote(name)} called`);
  if (key.type === 'table' && place !== 'plant') refuse("a table can only be a plant's key.");
  if (key.type === 'instant' && place !== 'columns') refuse('an instant can only be a column.');
  if (place === 'columns' && NO_COLUMNS.includes(key.type)) refuse(`no column is a ${key.type}.`);
  if (key.type === 'duration') {
    const unread = [key.min, key.max].find((each) => parseDuration(each ?? 0) === undefined);
    if (unread !== undefined) refuse(`the limit ${quote(String(unread))} is no duration.`);
  }

  const schema = baseSchemaOf(key, place, name);
  if (!('default' in key) || key.default === undefined) return schema;
  const problem = schema.safeParse(key.default, { error: explain }).error?.issues[0];
  return problem ? refuse(`its default ${problem.message}`) : schema.prefault(key.default);
}

function baseSchemaOf(key: KeyDeclaration, place: Place, name: string): z.ZodType {
  switch (key.type) {
    case 'duration':
      return boundedDuration(key);
    case 'randomDuration':
      return randomDuration;
    case 'count':
      return bounded(z.int(), { ...key, min: key.min ?? 0 });
    case 'number':
      return key.unit === undefined ? bounded(z.number(), key) : quantity(key, key.unit);
    case 'flag':
      return z.boolean();
    case 'text':
      return z.preprocess(digitsAsText, z.string().min(1));
    case 'choice':
      return z.preprocess(digitsAsText, z.enum(key.choices));
    case 'list':
      return z.array(schemaOfKey(key.item, 'list', name));
    case 'section':
      return z.strictObject(shapeOfKeys(key.keys, place, `${name}.`)).prefault({});
    case 'optional':
      return withoutValue(schemaOfKey(key.key, place, name));
    case 'instant':
      return z.number();
    case 'table':
      shapeOfKeys(key.columns, 'columns', `${name}.`);
      return tableSourceWith(Object.keys(key.columns), timeUnit);
  }
}

/** Makes a key optional. A section would otherwise be filled in, and miss its own keys. */
function withoutValue(schema: z.ZodType): z.ZodType {
  return (schema instanceof z.ZodPrefault ? (schema.unwrap() as z.ZodType) : schema).optional();
}

function bounded(schema: z.ZodNumber, { min, max }: { min?: number; max?: number }): z.ZodNumber {
  const above = min === undefined ? schema : schema.min(min);
  return max === undefined ? above : above.max(max);
}

function boundedDuration({ min = 0, max }: Declared<'duration'>): z.ZodType {
  const [least, most] = [parseDuration(min)!, parseDuration(max) ?? Infinity];
  const shown = (micros: number): string =>
    micros < 1e6 ? `${toSeconds(micros)} s` : formatDuration(toSeconds(micros));
  return duration.superRefine((micros, context) => {
    if (least <= micros && micros <= most) return;
    const limit = micros < least ? `at least ${shown(least)}` : `at most ${shown(most)}`;
    context.addIssue({ code: 'custom', message: `must be ${limit}, not ${shown(micros)}.` });
  });
}

function quantity(key: Declared<'number'>, unit: string): z.ZodType {
  return z.preprocess(
    (value, context) => {
      const converted = typeof value === 'string' ? convertQuantity(value, unit) : value;
      if (converted !== undefined || value === undefined) return converted;
      const message = `must be a number in ${unit}, or in a unit that converts to it, not ${quote(value as string)}.`;
      context.addIssue({ code: 'custom', message });
      return z.NEVER;
    },
    bounded(z.number(), key),
  );
}

/** YAML reads a name such as 4711 as a number. */
function digitsAsText(value: unknown): unknown {
  return typeof value === 'number' ? String(value) : value;
}
