import { describe, expect, test } from 'vitest';
import { readDocument } from '../../../services/scenario/document.ts';
import { loadScenario } from '../../support/catalog.ts';
import { twinyard } from '../../support/cli.ts';
import { fileWith } from '../../support/files.ts';

const HEAD = 'twinyard: 1\nplant:\n  kind: hub\n  demand: { parcels: 10 }\n';
const read = (yaml) => readDocument(fileWith('scenario.yaml', yaml));
const lines = (count, lineOf) => Array.from({ length: count }, (_, n) => `${lineOf(n)}\n`).join('');

describe('anchors', () => {
  test('one may be used a thousand times, also through a merge', async () => {
    const { data } = await read(
      'm: &m { type: machine, time: 5 }\n' +
        lines(1000, (n) => `a${n}: *m\nb${n}: { <<: *m, time: ${n} }`),
    );
    expect(data.a999).toEqual({ type: 'machine', time: 5 });
    expect(data.b999).toEqual({ type: 'machine', time: 999 });
  });

  test('an alias names the last anchor before it, and is a copy', async () => {
    const document = await read('a: &x { n: 1 }\nb: *x\nc: &x { n: 2 }\nd: *x');
    document.set('b.n', 3);
    expect(document.data).toEqual({ a: { n: 1 }, b: { n: 3 }, c: { n: 2 }, d: { n: 2 } });
  });

  test.each([
    ['lists', (n) => `a${n + 1}: &a${n + 1} [*a${n}, *a${n}, *a${n}]`],
    ['merges', (n) => `a${n + 1}: &a${n + 1} { <<: [*a${n}, *a${n}, *a${n}] }`],
  ])('a bomb of %s is refused', async (_, level) => {
    await expect(read(`a0: &a0 { x: 1 }\n${lines(25, level)}`)).rejects.toThrow(
      'the aliases stand for more than 16 MB',
    );
  });

  test('an alias without an anchor is named with its line', async () => {
    await expect(read('a: 1\nb: *gone')).rejects.toThrow(':2: there is no anchor "gone"');
  });
});

test.each([40, 20_000])('a file nested %i deep names the limit', async (depth) => {
  const yaml = `a: ${'['.repeat(depth)}${']'.repeat(depth)}`;
  await expect(read(yaml)).rejects.toThrow('nested more than 32 deep');
});

test('each of very many unknown keys is refused with its line', async () => {
  const file = fileWith('scenario.yaml', HEAD + lines(20_000, (n) => `key${n}: 1`));
  const { problems } = await loadScenario(file, []).catch((error) => error);
  expect(problems).toHaveLength(20_000);
  expect(problems.at(-1)).toContain(':20004: key19999: unknown key.');
});

describe('a path into a list', () => {
  const LIST = 'faults: [{ at: 1, for: 2 }, { at: 3, for: 4 }]';

  test.each([
    ['faults.1.for', 9, [2, 9]],
    ['faults.0', { for: 9 }, [9, 4]],
    ['faults.2.for', 9, [2, 4, 9]],
    ['faults.0', null, [4]],
  ])('%s=%j changes that item alone', async (path, value, durations) => {
    const document = await read(LIST);
    document.set(path, value);
    expect(document.data.faults.map((fault) => fault.for)).toEqual(durations);
  });

  test('is refused beyond the end', async () => {
    const document = await read(LIST);
    expect(() => document.set('faults.5.for', 9)).toThrow('faults has 2 items');
  });
});

test.each([
  ['plant.endpoint=ftp://127.0.0.1:1', 'plant.endpoint'],
  ['plant.endpoint=grpc://plant.invalid:1', 'is not on loopback'],
  ['controllers.cell.via=grpc://host.invalid:1', 'is not on loopback'],
])('check refuses %s', (assignment, cause) => {
  const { status, stderr } = twinyard(['check', 'cell', '--set', assignment]);
  expect(stderr).toContain(cause);
  expect(status).toBe(2);
});
