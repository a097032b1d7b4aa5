/** What differs between two recorded runs. */
import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { z } from 'zod';
import { bundledKind, type Catalog } from '../scenario/catalog.ts';
import type { LatenessTable } from '../scenario/output-options.ts';
import { fileGrids } from '../tables/file-grids.ts';
import { toTable } from '../tables/read-table.ts';
import { InputError } from '../text/errors.ts';
import { displayPath, readInputFile } from '../text/input-file.ts';
import { RESULT } from './run-folder.ts';

const MAX_RESULT_BYTES = 16 * 2 ** 20;

const resultSchema = z.looseObject({
  twinyard: z.literal(1),
  kind: z.string(),
  status: z.string(),
  digest: z.string(),
  kpis: z.record(z.string(), z.number()),
  lateness: z
    .object({
      file: z.string().regex(/^[^/\\]+$/),
      noun: z.string(),
      idColumn: z.string(),
      secondsColumn: z.string(),
      countedColumn: z.string().optional(),
    })
    .optional(),
});

export interface RunComparison {
  readonly sameDigest: boolean;
  readonly statuses: readonly [before: string, after: string];
  readonly kpis: Readonly<Record<string, { before: number; after: number; change: number }>>;
  /**
   * How lateness changed, for the ids that both runs have. Absent for a kind of plant that does not
   * list what was late.
   */
  readonly lateness?: {
    readonly noun: string;
    readonly cured: readonly string[];
    readonly stillLate: readonly string[];
    readonly newlyLate: readonly string[];
    /** The number of ids that are in one run only. */
    readonly unmatched: number;
  };
}

export async function compareRuns(
  catalog: Catalog,
  beforeFolder: string,
  afterFolder: string,
): Promise<RunComparison> {
  const [before, after] = [readResult(beforeFolder), readResult(afterFolder)];
  if (before.kind !== after.kind) {
    throw new InputError(`A ${before.kind} cannot be compared with a ${after.kind}.`);
  }
  const kpis = Object.entries(before.kpis).flatMap(([name, value]) => {
    const other = after.kpis[name];
    return other === undefined
      ? []
      : [[name, { before: value, after: other, change: other - value }] as const];
  });
  const lateness =
    (await bundledKind(catalog, before.kind))?.lateness ?? (after.lateness && before.lateness);
  return {
    sameDigest: before.digest === after.digest,
    statuses: [before.status, after.status],
    kpis: Object.fromEntries(kpis),
    ...(lateness && { lateness: await compareLateness(beforeFolder, afterFolder, lateness) }),
  };
}

function readResult(folder: string): z.output<typeof resultSchema> {
  const path = join(folder, RESULT);
  if (!existsSync(path)) {
    throw new InputError(
      `${folder} holds no ${RESULT}. Record a run with: twinyard run SCENARIO --out DIR`,
    );
  }
  const text = readInputFile(path, MAX_RESULT_BYTES).toString();
  try {
    return resultSchema.parse(JSON.parse(text));
  } catch (error) {
    throw new InputError(`${path} is not a result that this release can read.`, { cause: error });
  }
}

async function compareLateness(
  beforeFolder: string,
  afterFolder: string,
  table: LatenessTable,
): Promise<NonNullable<RunComparison['lateness']>> {
  const before = await readLateness(beforeFolder, table);
  const after = await readLateness(afterFolder, table);
  const shared = [...before.keys()].filter((id) => after.has(id));
  const those = (wasLate: boolean, isLate: boolean): string[] =>
    shared.filter((id) => before.get(id) === wasLate && after.get(id) === isLate);
  return {
    noun: table.noun,
    cured: those(true, false),
    stillLate: those(true, true),
    newlyLate: those(false, true),
    unmatched: before.size + after.size - 2 * shared.length,
  };
}

/**
 * Reads whether each item was late, by id. Items with no lateness, or not counted, are left out.
 */
async function readLateness(
  folder: string,
  { file, idColumn, secondsColumn, countedColumn }: LatenessTable,
): Promise<Map<string, boolean>> {
  const path = join(folder, file);
  const ignore = (): void => {};
  const raw = { name: displayPath(path), grids: await fileGrids(path, {}, ignore) };
  const required = [idColumn, secondsColumn, ...(countedColumn ? [countedColumn] : [])];
  const columns = { required, optional: [], numeric: [secondsColumn] };
  const table = toTable(raw, {}, columns, ignore);
  const lateness = table.rows
    .filter(
      (row) => !table.isBlank(row, secondsColumn) && table.cell(row, countedColumn ?? '') !== 'no',
    )
    .map((row) => [table.text(row, idColumn), table.number(row, secondsColumn) > 0] as const);
  table.assertSound();
  return new Map(lateness);
}
