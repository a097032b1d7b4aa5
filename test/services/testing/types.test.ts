import { expect, test } from 'vitest';
import { initProject, npmTest } from '../../support/project.ts';

const MISTAKES = [
  '(await simulate(filler)).plant.fool',
  "(await simulate(filler)).actor('line').model.wating",
  "(await simulate(filler)).commands('Fill')[0]!.botle",
  "(await simulate(filler)).commands('Fil')",
  "simulate(filler, { plant: { bottles: 'many' } })",
  'simulate(filler, { invariants: { rule: (plant) => plant.fool } })',
  "simulate(filler, { faults: [{ type: 'drop', rte: 1 }] })",
  "simulate({ plant: { kind: 'hub', shufleCells: 1 } })",
  "simulate('factory', { controllers: { dispatcher: (moves) => moves.find((move) => move.tote) ?? null } })",
  "(await simulate('cell')).commands('StartOperation')",
  "isolate(controller, null).send({ type: 'Arrived' })",
];

test('the compiler rejects each slip in a test, and nothing else', () => {
  const imports = [
    "import { isolate, simulate } from 'twinyard/testing';",
    "import { controller } from './controller.ts';",
    "import filler from './twin.ts';",
  ];
  const code = [...imports, ...MISTAKES.map((line) => `void (${line});`)].join('\n');
  const { output } = npmTest(initProject('filler', { 'slips.ts': code }));
  const lines = [...output.matchAll(/^(\S+)\((\d+),\d+\): error/gm)].map(
    ([, file, line]) => `${file}:${line}`,
  );
  expect([...new Set(lines)]).toEqual(
    MISTAKES.map((_, index) => `slips.ts:${imports.length + index + 1}`),
  );
});
