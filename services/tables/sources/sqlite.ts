import { copyFileSync, chmodSync, existsSync, mkdtempSync, realpathSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import sqlite from 'node-sqlite3-wasm';
import { attempt, messageOf } from '../../system/environment-error.ts';
import { InputError } from '../../text/errors.ts';
import { quote } from '../../text/format.ts';
import { displayPath } from '../../text/input-file.ts';
import { MAX_ROWS, recordsGrid } from '../grid.ts';
import type { RawTable } from '../read-table.ts';
import { quoteIdentifier, type Source } from './source.ts';

const LIST_TABLES = `SELECT name FROM sqlite_master
  WHERE type IN ('table', 'view') AND name NOT LIKE 'sqlite_%' ORDER BY name`;

/**
 * Matches statements that only read. Others, such as ATTACH and VACUUM, could reach other files.
 */
const IS_QUERY = /^\s*(select|with|values)\b/i;
const COMMENTS = /--[^\n]*|\/\*[^]*?\*\//g;

/**
 * Opens a temporary copy of an SQLite file, because the library makes its lock beside the file that
 * it opens.
 */
export function openSqlite(path: string): Source {
  const name = displayPath(path);
  const folder = attempt(`copy ${name}`, () => mkdtempSync(join(tmpdir(), 'twinyard-')));
  let database: sqlite.Database | undefined;
  const discard = (): void => {
    if (database?.isOpen) database.close();
    rmSync(folder, { recursive: true, force: true });
  };

  try {
    const copy = copyInto(folder, realpathSync(path));
    const open = (database = new sqlite.Database(copy));
    // The library has no shared memory, which a write-ahead log needs in any other locking mode.
    open.exec('PRAGMA locking_mode = EXCLUSIVE; PRAGMA query_only = ON');
    const query = (sql: string, label: string): Promise<RawTable> =>
      Promise.resolve(select(open, sql, label));
    return {
      name,
      tables: open.all(LIST_TABLES).map((row) => row.name as string),
      read: (table) =>
        query(`SELECT * FROM ${quoteIdentifier(table)}`, `${name}, table ${quote(table)}`),
      query,
      close: () => Promise.resolve(discard()),
    };
  } catch (error) {
    discard();
    throw new InputError(`Cannot read ${name}: ${messageOf(error)}.`, { cause: error });
  }
}

export function select(database: sqlite.Database, sql: string, name: string): RawTable {
  let statement: sqlite.Statement | undefined;
  try {
    if (!IS_QUERY.test(sql.replace(COMMENTS, ' '))) {
      throw new Error('a query may only read, with SELECT');
    }
    statement = database.prepare(sql);
    let columns: string[] | undefined;
    const records: unknown[][] = [];
    for (const row of statement.iterate()) {
      columns ??= Object.keys(row);
      if (records.push(Object.values(row)) > MAX_ROWS) break;
    }
    statement.finalize();
    // The library gives column names only with rows, so an empty result has no grid.
    return { name, grids: columns ? [recordsGrid(name, columns, records)] : [] };
  } catch (error) {
    release(statement);
    throw new InputError(`${name}: ${messageOf(error)}.`, { cause: error });
  }
}

function copyInto(folder: string, path: string): string {
  const copy = join(folder, 'source.db');
  for (const suffix of ['', '-wal', '-journal']) {
    if (!existsSync(path + suffix)) continue;
    copyFileSync(path + suffix, copy + suffix);
    chmodSync(copy + suffix, 0o600);
  }
  return copy;
}

function release(statement: sqlite.Statement | undefined): void {
  try {
    if (statement?.isFinalized === false) statement.finalize();
  } catch {
    // Finalising a statement that failed throws its error once more.
  }
}
