/** Real PostgreSQL and MariaDB servers: in containers where Docker runs, else Debian's binaries. */
import { execFileSync, spawn } from 'node:child_process';
import { once } from 'node:events';
import { chownSync, existsSync, mkdtempSync, readdirSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { dirname, join } from 'node:path';
import mysql from 'mysql2/promise';
import pg from 'pg';
import { afterAll, vi } from 'vitest';
import { dockerRuns } from './docker.ts';
import { freePort } from './free-port.ts';
import { installed } from './installed.ts';

/** Of a user who may do anything, so that only Twinyard's own care keeps the data unchanged. */
export const PASSWORD = 'sw0rd/f@sh';

/** Neither server runs as root. */
const OWNER = process.getuid?.() === 0 ? { uid: 65534, gid: 65534 } : {};
const POSTGRES_VERSIONS = '/usr/lib/postgresql';

export const POSTGRES = {
  name: 'PostgreSQL',
  scheme: 'postgres',
  user: 'postgres',
  firstDatabase: 'postgres',
  container: { image: 'postgres:15', port: 5432, environment: { POSTGRES_PASSWORD: PASSWORD } },

  locate(context) {
    const versions = existsSync(POSTGRES_VERSIONS) ? readdirSync(POSTGRES_VERSIONS) : [];
    const folders = versions.map((version) => join(POSTGRES_VERSIONS, version, 'bin'));
    return installed(context, ['initdb'], 'postgresql', folders);
  },

  install(initdb, folder, port) {
    const data = ['-D', join(folder, 'data')];
    const access = ['-U', 'postgres', '-A', 'scram-sha-256', '--pwfile', 'password'];
    writeFileSync(join(folder, 'password'), PASSWORD);
    execFileSync(initdb, [...data, ...access, '-E', 'UTF8', '--no-locale', '--no-sync'], {
      ...OWNER,
      cwd: folder,
    });
    const network = ['-h', '127.0.0.1', '-p', String(port), '-k', ''];
    return [join(dirname(initdb), 'postgres'), [...data, ...network, '-F']];
  },

  async connect(connectionString) {
    const client = new pg.Client({ connectionString });
    await client.connect();
    return { query: async (sql) => (await client.query(sql)).rows, end: () => client.end() };
  },
};

export const MARIADB = {
  name: 'MariaDB',
  scheme: 'mysql',
  user: 'root',
  firstDatabase: 'mysql',
  container: { image: 'mariadb:11', port: 3306, environment: { MARIADB_ROOT_PASSWORD: PASSWORD } },

  locate: (context) => installed(context, ['mariadbd'], 'mariadb-server', ['/usr/sbin']),

  install(mariadbd, folder, port) {
    const data = ['--no-defaults', `--datadir=${join(folder, 'data')}`];
    execFileSync('mariadb-install-db', data, { ...OWNER, cwd: folder, stdio: 'pipe' });
    const init = join(folder, 'init.sql');
    writeFileSync(init, `ALTER USER root@localhost IDENTIFIED BY '${PASSWORD}';\n`);
    const network = ['--bind-address=127.0.0.1', `--port=${port}`, `--socket=${folder}/socket`];
    return [mariadbd, [...data, ...network, `--init-file=${init}`]];
  },

  async connect(uri) {
    const connection = await mysql.createConnection({ uri });
    return { query: async (sql) => (await connection.query(sql))[0], end: () => connection.end() };
  },
};

/**
 * Returns a function that makes a new database from SQL statements. The server starts when the
 * first test calls that, and stops after the last test of the suite.
 */
export function useServer(engine) {
  let server;
  let databases = 0;
  afterAll(() => server?.stop());

  return async (context, statements) => {
    server ??= await (dockerRuns() ? inContainer(engine) : fromBinaries(engine, context));
    const urlOf = (database) =>
      `${engine.scheme}://${engine.user}:${encodeURIComponent(PASSWORD)}@${server.address}/${database}`;
    const waiting = { timeout: 60_000, interval: 100 };
    const first = await vi.waitFor(() => engine.connect(urlOf(engine.firstDatabase)), waiting);
    const name = `erp${++databases}`;
    await first.query(`CREATE DATABASE ${name}`).finally(first.end);

    const { query, end } = await engine.connect(urlOf(name));
    context.onTestFinished(end);
    for (const statement of statements) await query(statement);
    return { url: urlOf(name), query };
  };
}

async function inContainer({ container: { image, port, environment } }) {
  const { GenericContainer } = await import('testcontainers');
  const container = await new GenericContainer(image)
    .withEnvironment(environment)
    .withExposedPorts(port)
    .start();
  const address = `${container.getHost()}:${container.getMappedPort(port)}`;
  return { address, stop: () => container.stop() };
}

async function fromBinaries(engine, context) {
  const program = engine.locate(context);
  const folder = mkdtempSync(join(tmpdir(), 'twinyard-server-'));
  if (OWNER.uid) chownSync(folder, OWNER.uid, OWNER.gid);
  const port = await freePort();
  const [command, args] = engine.install(program, folder, port);
  const server = spawn(command, args, { ...OWNER, cwd: folder, stdio: 'ignore' });
  const ended = once(server, 'exit');
  return {
    address: `127.0.0.1:${port}`,
    async stop() {
      server.kill();
      await ended;
      rmSync(folder, { recursive: true, force: true });
    },
  };
}
