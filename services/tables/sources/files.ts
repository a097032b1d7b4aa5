/** Sources whose tables are files or sheets. */
import { readdirSync } from 'node:fs';
import { join } from 'node:path';
import { attempt } from '../../system/environment-error.ts';
import { displayPath } from '../../text/input-file.ts';
import { fileGrids } from '../file-grids.ts';
import type { Grid } from '../grid.ts';
import type { TableContext } from '../input-document.ts';
import { TABLE_EXTENSION, type Source } from './source.ts';

export function openFolder(folder: string, { document, warn }: TableContext): Source {
  const name = displayPath(folder);
  // Names that begin with `~` or `.` are files that office programs and macOS leave behind.
  const files = attempt(`read ${name}`, () => readdirSync(folder))
    .filter((file) => TABLE_EXTENSION.test(file) && !/^[~.]/.test(file))
    .sort();
  return withQueries(name, files, async (file, format) => {
    const path = join(folder, file);
    document.sources.files.add(path);
    return { name: displayPath(path), grids: await fileGrids(path, format, warn) };
  });
}

export async function openWorkbook(path: string, { warn }: TableContext): Promise<Source> {
  const sheets = await fileGrids(path, {}, warn);
  return sourceOf(displayPath(path), new Map(sheets.map((grid) => [grid.sheet!, grid])));
}

/** Makes a source of grids that are already in memory, keyed by table name. */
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
