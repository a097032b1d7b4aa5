/**
 * A role's `switch`: another solver from a time on, or while a gauge of its controller is in a
 * range.
 */
import { z } from 'zod';
import type { Switches } from '../../controllers/core/actor.ts';
import type { KeyPath } from '../tables/input-document.ts';
import { InputError } from '../text/errors.ts';
import { quote } from '../text/format.ts';
import { suggest } from '../text/suggest.ts';
import type { ScenarioDocument } from './document.ts';
import { duration } from './durations.ts';
import { bounds } from './expectations.ts';

export const switchSchema = z.array(
  z
    .strictObject({
      at: duration.optional(),
      when: z.record(z.string(), bounds).optional(),
      solver: z.string().min(1),
    })
    .refine(
      ({ at, when = {} }) => (at === undefined) === Object.keys(when).length > 0,
      'needs either `at` or `when`, as in when: { backlog: { min: 12 } }.',
    ),
);

export function switchesOf(
  document: ScenarioDocument,
  path: KeyPath,
  entries: z.output<typeof switchSchema>,
  { gauges = {} }: { readonly gauges?: object },
): Switches {
  const names = Object.keys(gauges);
  const unknown = entries
    .flatMap(({ when = {} }) => Object.keys(when))
    .find((name) => !names.includes(name));
  if (unknown !== undefined) {
    const hint = names.length > 0 ? suggest(unknown, names) : 'This controller has no `gauges`.';
    throw new InputError(document.problem(path, `there is no gauge ${quote(unknown)}. ${hint}`));
  }
  return {
    timed: entries
      .flatMap(({ at, solver }) => (at === undefined ? [] : { atMicros: at, solver }))
      .sort((a, b) => a.atMicros - b.atMicros),
    rules: entries.flatMap(({ when, solver }) =>
      when
        ? { when: Object.entries(when).map(([gauge, range]) => ({ gauge, ...range })), solver }
        : [],
    ),
  };
}
