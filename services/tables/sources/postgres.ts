import type { Client, QueryArrayConfig } from 'pg';
import { importPeer } from '../../system/optional-peer.ts';
import { MAX_ROWS } from '../grid.ts';
import { CONNECT_MILLIS, openServer, type DatabaseSession } from './server.ts';
import type { Source } from './source.ts';

/** Lists tables and views as `schema.table`, and those on the search path by bare name too. */
const LIST_TABLES = `
  SELECT unnest(ARRAY[nspname || '.' || relname,
                      CASE WHEN pg_table_is_visible(c.oid) THEN relname::text END]),
         format('%I.%I', nspname, relname)
  FROM pg_class c JOIN pg_namespace n ON n.oid = relnamespace
  WHERE relkind IN ('r', 'p', 'v', 'm', 'f') AND nspname !~ '^(pg_|information_schema$)'
  ORDER BY 1`;

/**
 * Opens the read-only transaction. Synchronised and parallel scans are off to keep the order of
 * rows stable: a scan of a large table would otherwise begin wherever another one has got to.
 */
const BEGIN = `
  BEGIN ISOLATION LEVEL REPEATABLE READ, READ ONLY;
  SET LOCAL synchronize_seqscans = off;
  SET LOCAL max_parallel_workers_per_gather = 0;
  SET LOCAL datestyle = ISO;
  SET LOCAL intervalstyle = postgres`;

/** Classes of SQLSTATE for a lost connection, a lack of resources, or a server going down. */
const SERVER_FAULTS = /^(08|53|57|58|XX)/;

export async function openPostgres(url: URL, timeZone: string | undefined): Promise<Source> {
  const { default: pg } = await importPeer('pg', 'This source', () => import('pg'));
  return openServer(url, async (): Promise<DatabaseSession> => {
    const client = new pg.Client({
      connectionString: url.href,
      connectionTimeoutMillis: CONNECT_MILLIS,
      application_name: 'twinyard',
      // Values stay text, which the table reader takes as it does a file's.
      types: { getTypeParser: () => (text: string) => text },
    });
    // A lost connection also fails the query under way, and is reported there.
    client.on('error', () => {});
    try {
      await client.connect();
      await client.query(BEGIN);
      if (timeZone) await client.query("SELECT set_config('timezone', $1, true)", [timeZone]);
      const { records } = await select(client, LIST_TABLES);
      return {
        tables: new Map((records as [string, string][]).filter(([name]) => name !== null)),
        select: (sql) => select(client, sql),
        isFaultOfQuery: (error) =>
          error instanceof pg.DatabaseError && !SERVER_FAULTS.test(error.code ?? ''),
        close: () => client.end(),
      };
    } catch (error) {
      void client.end();
      throw error;
    }
  });
}

/**
 * Runs one query inside a savepoint, which keeps the transaction usable after a bad query so that
 * the other tables can still be checked.
 */
async function select(client: Client, sql: string): ReturnType<DatabaseSession['select']> {
  // The extended protocol takes one statement only, so that none can follow a COMMIT.
  const query = { text: `DECLARE answer CURSOR FOR ${sql}`, queryMode: 'extended' };
  const fetch: QueryArrayConfig = { text: `FETCH ${MAX_ROWS + 1} answer`, rowMode: 'array' };
  await client.query('SAVEPOINT before_query');
  try {
    await client.query(query);
    const { fields, rows } = await client.query<unknown[]>(fetch);
    return { columns: fields.map(({ name }) => name), records: rows };
  } finally {
    await client.query('ROLLBACK TO SAVEPOINT before_query');
  }
}
