/** Follows the tutorial as a reader would, and holds it to what it says will happen. */
import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { initProject, npmTest } from './support/project.ts';

const page = readFileSync('docs/tutorial.md', 'utf8');
const steps = [
  ...page.matchAll(/^```(\w+)\n([^]*?)^```|^Now the test passes|^Run `npm test` once more/gm),
];

test('the tutorial leads from init to two failing tests and their fixes', () => {
  const folder = initProject('filler');
  const read = (name) => readFileSync(join(folder, name), 'utf8');
  const outcomes = [npmTest(folder).status];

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
  expect(outcomes).toEqual([0, 1, 0, 1, 0]);
});

test.each(['hub', 'cell', 'factory', 'terminal', 'line', 'conveyor'])(
  'init %s writes a project whose types and tests pass',
  (example) => {
    expect(npmTest(initProject(example))).toMatchObject({
      status: 0,
      output: expect.stringContaining('passed'),
    });
  },
);
