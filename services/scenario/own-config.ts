/** The keys that a scenario may set of a user's own plant, as its defaults show them. */
import { z } from 'zod';

export type Config = Readonly<Record<string, unknown>>;

/**
 * Derives a schema for each key from its default: a value must have the type of the one it
 * replaces.
 */
export function shapeOf(defaults: Config): Record<string, z.ZodType> {
  return Object.fromEntries(
    Object.entries(defaults).map(([key, value]) => [key, like(value).optional()]),
  );
}

/**
 * Returns the defaults with `given` merged in: sections key by key, while a list replaces a list.
 */
export function merged(defaults: Config, given: Config): Record<string, unknown> {
  const changes = Object.entries(given).map(([key, value]): [string, unknown] => {
    const usual = defaults[key];
    return [key, isSection(usual) && isSection(value) ? merged(usual, value) : value];
  });
  return { ...defaults, ...Object.fromEntries(changes) };
}

function like(value: unknown): z.ZodType {
  if (Array.isArray(value)) {
    const isOfOneType = new Set(value.map((item) => typeof item)).size === 1;
    return z.array(isOfOneType && typeof value[0] !== 'object' ? like(value[0]) : z.unknown());
  }
  if (isSection(value)) {
    return Object.keys(value).length > 0 ? z.strictObject(shapeOf(value)) : z.looseObject({});
  }
  if (typeof value === 'number') return z.number();
  if (typeof value === 'string') return z.string();
  return typeof value === 'boolean' ? z.boolean() : z.unknown();
}

function isSection(value: unknown): value is Config {
  return Object.prototype.toString.call(value) === '[object Object]';
}
