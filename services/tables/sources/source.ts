import { InputError } from '../../text/errors.ts';
import { quote } from '../../text/format.ts';
import { nameKey } from '../grid.ts';
import type { RawTable } from '../read-table.ts';
import type { TableFormat } from '../table-source.ts';

export const TABLE_EXTENSION = /\.(csv|tsv|txt|xlsx)$/i;

/** A read-only collection of named tables, such as a folder, a workbook or a database. */
export interface Source {
  /** The source's name in messages. It holds no password. */
  readonly name: string;
  readonly tables: readonly string[];
  read(table: string, format: TableFormat): Promise<RawTable>;
  /** Runs an SQL query on the source's tables. `name` is what messages call the result. */
  query(sql: string, name: string, format: TableFormat): Promise<RawTable>;
  /**
   * Returns a hash of all answers so far. Only a database server has this, as it has no file to
   * hash.
   */
  digest?(): string;
  close(): Promise<void>;
}

/**
 * Finds a table by its exact name, or else ignoring case, punctuation and file extension. Returns
 * `undefined` if none matches, and throws `InputError` if several do.
 */
export function findTable(source: Source, wanted: string): string | undefined {
  if (source.tables.includes(wanted)) return wanted;
  const matches = source.tables.filter((table) => tableKey(table) === tableKey(wanted));
  if (matches.length < 2) return matches[0];
  throw new InputError(
    `${source.name} has both ${matches.map(quote).join(' and ')}. Name one under plant.tables.`,
  );
}

export function tableKey(table: string): string {
  return nameKey(table.replace(TABLE_EXTENSION, ''));
}

/** Quotes a table or column name as standard SQL does, with double quotes. */
export function quoteIdentifier(name: string): string {
  return `"${name.replaceAll('"', '""')}"`;
}
