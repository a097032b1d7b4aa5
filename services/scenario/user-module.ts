import { createHash } from 'node:crypto';
import { existsSync, readFileSync } from 'node:fs';
import { basename } from 'node:path';
import type { Jiti, TransformOptions, TransformResult } from 'jiti';
import type { Module } from '../../proto/twinyard/v1/controller.ts';
import { messageOf } from '../system/environment-error.ts';
import type { KeyPath } from '../tables/input-document.ts';
import { InputError } from '../text/errors.ts';
import { displayPath } from '../text/input-file.ts';
import { withUserFrames } from '../text/user-frames.ts';
import type { Catalog } from './catalog.ts';
import type { ScenarioDocument } from './document.ts';

const MAX_TRANSPILED = 500;

/**
 * Caches transpiled modules. Transpiling takes longer than a small run, and an experiment loads the
 * module for each run.
 */
const transpiled = new Map<string, TransformResult>();

/**
 * Calls `use` with the default export of the file that a key names. An error from the file or from
 * `use` becomes an `InputError` at that key.
 */
export async function useModule<Result>(
  catalog: Catalog,
  document: ScenarioDocument,
  key: KeyPath,
  name: string,
  use: (exported: unknown, module: Module) => Result,
): Promise<Result> {
  if (document.confinement?.allowsModules === false) {
    throw new InputError(document.problem(key, 'needs a worker that has --allow-modules.'));
  }
  const file = document.resolveFile(key, name);
  document.modules.add(key.join('.'));
  try {
    return use(await importDefault(catalog, file), moduleOf(file));
  } catch (error) {
    const cause = `cannot use ${displayPath(file)}: ${withUserFrames(error)}`;
    throw new InputError(document.problem(key, cause), { cause: error });
  }
}

/**
 * Identifies a module by name and content hash, so that a run and a host know that they mean the
 * same file. Line ends do not affect the hash.
 */
export function moduleOf(file: string): Module {
  const text = readFileSync(file, 'utf8').replaceAll('\r\n', '\n');
  return { name: basename(file), sha256: createHash('sha256').update(text).digest('hex') };
}

/**
 * The default export of a user's TypeScript or JavaScript file.
 *
 * Its imports of Twinyard and XState get the running copies. So the file works in a folder with no
 * node_modules, and its chart is made by the very version of XState that steps it. The file is read
 * anew each time, so that its variables cannot carry anything over from one run to the next.
 */
export async function importDefault(catalog: Catalog, file: string): Promise<unknown> {
  if (!existsSync(file)) throw new Error('there is no such file');
  const [{ createJiti }, xstate, twinyard, controller, plant] = await Promise.all([
    import('jiti'),
    import('xstate'),
    catalog.loadEntryPoint(),
    import('../../controllers/index.ts'),
    import('../../plant/index.ts'),
  ]);
  const jiti = createJiti(import.meta.url, {
    virtualModules: {
      xstate,
      twinyard,
      'twinyard/controller': controller,
      'twinyard/plant': plant,
    },
    moduleCache: false,
    fsCache: false,
    interopDefault: false,
    transform: (options) => transpile(options, createJiti),
  });
  const exports = (await load(jiti, file)) as { default?: unknown };
  if (exports.default === undefined) throw new Error('it has no default export.');
  return exports.default;
}

/**
 * Loads a module synchronously, unless it has top-level await. An asynchronous `import` would leave
 * JavaScript files to Node, which caches them.
 */
function load(jiti: Jiti, file: string): unknown {
  try {
    return jiti(file);
  } catch (error) {
    if (!/\bawait\b/.test(messageOf(error))) throw error;
    return jiti.import(file);
  }
}

function transpile(
  options: TransformOptions,
  createJiti: (url: string, options: object) => Jiti,
): TransformResult {
  const key = JSON.stringify([options.filename, options.async, options.source]);
  if (transpiled.size > MAX_TRANSPILED) transpiled.clear();
  if (!transpiled.has(key)) {
    const plain = createJiti(import.meta.url, { fsCache: false, interopDefault: false });
    transpiled.set(key, { code: plain.transform(options) });
  }
  return transpiled.get(key)!;
}
