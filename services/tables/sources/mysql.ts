import type { Connection } from 'mysql2/promise';
import { importPeer } from '../../system/optional-peer.ts';
import { MAX_ROWS } from '../grid.ts';
import { CONNECT_MILLIS, openServer, type DatabaseSession } from './server.ts';
import type { Source } from './source.ts';

const LIST_TABLES = `SELECT table_name FROM information_schema.tables
  WHERE table_schema = DATABASE() ORDER BY 1`;

const BEGIN = [
  `SET SESSION sql_select_limit = ${MAX_ROWS + 1}`,
  'SET SESSION TRANSACTION ISOLATION LEVEL REPEATABLE READ, READ ONLY',
  'START TRANSACTION WITH CONSISTENT SNAPSHOT',
];

export async function openMysql(url: URL): Promise<Source> {
  const mysql = await importPeer('mysql2', 'This source', () => import('mysql2/promise'));
  return openServer(url, async (): Promise<DatabaseSession> => {
    const connection = await mysql.createConnection({
      uri: withoutRiskyOptions(url),
      ...(url.password === '' && { password: process.env.MYSQL_PWD ?? '' }),
      connectTimeout: CONNECT_MILLIS,
      dateStrings: true,
      supportBigNumbers: true,
      rowsAsArray: true,
    });
    // A lost connection also fails the query under way, and is reported there.
    connection.on('error', () => {});
    try {
      for (const statement of BEGIN) await connection.query(statement);
      const { records } = await select(connection, LIST_TABLES);
      const names = records.map(([name]) => String(name));
      return {
        tables: new Map(names.map((name) => [name, connection.escapeId(name)])),
        select: (sql) => select(connection, sql),
        isFaultOfQuery: (error) => {
          const { sqlState, fatal } = error as { sqlState?: string; fatal?: boolean };
          return Boolean(sqlState) && !fatal && !/^(08|70)/.test(sqlState!);
        },
        close: () => connection.end(),
      };
    } catch (error) {
      connection.destroy();
      throw error;
    }
  });
}

/**
 * Removes URL options that could allow several statements in one query, since a later statement
 * could end the read-only transaction. It also removes `debug`.
 */
function withoutRiskyOptions(url: URL): string {
  const copy = new URL(url);
  for (const option of ['multipleStatements', 'flags', 'debug']) copy.searchParams.delete(option);
  return copy.href;
}

async function select(connection: Connection, sql: string): ReturnType<DatabaseSession['select']> {
  const [rows, fields] = await connection.query(sql);
  if (!Array.isArray(rows)) return { columns: [], records: [] };
  return { columns: fields.map(({ name }) => name), records: rows as unknown as unknown[][] };
}
