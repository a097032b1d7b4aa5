/**
 * Declarations of the values that a scenario may set: a plant's keys, a controller's settings and
 * the columns of an input table. A declaration is plain data, and the scenario loader enforces it.
 */
import type { Distribution } from './distribution.ts';

/** A duration as a scenario writes it: seconds, or text such as `2 min`. */
type WrittenDuration = number | string;

/** The options that every key takes. A key without a `default` must be given. */
interface Defaulted<Written> {
  /** The value of the key where the scenario gives none, written as a scenario would write it. */
  readonly default?: Written;
}

/** The limits of a key, both included. */
interface Bounded<Written> extends Defaulted<Written> {
  readonly min?: Written;
  readonly max?: Written;
}

interface NumberOptions extends Defaulted<number | string> {
  readonly min?: number;
  readonly max?: number;
  /**
   * The unit of the value, of its limits and of a bare number, such as `m/s`. A scenario may write a
   * length, speed or mass in another unit, as in `90 m/min`, and the value is converted.
   */
  readonly unit?: string;
}

/** What the scenario loader knows of a key. */
export type KeyDeclaration =
  | ({ readonly type: 'duration' } & Bounded<WrittenDuration>)
  | ({ readonly type: 'randomDuration' } & Defaulted<WrittenDuration | object>)
  | ({ readonly type: 'count' } & Bounded<number>)
  | ({ readonly type: 'number' } & NumberOptions)
  | ({ readonly type: 'flag' } & Defaulted<boolean>)
  | ({ readonly type: 'text' } & Defaulted<string>)
  | ({ readonly type: 'choice'; readonly choices: readonly string[] } & Defaulted<string>)
  | ({ readonly type: 'list'; readonly item: KeyDeclaration } & Defaulted<readonly unknown[]>)
  | { readonly type: 'section'; readonly keys: Keys }
  | { readonly type: 'optional'; readonly key: KeyDeclaration }
  | { readonly type: 'instant' }
  | { readonly type: 'table'; readonly columns: Keys };

/** A declared key, whose checked value is a `Value`. */
export type Key<Value = unknown> = KeyDeclaration & {
  /** Carries the value's type for the compiler. No key has this property at run time. */
  readonly '~value'?: Value;
};

/** Declared keys, by name. */
export type Keys = Readonly<Record<string, Key>>;

/** The keys that give an object of this type. */
export type KeysFor<Values> = { readonly [Name in keyof Values]-?: Key<Values[Name]> };

/** The checked values of declared keys. */
export type ValuesOf<Declared> = {
  -readonly [Name in keyof Declared]: Declared[Name] extends Key<infer Value> ? Value : never;
};

/** Declares a key of a plant, a setting of a controller or a column of a table. */
export const key = {
  /** A duration such as `90`, `2s` or `1h 30min`. The value is in microseconds. */
  duration: (options: Bounded<WrittenDuration> = {}): Key<number> => ({
    ...options,
    type: 'duration',
  }),

  /** A duration, or a distribution such as `{ exponential: { mean: 8h } }`, for `drawMicros`. */
  randomDuration: (options: Defaulted<WrittenDuration | object> = {}): Key<Distribution> => ({
    ...options,
    type: 'randomDuration',
  }),

  /** A whole number. It is zero or more, unless `min` says otherwise. */
  count: (options: Bounded<number> = {}): Key<number> => ({ ...options, type: 'count' }),

  /** Any finite number, perhaps with a unit. */
  number: (options: NumberOptions = {}): Key<number> => ({ ...options, type: 'number' }),

  /** `true` or `false`. In a table, also `yes`, `no`, `1` or `0`. */
  flag: (options: Defaulted<boolean> = {}): Key<boolean> => ({ ...options, type: 'flag' }),

  /** Text that is not empty. A number counts as its digits, so that 4711 can be a name. */
  text: (options: Defaulted<string> = {}): Key<string> => ({ ...options, type: 'text' }),

  /** One of these words. */
  choice: <const Choice extends string>(
    choices: readonly Choice[],
    options: Defaulted<NoInfer<Choice>> = {},
  ): Key<Choice> => ({ ...options, type: 'choice', choices }),

  /** A list of values that are all declared by `item`. */
  list: <Item>(item: Key<Item>, options: Defaulted<readonly unknown[]> = {}): Key<Item[]> => ({
    ...options,
    type: 'list',
    item,
  }),

  /** Keys beneath a key. The section may be left out if each of its keys may. */
  section: <Declared extends Keys>(keys: Declared): Key<ValuesOf<Declared>> => ({
    type: 'section',
    keys,
  }),

  /** A key that may be left out, or a column that may be absent or empty. It is then `undefined`. */
  optional: <Value>(declared: Key<Value>): Key<Value | undefined> => ({
    type: 'optional',
    key: declared,
  }),

  /**
   * A moment of the run: a time since its start, a time of day, or a date and time. The value is in
   * microseconds since the start.
   */
  instant: (): Key<number> => ({ type: 'instant' }),

  /** An input table of a plant, from a CSV file, a workbook or rows in the scenario. */
  table: <Columns extends Keys>(columns: Columns): Key<ValuesOf<Columns>[]> => ({
    type: 'table',
    columns,
  }),
};
