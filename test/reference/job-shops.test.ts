/** Published makespans of nine job shops, read straight from their OR-Library files. */
import { readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { run } from '../../services/index.ts';
import { withSolver } from '../support/factory.ts';
import { fileWith, readCsv } from '../support/files.ts';
import { referenceFile } from '../support/reference.ts';

async function makespan(instance, solver, tables = {}) {
  const source = referenceFile('jobshop', 'instances', instance);
  const plant = { kind: 'factory', source, tables };
  const { status, kpis } = await run({ twinyard: 1, plant, ...withSolver(solver) });
  expect(status).toBe('completed');
  return kpis.makespanSeconds;
}

const byRule = readCsv(referenceFile('jobshop', 'makespans.csv')).flatMap(
  ({ instance, ...rules }) =>
    Object.entries(rules).map(([rule, published]) => [instance, rule, published]),
);

test.each(byRule)('%s under %s takes %i', async (instance, rule, published) => {
  expect(await makespan(instance, rule)).toBe(published);
});

const sequences = JSON.parse(readFileSync(referenceFile('jobshop', 'sequences.json'), 'utf8'));

test.each(Object.entries(sequences))('%s in its given sequence', async (instance, published) => {
  const rows = published.machine_sequences.flatMap((jobs, machine) =>
    jobs.map((job) => `${machine},${job}`),
  );
  const file = fileWith('sequence.csv', ['resource_number,order_number', ...rows].join('\n'));
  expect(await makespan(instance, 'sequence', { sequence: { file } })).toBe(published.makespan);
});
