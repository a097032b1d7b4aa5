/** Sources whose tables are files or sheets. */
import { readdirSync } from 'node:fs';
import { join } from 'node:path';
import { attempt } from '../../errors.ts';
import { displayPath } from '../input-file.ts';
import type { BuildContext } from '../plant-kind.ts';
import { fileGrids } from '../tables/file-grids.ts';
import type { Grid } from '../tables/grid.ts';
import { TABLE_EXTENSION, type Source } from './source.ts';

export function openFolder(folder: string, { document, warn }: BuildContext): Source {
  const name = displayPath(folder);
  // Office programs and macOS leave files beside the real ones, whose names begin so.
  const files = attempt(`read ${name}`, () => readdirSync(folder))
    .filter((file) => TABLE_EXTENSION.test(file) && !/^[~.]/.test(file))
    .sort();
  return withQueries(name, files, async (file, format) => {
    const path = join(folder, file);
    document.files.add(path);
    return { name: displayPath(path), grids: await fileGrids(path, format, warn) };
  });
}

export async function openWorkbook(path: string, { warn }: BuildContext): Promise<Source> {
  const sheets = await fileGrids(path, {}, warn);
  return sourceOf(displayPath(path), new Map(sheets.map((grid) => [grid.sheet!, grid])));
}

/** Of tables that are in memory already. */
export function sourceOf(name: string, grids: ReadonlyMap<string, Grid>): Source {
  return withQueries(name, [...grids.keys()], (table) => {
    const grid = grids.get(table)!;
    return Promise.resolve({ name: grid.name, grids: [grid] });
  });
}

function withQueries(name: string, tables: readonly string[], read: Source['read']): Source {
  const source: Source = {
    name,
    tables,
    read,
    query: async (...request) => (await import('./query-files.ts')).queryFiles(source, ...request),
    close: () => Promise.resolve(),
  };
  return source;
}
