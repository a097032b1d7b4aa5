/**
 * A network's hierarchy of coarser levels: worked out, or read from the file that
 * `twinyard simplify` wrote.
 */
import { rollups, sum } from 'd3-array';
import { Document, visit } from 'yaml';
import { z } from 'zod';
import { UNLIMITED, type Component, type Group } from '../../../../plant/flow/config.ts';
import { originalsOf } from '../../../../plant/flow/detail.ts';
import { toMicros, toSeconds } from '../../../../proto/time.ts';
import { readDocument } from '../../../scenario/document.ts';
import { validate } from '../../../scenario/validate.ts';
import { hashOf } from '../../../system/hashes.ts';
import type { InputDocument } from '../../../tables/input-document.ts';
import { InputError } from '../../../text/errors.ts';
import { fitDelay, type Delay } from './fit-delay.ts';
import { partition, type Subnetwork } from './partition.ts';
import { pilot, type Model } from './trials.ts';

const seconds = z.number().min(0).max(1e9).transform(toMicros);

const fileSchema = z.strictObject({
  twinyard: z.literal(1, 'this release reads levels of format version 1.'),
  model: z.coerce.string(),
  groups: z.record(
    z.string(),
    z.strictObject({
      level: z.int().min(1),
      stages: z.array(z.record(z.string(), z.number().min(0).max(1))).min(2),
      time: seconds,
      pace: seconds,
      workLimit: z.int().min(1).max(UNLIMITED),
      gaps: z
        .array(z.tuple([seconds, z.int().min(1).max(1000)]))
        .min(1)
        .max(1000)
        .transform((slices) =>
          slices.flatMap(([micros, count]) => Array<number>(count).fill(micros)),
        ),
    }),
  ),
});

/**
 * The order in which a model's fields are hashed. Any others follow by name. It must never change.
 */
const FIELD_ORDER = [
  ...['network', 'setup', 'components', 'links', 'routes', 'merges', 'losing'],
  ...['name', 'type', 'capacity', 'time', 'meanMicros', 'meanGapMicros', 'source', 'times'],
  ...['makes', 'needs', 'product', 'failures', 'gap', 'carries', 'jobTypes', 'jobs'],
  ...['losesBlocked', 'uptime', 'repair', 'kind', 'value', 'min', 'mode', 'max', 'mean', 'sd'],
  ...['shape', 'scale', 'values', 'from', 'jobType', 'to', 'rule', 'targets', 'byType'],
  ...['share', 'order'],
];

/** Caches the last levels, which each replication and each fork would otherwise work out anew. */
let last: { readonly hash: string; readonly groups: Group[] } | undefined;

/**
 * Returns the groups of all coarser levels. `levels` is the value of `plant.levels`: `auto` to work
 * them out, or the file to read them from.
 */
export async function groupsFor(
  levels: string,
  model: Model,
  document: InputDocument,
): Promise<Group[]> {
  const hash = fingerprintOf(model);
  if (levels === 'auto') {
    if (last?.hash !== hash) last = { hash, groups: simplify(model) };
    return last.groups;
  }
  const file = await readDocument(document.resolveFile(['plant', 'levels'], levels));
  const keys = validate(file, fileSchema);
  const specs = specsOf(model);
  const parts = partition(model.network, model.setup);
  const fits = ({ name, stages }: Subnetwork): boolean =>
    Object.hasOwn(keys.groups, name) &&
    stages.every((lines, at) =>
      lines.every((line) => Object.hasOwn(keys.groups[name]!.stages[at] ?? {}, line)),
    );
  if (keys.model !== hash || !parts.every(fits)) {
    const cause = `${file.name} is of another network or other rules. Run \`twinyard simplify\` again, or set this to \`auto\`.`;
    throw new InputError(document.problem(['plant', 'levels'], cause));
  }
  return parts.map((part) => {
    const {
      time: timeMicros,
      gaps: gapsMicros,
      pace: paceMicros,
      workLimit,
      stages,
    } = keys.groups[part.name]!;
    return adopt(
      part,
      { timeMicros, gapsMicros, paceMicros, workLimit },
      (line, stage) => stages[stage]![line]!,
      specs,
    );
  });
}

