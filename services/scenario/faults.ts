/** A scenario's `faults`: how they are written, and whether they fit its plant. */
import { z } from 'zod';
import type { Distribution } from '../../plant/kernel/distributions.ts';
import { faultTargets } from '../../plant/kernel/faults.ts';
import { SECOND } from '../../proto/time.ts';
import { PLANT } from '../runtime/envelope.ts';
import { CRASH, MESSAGE_FAULTS, SHUFFLE, type FaultRule } from '../runtime/faults/injector.ts';
import type { Twin } from '../runtime/twin.ts';
import { InputError } from '../text/errors.ts';
import { quote } from '../text/format.ts';
import { suggest } from '../text/suggest.ts';
import { randomDuration } from './distributions.ts';
import type { ScenarioDocument } from './document.ts';
import { duration } from './durations.ts';
import { validate } from './validate.ts';

/** A length of time: a number of seconds, or text such as `5min`. */
export type Duration = number | string;

/** A fault as a scenario writes it. docs/faults.md says which keys each type takes. */
export interface Fault {
  readonly type:
    | 'breakdown'
    | 'slow'
    | 'failed-pick'
    | 'wrong-manifest'
    | 'cancel'
    | 'crash'
    | 'drop'
    | 'delay'
    | 'duplicate'
    | 'reorder'
    | 'shuffle'
    | (string & {});
  readonly at?: Duration;
  readonly until?: Duration;
  /**
   * How long the fault lasts. Both this and `by`, the delay of a message, may be distributions, as
   * in `{ uniform: { min: 1, max: 5 } }`.
   */
  readonly for?: Duration | object;
  readonly by?: Duration | object;
  readonly seed?: number;

  readonly target?: string;
  readonly every?: Duration;
  readonly factor?: number;

  readonly message?: string;
  readonly from?: string;
  readonly to?: string;
  readonly rate?: number;
  readonly skip?: number;
  readonly count?: number;
}

const ON_MESSAGES = ['message', 'from', 'to', 'rate', 'skip', 'count', 'for'];
const ON_TARGETS = ['target', 'every'];
/**
 * The keys that each type of fault takes, beside `type`, `at`, `until` and `seed`. A fault type of
 * a plant's own takes those of `slow`.
 */
const KEYS: Readonly<Record<string, readonly string[]>> = {
  drop: ON_MESSAGES,
  delay: [...ON_MESSAGES, 'by'],
  duplicate: [...ON_MESSAGES, 'by'],
  reorder: [...ON_MESSAGES, 'by'],
  shuffle: ['for'],
  crash: [...ON_TARGETS, 'for'],
  breakdown: [...ON_TARGETS, 'for'],
  slow: [...ON_TARGETS, 'for', 'factor'],
};
const HELD_BACK: Distribution = { kind: 'fixed', value: 10 * SECOND };

const name = z.union([z.string(), z.number()], 'must be a name.').transform(String).optional();

