/** The rules of .dependency-cruiser.js can fail, and no shared code names a kind. */
import { spawnSync } from 'node:child_process';
import { readdirSync, readFileSync } from 'node:fs';
import { resolve } from 'node:path';
import { expect, test } from 'vitest';
import { folderWith } from './support/files.ts';
import { skipIfQuick } from './support/quick.ts';

test('each way to break the layers is found', () => {
  skipIfQuick();
  const files = {
    'services/text/up.ts': "import type { T } from '../run/x.ts';",
    'services/tables/sideways.ts': "import '../report/x.ts';",
    'services/loose.ts': '',
    'services/cli/x.ts': "import '../loose.ts'; import '../kinds/bundled-kinds.ts';",
    'services/web/kind.ts': "import '../../plant/hub/x.ts';",
    'services/kinds/flow/x.ts': "import '../../../plant/hub/x.ts'; import '../bundled-kinds.ts';",
    'controllers/a/x.ts': "import '../b/y.ts';",
    'controllers/b/x.ts': "import '../a/y.ts';",
    ...Object.fromEntries(
      ['services/run/x', 'services/report/x', 'services/kinds/bundled-kinds', 'plant/hub/x']
        .concat('controllers/a/y', 'controllers/b/y')
        .map((name) => [`${name}.ts`, 'export type T = 1;']),
    ),
  };
  const flags = ['--config', resolve('.dependency-cruiser.js'), '--output-type', 'json'];
  const { stdout } = spawnSync(
    resolve('node_modules/.bin/depcruise'),
    [...flags, 'plant', 'controllers', 'services'],
    { cwd: folderWith(files), encoding: 'utf8' },
  );
  const broken = new Set(JSON.parse(stdout).summary.violations.map(({ rule }) => rule.name));
  expect([...broken].sort()).toEqual([
    ...['folder-cycle', 'kind-flow', 'kind-outside-kinds', 'layer-cli', 'layer-tables'],
    ...['layer-text', 'list-of-kinds', 'unknown-folder'],
  ]);
});

test('only the kinds and the entry points name a kind', () => {
  const shared = readdirSync('services', { recursive: true, encoding: 'utf8' }).filter(
    (file) => /\.tsx?$/.test(file) && !/^(kinds|cli|testing|index)\b/.test(file),
  );
  // "Terminal" and "flow" have other meanings too, so those count only as a name in quotes.
  const name =
    /\b(hubs?|factory|factories|cross-dock|flow networks?)\b|(?<!Style: )'(terminal|flow)'/i;
  expect(shared.length).toBeGreaterThan(100);
  expect(shared.filter((file) => name.test(readFileSync(`services/${file}`, 'utf8')))).toEqual([]);
});
