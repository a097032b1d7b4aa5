/**
 * Bundles the package into dist/. Node takes longer to find and load the 400 small modules of a run
 * than to simulate the cell example. As two dozen chunks they load in half the time.
 */
import { readdirSync, readFileSync } from 'node:fs';
import { isAbsolute, join } from 'node:path';
import { build } from 'rolldown';

/** Those that every run loads. XState stays outside, as users' charts must share it. */
const BUNDLED = [
  ...['commander', 'd3-array', 'internmap', 'fastest-levenshtein'],
  ...['papaparse', 'protobufjs', 'long', 'yaml', 'zod'],
];

const ENTRIES = [
  ...['services/index', 'controllers/index', 'plant/index', 'services/testing/index'],
  ...['services/cli/main', 'services/cli/perform'],
];

function licenceOf(name: string): string {
  const folder = join('node_modules', name);
  const file = readdirSync(folder).find((each) => /^licen[cs]e/i.test(each))!;
  return `${name}\n\n${readFileSync(join(folder, file), 'utf8')}`;
}

await build({
  input: Object.fromEntries(ENTRIES.map((entry) => [entry, `./${entry}.ts`])),
  platform: 'node',
  external: (id) => !id.startsWith('.') && !isAbsolute(id) && !BUNDLED.includes(id.split('/')[0]!),
  logLevel: 'warn',
  output: {
    dir: 'dist',
    cleanDir: true,
    chunkFileNames: 'chunks/[name]-[hash].js',
    comments: false,
    codeSplitting: {
      groups: [
        // All that `--help` needs, and then all that every run needs.
        {
          name: 'base',
          test: /[\\/](environment-error|errors|format|package-root|secrets)\.ts$/,
          priority: 1,
        },
        {
          name: 'core',
          test: /services[\\/]run[\\/](execute|recording[\\/]load-from)\.ts$|d3-array/,
        },
      ],
    },
  },
  plugins: [
    {
      name: 'licences',
      generateBundle() {
        // Vite bundles Preact into the viewer's page.
        const source = [...BUNDLED, 'preact'].map(licenceOf).join('\n\n');
        this.emitFile({ type: 'asset', fileName: 'BUNDLED-LICENSES.txt', source });
      },
    },
  ],
});
