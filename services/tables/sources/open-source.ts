/** Tells from a `source` itself what kind it is. Each kind's code is loaded only when needed. */
import { closeSync, existsSync, openSync, readSync, statSync } from 'node:fs';
import { messageOf } from '../../system/environment-error.ts';
import { InputError } from '../../text/errors.ts';
import { quote } from '../../text/format.ts';
import { displayPath } from '../../text/input-file.ts';
import { isWorkbook } from '../file-grids.ts';
import type { KeyPath, TableContext } from '../input-document.ts';
import { openFolder, openWorkbook } from './files.ts';
import { openRecorded, record } from './recorded.ts';
import type { Source } from './source.ts';

const SQLITE_SIGNATURE = 'SQLite format 3\0';

/**
 * Opens the database server, folder, workbook or SQLite file at `location`. Any other file is
 * passed to `openOther`.
 */
export async function openSource(
  key: KeyPath,
  location: string,
  context: TableContext & { readonly epoch: { readonly timeZone?: string | undefined } },
  openOther: (path: string) => Promise<Source>,
): Promise<Source> {
  const { document, epoch } = context;
  const { sources } = document;
  const refuse = (cause: string): never => {
    throw new InputError(document.problem(key, cause));
  };

  const [, scheme] = /^([a-z][a-z\d+:]+):\/\//i.exec(location) ?? [];
  if (scheme !== undefined) {
    const noted = (source: Source): Source => {
      sources.servers.set(key.join('.'), () => source.digest!());
      return source;
    };
    if (sources.confinement) return noted(openRecorded(document.resolveFile(key, location)));
    const isPostgres = /^postgres(ql)?$/i.test(scheme);
    if (!isPostgres && !/^(mysql|mariadb)$/i.test(scheme)) {
      refuse(`${quote(scheme)} is no database that can be read. Use postgres:// or mysql://.`);
    }
    const url =
      parseUrl(location) ??
      refuse(
        'is no valid URL. In a password, write @ as %40, / as %2F, # as %23, ? as %3F and % as %25.',
      );
    const server = isPostgres
      ? await (await import('./postgres.ts')).openPostgres(url, epoch.timeZone)
      : await (await import('./mysql.ts')).openMysql(url);
    if (!sources.databases) return noted(server);
    const [recorder, recording] = record(server);
    sources.databases.set(key.join('.'), recording);
    return noted(recorder);
  }

  const path = document.resolveFile(key, location);
  if (!existsSync(path)) refuse(`there is no file or folder ${displayPath(path)}.`);
  if (statSync(path).isDirectory()) return openFolder(path, context);
  const start = firstBytes(path);
  if (isWorkbook(start, displayPath(path))) return openWorkbook(path, context);
  if (start.toString('latin1') !== SQLITE_SIGNATURE) return openOther(path);
  return (await import('./sqlite.ts')).openSqlite(path);
}

/**
 * Parses a database URL, or returns `undefined` if it is invalid. An `@` after the host counts as
 * invalid, because part of the password would be taken for the host's name.
 */
function parseUrl(text: string): URL | undefined {
  try {
    const url = new URL(text);
    decodeURIComponent(url.username + url.password + url.pathname);
    return (url.pathname + url.search + url.hash).includes('@') ? undefined : url;
  } catch {
    return undefined;
  }
}

function firstBytes(path: string): Buffer {
  const bytes = Buffer.alloc(SQLITE_SIGNATURE.length);
  let descriptor: number | undefined;
  try {
    if (!statSync(path).isFile()) throw new Error('it is not a file');
    descriptor = openSync(path, 'r');
    readSync(descriptor, bytes);
    return bytes;
  } catch (error) {
    throw new InputError(`Cannot read ${displayPath(path)}: ${messageOf(error)}.`, {
      cause: error,
    });
  } finally {
    if (descriptor !== undefined) closeSync(descriptor);
  }
}
