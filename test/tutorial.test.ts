/** Follows the tutorial as a reader would, and holds it to what it says will happen. */
import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { twinyard } from './support/cli.ts';
import { initProject, npmTest } from './support/project.ts';

const page = readFileSync('docs/tutorial.md', 'utf8');
const steps = [
  ...page.matchAll(/^```(\w+)\n([^]*?)^```|^Now the test passes|^Run `npm test` once more/gm),
];

test('the tutorial leads from init to two failing tests and their fixes', () => {
  const folder = initProject('filler');
  const read = (name) => readFileSync(join(folder, name), 'utf8');
  const outcomes = [];

  for (const [, language, code] of steps) {
    if (language === 'ts') {
      const [, name, content] = /^\/\/ (\S+)\n([^]*)/.exec(code);
      if (name.endsWith('.test.ts')) writeFileSync(join(folder, name), content);
      else expect(content).toBe(read(name));
    } else if (language === 'diff') {
      const side = (other) =>
        code
          .split('\n')
          .flatMap((line) => (line[0] === other ? [] : line.slice(1)))
          .join('\n');
      writeFileSync(
        join(folder, 'controller.ts'),
        read('controller.ts').replace(side('+'), side('-')),
      );
    } else if (language !== 'sh') {
      const { status, output } = npmTest(folder);
      outcomes.push(status);
      expect(output).toContain(code ?? 'passed');
    }
  }
  expect(outcomes).toEqual([1, 0, 1, 0]);
});

test('init writes projects whose types and tests pass', () => {
  // One run of the compiler and of Vitest takes in the projects in subfolders too.
  const folder = initProject('hub');
  const others = ['cell', 'factory', 'terminal', 'line', 'conveyor'];
  for (const example of others) twinyard(['init', example, example], folder);
  expect(npmTest(folder)).toMatchObject({
    status: 0,
    output: expect.stringMatching(/Test Files +6 passed/),
  });
});