const fault = z
  .strictObject({
    type: z.string(),
    at: duration.optional(),
    until: duration.optional(),
    for: randomDuration.optional(),
    by: randomDuration.optional(),
    seed: z.int().min(0).optional(),
    target: name,
    every: duration.refine((micros) => micros >= 1000, 'must be 1 ms or more.').optional(),
    factor: z.number().min(0.01).max(1000).optional(),
    message: name,
    from: name,
    to: name,
    rate: z.number().min(0).max(1).optional(),
    skip: z.int().min(0).optional(),
    count: z.int().min(1).optional(),
  })
  .transform((keys, context): FaultRule => {
    const {
      type,
      at: atMicros = 0,
      until = Infinity,
      seed,
      target,
      every,
      message,
      from,
      to,
      rate,
      skip,
    } = keys;
    const problem = (key: string, cause: string): void =>
      context.addIssue({ code: 'custom', path: [key], message: cause });
    const allowed = ['type', 'at', 'until', 'seed', ...keysOf(type)];
    for (const key of Object.keys(keys).filter((each) => !allowed.includes(each))) {
      problem(key, `does not go with ${type}, which takes ${allowed.slice(1).join(', ')}.`);
    }
    if (until <= atMicros) problem('until', 'must be after `at`.');

    if (type !== SHUFFLE && !MESSAGE_FAULTS.includes(type)) {
      if (!keys.for && ['breakdown', 'slow'].includes(type)) {
        problem('for', 'is missing. Say how long it lasts.');
      }
      if (until < Infinity && !every) {
        problem('until', 'ends a series, and so needs `every`. For a length, use `for`.');
      }
      const factor = keys.factor ?? (type === 'slow' ? 2 : 1);
      return {
        type,
        atMicros,
        untilMicros: until,
        seed,
        length: keys.for,
        target,
        everyMicros: every,
        factor,
      };
    }
    if (keys.for && keys.for.kind !== 'fixed') problem('for', `cannot be random in ${type}.`);
    const untilMicros = Math.min(
      until,
      keys.for?.kind === 'fixed' ? atMicros + keys.for.value : Infinity,
    );
    const count = keys.count ?? (rate === undefined && untilMicros === Infinity ? 1 : undefined);
    return {
      type,
      atMicros,
      untilMicros,
      seed,
      length: keys.by ?? HELD_BACK,
      message,
      from,
      to,
      rate,
      skip,
      count,
    };
  });

export const faultsSchema = z.array(fault).max(10_000).default([]);

export function keysOf(type: string, plant?: Twin['plant']): readonly string[] {
  if (plant?.faults?.[type]?.isInstant) return ON_TARGETS;
  return Object.hasOwn(KEYS, type) ? KEYS[type]! : KEYS.slow!;
}

/**
 * Returns the types of fault that this twin can have: its plant's own, and those of the runtime.
 */
export function faultTypesOf({ plant, config }: Twin): string[] {
  return [...faultTargets(plant, config).keys(), CRASH, ...MESSAGE_FAULTS, SHUFFLE];
}

/** Parses and checks the `faults` of a document that has no other keys. */
export function readFaults(document: ScenarioDocument, twin: Twin): FaultRule[] {
  const { faults } = validate(document, z.object({ faults: faultsSchema }));
  checkFaults(document, faults, twin);
  return faults;
}

/**
 * Throws `InputError` if a fault names an unknown type, target, actor or message. A fault with a
 * misspelt name would never strike, and the run would pass for tested.
 */
export function checkFaults(
  document: ScenarioDocument,
  rules: readonly FaultRule[],
  twin: Twin,
): void {
  const actors = twin.actors.map(({ name }) => name);
  const { command, observation, note } = twin.protocol;
  const listed = [command, observation, note].flatMap(({ messageTypes }) => messageTypes ?? []);
  const plantTargets = faultTargets(twin.plant, twin.config);

  const problems = rules.flatMap((rule, index) => {
    const lasts = rule.length ? 'for' : rule.factor !== 1 && 'factor';
    if (lasts && twin.plant.faults?.[rule.type]?.isInstant) {
      const cause = `does not go with ${rule.type}, which is over at once.`;
      return document.problem(['faults', String(index), lasts], cause);
    }
    const known: Partial<Record<keyof FaultRule, (() => readonly string[]) | undefined>> = {
      type: () => faultTypesOf(twin),
      target: rule.type === CRASH ? () => actors : plantTargets.get(rule.type),
      from: () => [PLANT, ...actors],
      to: () => [PLANT, ...actors],
      message: listed.length > 0 ? () => [...listed, 'Refused', 'Ack'] : undefined,
    };
    return Object.entries(known).flatMap(([key, namesOf]) => {
      const given = rule[key as keyof FaultRule] as string | undefined;
      if (given === undefined || !namesOf || namesOf().includes(given)) return [];
      const cause = `${quote(given)} is no ${key === 'type' ? 'fault of this plant' : `possible ${key} of ${rule.type}`}.`;
      return document.problem(
        ['faults', String(index), key],
        `${cause} ${suggest(given, namesOf())}`,
      );
    });
  });
  if (problems.length > 0) throw new InputError(problems);
}
