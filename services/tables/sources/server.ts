/** What PostgreSQL and MySQL have in common as sources. */
import { createHash } from 'node:crypto';
import { EnvironmentError, messageOf } from '../../system/environment-error.ts';
import { InputError } from '../../text/errors.ts';
import { quote } from '../../text/format.ts';
import { recordsGrid } from '../grid.ts';
import type { RawTable } from '../read-table.ts';
import type { Source } from './source.ts';

export const CONNECT_MILLIS = 15_000;

/** A connection inside one read-only transaction, so that all tables are of the same moment. */
export interface DatabaseSession {
  /** The quoted SQL identifier of each table, keyed by the name that users give it. */
  readonly tables: ReadonlyMap<string, string>;
  select(sql: string): Promise<{ columns: string[]; records: unknown[][] }>;
  /** Whether the query itself caused the error, rather than a failed server or network. */
  isFaultOfQuery(error: unknown): boolean;
  close(): Promise<void>;
}

export async function openServer(
  url: URL,
  connect: () => Promise<DatabaseSession>,
): Promise<Source> {
  const database = decodeURIComponent(url.pathname.slice(1));
  const name = `${database ? `database ${quote(database)}` : 'the database'} at ${url.host || 'localhost'}`;
  // No error is kept as a cause, since a driver's error may hold its whole configuration.
  const session = await connect().catch((error: unknown) => {
    throw new EnvironmentError(`Cannot connect to ${name}: ${describe(error)}`);
  });

  const answers = createHash('sha256');
  const query = async (sql: string, label: string): Promise<RawTable> => {
    const { columns, records } = await session.select(sql).catch((error: unknown) => {
      if (session.isFaultOfQuery(error)) throw new InputError(`${label}: ${describe(error)}`);
      throw new EnvironmentError(`Cannot read ${label}: ${describe(error)}`);
    });
    for (const record of [columns, ...records]) answers.update(`${record.join('\0')}\n`);
    return { name: label, grids: [recordsGrid(label, columns, records)] };
  };
  return {
    name,
    tables: [...session.tables.keys()],
    read: (table) => query(`SELECT * FROM ${session.tables.get(table)}`, `table ${quote(table)}`),
    query,
    digest: () => answers.copy().digest('hex'),
    // All has been read by now, so a connection that is gone is no loss.
    close: () => session.close().catch(() => {}),
  };
}

/**
 * Returns an error's message. A host with several addresses fails once for each: the first is used.
 */
function describe(error: unknown): string {
  return messageOf(error instanceof AggregateError ? error.errors[0] : error);
}
