import { createHash } from 'node:crypto';
import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { CODE_FOLDERS, readManifest } from './package-root.ts';

const CODE = /(?<!\.d)\.([cm]?[jt]s|json)$/;

let release: string | undefined;

export function hashOf(content: string | Uint8Array): string {
  return createHash('sha256').update(content).digest('hex');
}

/**
 * Hashes the JavaScript, TypeScript and JSON files beneath a folder. Declaration files, hidden
 * folders and `node_modules` are left out.
 */
export function hashOfCode(folder: string): string {
  const parts = readdirSync(folder, { withFileTypes: true }).flatMap((entry) => {
    const { name } = entry;
    if (entry.isDirectory()) {
      return /^(\.|node_modules$)/.test(name) ? [] : `${name} ${hashOfCode(join(folder, name))}`;
    }
    if (!entry.isFile() || !CODE.test(name)) return [];
    return `${name} ${hashOf(readFileSync(join(folder, name), 'utf8').replaceAll('\r\n', '\n'))}`;
  });
  return hashOf(parts.sort().join('\n'));
}

/**
 * Identifies the running Twinyard as `<version>+<hash of its code>`. The version alone would not
 * do, since a bundled controller may have been edited.
 */
export function thisRelease(): string {
  const hash = (): string => hashOf(CODE_FOLDERS.map(hashOfCode).join());
  return (release ??= `${readManifest().version}+${hash().slice(0, 12)}`);
}
