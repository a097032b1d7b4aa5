/** The keys that a scenario of any kind may have, beside `plant` and `controllers`. */
import { z } from 'zod';
import { duration } from './durations.ts';
import { expectSchema } from './expectations.ts';
import { faultsSchema } from './faults.ts';
import { invariantsSchema } from './invariants.ts';
import { mesSchema } from './mes-keys.ts';
import { kpisSchema } from './own-kpis.ts';
import { epochKeys } from './timeline.ts';

const FORMAT_VERSION = 1;

export const formatVersion = z.literal(FORMAT_VERSION, {
  error: ({ input }) =>
    input === undefined
      ? `is missing. Begin the file with "twinyard: ${FORMAT_VERSION}", its format version.`
      : `this release reads format version ${FORMAT_VERSION}, not ${JSON.stringify(input)}.`,
});

export const commonKeys = {
  twinyard: formatVersion,
  seed: z.int().min(0).default(1),
  replication: z.int().min(0).default(0),
  until: duration.optional(),
  warmup: duration.prefault(0),
  ...epochKeys,
  only: z.array(z.coerce.string()).optional(),
  faults: faultsSchema,
  invariants: invariantsSchema,
  kpis: kpisSchema,
  expect: expectSchema,
  mes: mesSchema,
  // Only `twinyard synthesize` reads this section.
  synthesis: z.unknown().optional(),
  // These two are gone by the time that the keys are checked, and listed for the sake of suggestions.
  overlays: z.never('cannot be part of an overlay.').optional(),
  apply: z.never('cannot be part of an overlay.').optional(),
};

export type CommonKeys = z.output<z.ZodObject<typeof commonKeys>>;