/**
 * Works out the groups of all coarser levels. Each is fitted to the original components that it
 * stands for, so errors do not add up over the levels.
 */
export function simplify(model: Model): Group[] {
  const parts = partition(model.network, model.setup);
  if (parts.length === 0) return [];
  const specs = specsOf(model);
  const originals = originalsOf(
    parts.map(({ name, stages }) => ({
      name,
      stages: stages.map((lines) => lines.map((line) => ({ name: line, share: 0 }))),
    })),
  );
  const within = (name: string): string[] => originals.get(name) ?? [name];
  const interarrivalAt = pilot(model);
  return parts.map((part) => {
    const { name, stages } = part;
    const quickest = (lines: readonly string[]): number =>
      Math.min(...lines.map((line) => freeMicrosOf(line)));
    const freeMicrosOf = (line: string): number => {
      const inner = parts.find((each) => each.name === line);
      return inner ? sum(inner.stages, quickest) : specs.get(line)!.meanMicros;
    };
    const facts = {
      capacity: capacityOf(part, specs),
      freeMicros: freeMicrosOf(name),
      interarrivalMicros: interarrivalAt(within(name)[0]!),
    };
    const { passed, ...delay } = fitDelay(model, within(name), facts);
    const jobsOf = (line: string): number => passed(within(line)[0]!);
    return adopt(
      part,
      delay,
      (line, stage) => Number((jobsOf(line) / (sum(stages[stage]!, jobsOf) || 1)).toFixed(4)),
      specs,
    );
  });
}

export function levelsYaml(model: Model, groups: readonly Group[]): string {
  const entries = groups.map(
    ({ name, level, stages, meanMicros, meanGapMicros, gap, workLimit }) => [
      name,
      {
        level,
        stages: stages.map((lines) =>
          Object.fromEntries(lines.map((line) => [line.name, line.share])),
        ),
        time: toSeconds(meanMicros),
        pace: toSeconds(meanGapMicros),
        workLimit,
        gaps: rollups(
          gap?.kind === 'empirical' ? gap.values : [0],
          ({ length }) => length,
          toSeconds,
        ),
      },
    ],
  );
  const yaml = new Document({
    twinyard: 1,
    model: fingerprintOf(model),
    groups: Object.fromEntries(entries) as object,
  });
  visit(yaml, { Seq: (_, list) => void (list.flow = true) });
  return yaml.toString({ lineWidth: 0 });
}

function adopt(
  part: Subnetwork,
  delay: Delay,
  shareOf: (line: string, stage: number) => number,
  specs: Map<string, Component>,
): Group {
  const { name, level } = part;
  const group: Group = {
    name,
    level,
    type: 'delay',
    stages: part.stages.map((lines, stage) =>
      lines.map((line) => ({ name: line, share: shareOf(line, stage) })),
    ),
    capacity: capacityOf(part, specs),
    time: { kind: 'fixed', value: delay.timeMicros },
    meanMicros: delay.timeMicros,
    gap: { kind: 'empirical', values: delay.gapsMicros },
    meanGapMicros: delay.paceMicros,
    workLimit: delay.workLimit,
  };
  specs.set(name, group);
  return group;
}

function capacityOf({ stages }: Subnetwork, specs: ReadonlyMap<string, Component>): number {
  return Math.min(
    UNLIMITED,
    sum(stages.flat(), (name) => specs.get(name)!.capacity),
  );
}

function specsOf({ network }: Model): Map<string, Component> {
  return new Map(network.components.map((component) => [component.name, component]));
}

/**
 * Hashes a model. Stored files of levels hold this hash, so it follows `FIELD_ORDER` and not the
 * layout of the code.
 */
function fingerprintOf(model: Model): string {
  const rankOf = (field: string): number => FIELD_ORDER.indexOf(field) + 1 || Infinity;
  const json = JSON.stringify(model, (_, value: unknown) => {
    if (value instanceof Map) return [...value];
    if (typeof value !== 'object' || value === null || Array.isArray(value)) return value;
    return Object.fromEntries(
      Object.entries(value).sort(([a], [b]) => rankOf(a) - rankOf(b) || (a < b ? -1 : 1)),
    );
  });
  return `sha256:${hashOf(json).slice(0, 16)}`;
}
