import { existsSync } from 'node:fs';

/**
 * The default export of a user's TypeScript or JavaScript file.
 *
 * Its imports of Twinyard and XState get the running copies. So the file works in a folder with no
 * node_modules, and its chart is made by the very version of XState that steps it. The file is read
 * anew each time, so that its variables cannot carry anything over from one run to the next.
 */
export async function importDefault(file: string): Promise<unknown> {
  if (!existsSync(file)) throw new Error('there is no such file');
  const [{ createJiti }, xstate, controller, plant] = await Promise.all([
    import('jiti'),
    import('xstate'),
    import('../../controllers/index.ts'),
    import('../../plant/index.ts'),
  ]);
  const jiti = createJiti(import.meta.url, {
    virtualModules: { xstate, 'twinyard/controller': controller, 'twinyard/plant': plant },
    moduleCache: false,
    fsCache: false,
    interopDefault: false,
  });
  const exports = await jiti.import<{ default?: unknown }>(file);
  return exports.default;
}
