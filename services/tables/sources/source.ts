import { InputError } from '../../text/errors.ts';
import { quote } from '../../text/format.ts';
import { nameKey } from '../grid.ts';
import type { RawTable } from '../read-table.ts';
import type { TableFormat } from '../table-source.ts';

export const TABLE_EXTENSION = /\.(csv|tsv|txt|xlsx)$/i;

/** Somewhere that holds tables by name. It is only ever read. */
export interface Source {
  /** For messages. It holds no password. */
  readonly name: string;
  readonly tables: readonly string[];
  read(table: string, format: TableFormat): Promise<RawTable>;
  /** `name` is what messages call the answer. */
  query(sql: string, name: string, format: TableFormat): Promise<RawTable>;
  /** Of a database server, which has no file to hash: a hash of all that it has answered so far. */
  digest?(): string;
  close(): Promise<void>;
}

/** By its exact name, or else whatever its case, punctuation and file extension. */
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

/** In standard SQL. */
export function quoteIdentifier(name: string): string {
  return `"${name.replaceAll('"', '""')}"`;
}
