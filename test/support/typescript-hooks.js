/** Module hooks with which Node imports the source itself, and the package by its name. */
import { Buffer } from 'node:buffer';
import { readFileSync } from 'node:fs';
import { fileURLToPath, URL } from 'node:url';
import { transformSync } from 'rolldown/utils';

const ENTRY_POINTS = new Map([
  ['twinyard', 'services/index.ts'],
  ['twinyard/controller', 'controllers/index.ts'],
  ['twinyard/plant', 'plant/index.ts'],
]);

export function resolve(specifier, context, next) {
  const file = ENTRY_POINTS.get(specifier);
  return next(file ? new URL(`../../${file}`, import.meta.url).href : specifier, context);
}

export function load(url, context, next) {
  if (!/^file:.*\.ts(\?|$)/.test(url)) return next(url, context);
  const path = fileURLToPath(url);
  const { code, map, errors } = transformSync(path, readFileSync(path, 'utf8'), {
    sourcemap: true,
    tsconfig: false,
    typescript: { onlyRemoveTypeImports: true },
  });
  if (errors.length > 0) throw errors[0];
  const encoded = Buffer.from(JSON.stringify(map)).toString('base64');
  const source = `${code}\n//# sourceMappingURL=data:application/json;base64,${encoded}`;
  return { format: 'module', source, shortCircuit: true };
}
