/** The running tally: a plant's statistics, which begin anew when the warm-up ends. */
import type { PlantTypes } from '../kernel/define-plant.ts';
import { createLevel, meanLevel, ratio, restartLevel, type Level } from '../kernel/level.ts';
import { definePart, type Part, type PartOptions, type PartState } from './define-part.ts';

/** The statistics of values that are recorded one by one, such as each job's waiting time. */
export interface Sample {
  count: number;
  sum: number;
  /** The least and the greatest value. Both are 0 while the sample is empty. */
  min: number;
  max: number;
}

/** What a tally keeps, by name. A plain number is a total, to which the plant adds. */
type Quantities = Record<string, Level | Sample | number>;

type Kind = 'level' | 'sample' | 'total';

type KindsOf<Kept> = {
  readonly [Name in keyof Kept]: Kept[Name] extends Level
    ? 'level'
    : Kept[Name] extends Sample
      ? 'sample'
      : 'total';
};

interface TallyState {
  /** When the statistics began: at 0, or at the end of the warm-up once that has passed. */
  fromMicros: number;
  readonly kinds: Readonly<Record<string, Kind>>;
  /** The levels from `addLevel`. */
  readonly addedLevels: Level[];
}

interface TallyTypes<Kept extends object> {
  setup: KindsOf<Kept>;
  state: TallyState & Kept;
  command: never;
  observation: never;
  event: never;
  outputs: Record<never, never>;
}

/** The state of a tally, which has each quantity as a field: `Tally<{ wip: Level }>` has `wip`. */
export type Tally<Kept extends object = object> = PartState<TallyTypes<Kept>>;

const RESERVED = ['fromMicros', 'kinds', 'addedLevels', 'identity'];

const CREATE = { level: createLevel, sample: createSample, total: () => 0 };

const connectTally = definePart<TallyTypes<Quantities>>({
  create(kinds) {
    const quantities = Object.entries(kinds as TallyState['kinds']).map(([name, kind]) => {
      if (RESERVED.includes(name)) throw new TypeError(`A tally cannot keep \`${name}\`.`);
      if (Object.hasOwn(CREATE, kind)) return [name, CREATE[kind]()] as const;
      throw new TypeError(`A tally's \`${name}\` must be a level, a sample or a total.`);
    });
    // V8 keeps an object from `fromEntries` fast. A spread of many quantities would be a hash table.
    const own = Object.entries({ fromMicros: 0, kinds, addedLevels: [], identity: null });
    return Object.fromEntries<unknown>([...own, ...quantities]) as never;
  },
  restartStatistics: restartTally,
  kpis(tally, nowMicros) {
    const kpis: Record<string, number> = {};
    for (const [name, kind] of Object.entries(tally.kinds)) {
      const capitalized = name[0]!.toUpperCase() + name.slice(1);
      if (kind === 'level') {
        const level = tally[name] as Level;
        kpis[`mean${capitalized}`] = meanLevel(level, nowMicros);
        kpis[`peak${capitalized}`] = level.peak;
      } else if (kind === 'sample') {
        const sample = tally[name] as Sample;
        kpis[`${name}Count`] = sample.count;
        kpis[`mean${capitalized}`] = meanSample(sample);
        kpis[`min${capitalized}`] = sample.min;
        kpis[`max${capitalized}`] = sample.max;
      } else {
        kpis[name] = tally[name] as number;
      }
    }
    return kpis;
  },
});

/**
 * Connects a tally to a plant, as in `tally({ wip: 'level', waitSeconds: 'sample' })`. That gives the
 * KPIs `meanWip`, `peakWip`, `waitSecondsCount`, `meanWaitSeconds`, and the least and greatest wait.
 */
export function tally<T extends PlantTypes, Kept extends object>(
  kinds: NoInfer<KindsOf<Kept>>,
  options: PartOptions = {},
): Part<T, TallyTypes<Kept>> {
  return connectTally({ ...options, setup: () => kinds as never }) as never;
}

/** A new level for the plant to keep elsewhere, as with each machine. The tally restarts it. */
export function addLevel(tally: Pick<TallyState, 'addedLevels'>): Level {
  const level = createLevel();
  tally.addedLevels.push(level);
  return level;
}

/** Begins all of a tally's statistics anew. An assembled plant does this when the warm-up ends. */
export function restartTally(tally: TallyState, nowMicros: number): void {
  const quantities = tally as unknown as Quantities;
  tally.fromMicros = nowMicros;
  for (const level of tally.addedLevels) restartLevel(level, nowMicros);
  for (const [name, kind] of Object.entries(tally.kinds)) {
    if (kind === 'level') restartLevel(quantities[name] as Level, nowMicros);
    else if (kind === 'sample') Object.assign(quantities[name] as Sample, createSample());
    else quantities[name] = 0;
  }
}

export function addToSample(sample: Sample, value: number): void {
  const isFirst = sample.count++ === 0;
  sample.sum += value;
  if (isFirst || value < sample.min) sample.min = value;
  if (isFirst || value > sample.max) sample.max = value;
}

/** The mean of a sample's values, or 0 while it is empty. */
export function meanSample({ sum, count }: Sample): number {
  return ratio(sum, count);
}

function createSample(): Sample {
  return { count: 0, sum: 0, min: 0, max: 0 };
}
