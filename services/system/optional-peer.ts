import { EnvironmentError } from './environment-error.ts';
import { readManifest } from './package-root.ts';

/**
 * Loads an optional peer dependency with `load`. If it is missing, throws an `EnvironmentError`
 * that says how to install it. Large packages that few users need are optional peers, so that other
 * users need not install them.
 */
export async function importPeer<Module>(
  name: string,
  subject: string,
  load: () => Promise<Module>,
): Promise<Module> {
  try {
    return await load();
  } catch (error) {
    if ((error as NodeJS.ErrnoException).code !== 'ERR_MODULE_NOT_FOUND') throw error;
    throw new EnvironmentError(
      `${subject} needs the package ${name}. Install it beside Twinyard: npm install "${name}@${readManifest().peerDependencies[name]}"`,
    );
  }
}
