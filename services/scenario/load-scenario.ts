import { z } from 'zod';
import { createStreams } from '../../plant/kernel/random.ts';
import { formatWallTime } from '../format.ts';
import type { Twin } from '../runtime/run.ts';
import { readDocument, ScenarioDocument } from './document.ts';
import { duration } from './durations.ts';
import { KINDS } from './kinds.ts';
import { applyOverlays, OVERLAY_KEYS, type Overlays } from './overlays.ts';
import type { PlantKind } from './plant-kind.ts';
import { cast, type Casting } from './roles.ts';
import { epochKeys } from './timeline.ts';
import { validate } from './validate.ts';

const FORMAT_VERSION = 1;

/** A scenario's file or folder, the name of an example, or the scenario itself. */
export type ScenarioSource = string | Readonly<Record<string, unknown>>;

/** Values that replace the scenario's, by dotted path, in order. */
export type Overrides = readonly (readonly [path: string, value: unknown])[];

/** A scenario that has passed every check, with its inputs read and its modules loaded. */
export interface Scenario {
  readonly document: ScenarioDocument;
  readonly kindName: string;
  readonly kind: PlantKind;
  readonly twin: Twin;
  readonly seed: number;
  readonly replication: number;
  readonly untilMicros: number | undefined;
  readonly overlays: Overlays;
  readonly facts: readonly string[];
  readonly warnings: readonly string[];
}

const version = z.literal(FORMAT_VERSION, {
  error: ({ input }) =>
    input === undefined
      ? `is missing. Begin the scenario with "twinyard: ${FORMAT_VERSION}", its format version.`
      : `this release reads format version ${FORMAT_VERSION}, not ${JSON.stringify(input)}.`,
});

const commonKeys = {
  twinyard: version,
  seed: z.int().min(0).default(1),
  until: duration.optional(),
  ...epochKeys,
  // Gone by the time that these keys are checked, and listed for the sake of suggestions.
  overlays: z.never('cannot be part of an overlay.').optional(),
  apply: z.never('cannot be part of an overlay.').optional(),
};

/** The kind decides what the rest may hold, so it is checked first and alone. */
const headSchema = z.looseObject({
  twinyard: version,
  plant: z.looseObject({ kind: z.enum(Object.keys(KINDS)) }),
});

export async function loadScenario(
  source: ScenarioSource,
  overrides: Overrides,
): Promise<Scenario> {
  const document =
    typeof source === 'string'
      ? await readDocument(source)
      : new ScenarioDocument('scenario', process.cwd(), source);
  // What is set from outside wins over an overlay, and may also choose or change the overlays.
  const isEarly = (path: string): boolean => OVERLAY_KEYS.includes(path.split('.')[0]!);
  for (const [path, value] of overrides) if (isEarly(path)) document.set(path, value);
  const overlays = applyOverlays(document);
  for (const [path, value] of overrides) if (!isEarly(path)) document.set(path, value);

  const kindName = validate(document, headSchema).plant.kind;
  const kind = await KINDS[kindName]!();
  document.preferOverride(['plant'], kind.inputs);
  const keys = validate(document, z.strictObject({ ...commonKeys, ...kind.schema }));

  const castings = new Map<string, Casting>();
  for (const [role, bundled] of Object.entries(kind.roles)) {
    castings.set(role, await cast(document, role, bundled, keys.controllers[role] ?? {}));
  }

  const { seed, until: untilMicros } = keys;
  const replication = 0;
  const warnings: string[] = [];
  const built = await kind.build(keys, {
    document,
    epoch: keys,
    streams: createStreams(seed, replication),
    warn: (warning) => warnings.push(warning),
  });

  const actors = built.actors.map((actor) => ({ ...actor, ...castings.get(actor.role)! }));
  const twin = { plant: kind.plant, config: built.config, protocol: kind.protocol(), actors };
  const solvers = [...castings].map(([role, { solver }]) => `${solver} (${role})`);
  const facts = [
    ...built.facts,
    ...(keys.start ? [`Times count from ${formatWallTime(keys.start.micros)}`] : []),
    ...(overlays.applied.length > 0 ? [`Overlays: ${overlays.applied.join(', ')}`] : []),
    `Solvers: ${solvers.join(', ')}; seed ${seed}`,
  ];
  return {
    document,
    kindName,
    kind,
    twin,
    seed,
    replication,
    untilMicros,
    overlays,
    facts,
    warnings,
  };
}
