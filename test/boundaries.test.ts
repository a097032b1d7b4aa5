import { ESLint } from 'eslint';
import typescript from 'typescript-eslint';
import { expect, test } from 'vitest';

// The files below do not exist, so the compiler has no types for them.
const eslint = new ESLint({ overrideConfig: typescript.configs.disableTypeChecked });

async function complaints(filePath, code) {
  const [{ messages }] = await eslint.lintText(code, { filePath });
  return messages.filter(({ ruleId }) => ruleId === null || ruleId.startsWith('no-restricted'));
}

test.each([
  ['plant/hub/x.ts', "import { minBy } from '../../controllers/core/min-by.ts';"],
  ['plant/x.ts', "import type { Move } from '../controllers/index.ts';"],
  ['plant/x.ts', "import 'twinyard/controller';"],
  ['controllers/hub/cell/x.ts', "export * from '../../../plant/hub/state.ts';"],
  ['controllers/x.ts', "void import('../plant/index.ts');"],
  ['controllers/x.ts', "type T = import('../plant/index.ts').PlantTypes;"],
  ['controllers/x.ts', "import '../services/text/errors.ts';"],
  ['proto/x.ts', "import '../plant/index.ts';"],
  ['plant/x.ts', "import 'node:fs';"],
  ['plant/x.ts', 'Date.now();'],
  ['controllers/x.ts', 'performance.now();'],
  ['controllers/x.ts', 'Math.random();'],
  ['controllers/x.ts', 'await 1;'],
])('the linter rejects in %s: %s', async (file, code) => {
  expect(await complaints(file, code)).toEqual([expect.objectContaining({ severity: 2 })]);
});

test.each([
  ['plant/hub/x.ts', "import '../../proto/time.ts';"],
  ['controllers/x.ts', "import 'xstate';"],
  ['services/x.ts', "import '../plant/index.ts'; import '../controllers/index.ts';"],
])('the linter allows in %s: %s', async (file, code) => {
  expect(await complaints(file, code)).toEqual([]);
});
