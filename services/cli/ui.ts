import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { SKETCH_EDITORS } from '../kinds/bundled-kinds.ts';
import { overridesOf, prepareProcess } from '../scenario/scenario-flags.ts';
import { print, printJson } from '../text/console.ts';
import { InputError } from '../text/errors.ts';
import { quote } from '../text/format.ts';
import { servePage } from '../web/server.ts';
import { experimentIn, openRun } from '../web/source.ts';
import { CATALOG } from './catalog.ts';
import { type RunFlags } from './flags.ts';
import { interruption } from './interruption.ts';

export interface UiFlags extends RunFlags {
  readonly port: string;
  readonly open: boolean;
}

const OPENERS: Partial<Record<NodeJS.Platform, string>> = { darwin: 'open', win32: 'explorer' };

export async function uiCommand(location: string, flags: UiFlags): Promise<void> {
  prepareProcess(flags);
  const port = /^\d+$/.test(flags.port) ? Number(flags.port) : Infinity;
  if (port > 65_535) {
    throw new InputError(`--port must be a number up to 65535, not ${quote(flags.port)}.`);
  }
  const folder = experimentIn(location);
  const routes =
    folder === undefined
      ? await (
          await import('../web/run-routes.ts')
        ).runRoutes(
          await openRun(CATALOG, location, overridesOf(flags), flags.from),
          SKETCH_EDITORS,
        )
      : (await import('../web/experiment-routes.ts')).experimentRoutes(folder);
  try {
    const page = await servePage(routes, port);
    const stopped = once(interruption(), 'abort');
    if (flags.json) printJson({ url: page.name });
    else print(process.stdout, [`Showing ${location} at ${page.name}`, 'Ctrl-C stops it.']);
    if (flags.open && process.stdout.isTTY) {
      const opener = spawn(OPENERS[process.platform] ?? 'xdg-open', [page.name], {
        stdio: 'ignore',
        detached: true,
      });
      // If no browser opens, the user can copy the printed address.
      opener.on('error', () => {}).unref();
    }
    await stopped;
    await page.close();
  } finally {
    routes.close();
  }
}
