import fc from 'fast-check';
import { expect, test } from 'vitest';
import { variantsOf } from '../../../../../services/kinds/flow/synthesis/search.ts';
import { readBrief } from '../../../../../services/kinds/flow/synthesis/synthesis-input.ts';
import { synthesize } from '../../../../../services/kinds/flow/synthesis/synthesize.ts';
import { bruteForce } from '../../../../support/brute-force.ts';
import { fileWith } from '../../../../support/files.ts';

const problemOf = async (source, keys = {}) =>
  (
    await readBrief(
      source,
      Object.entries(keys).map(([key, value]) => [`synthesis.${key}`, value]),
      () => {},
    )
  ).problem;
const benchmark = async (keys, limit = 100) => synthesize(await problemOf('conveyor', keys), limit);
const termsOf = async (keys) => (await benchmark(keys)).variants.map(({ term }) => term);

const label = fc.constantFrom('a', 'b', 'c', 'd');
const repositories = fc.array(fc.dictionary(label, label, { minKeys: 1, maxKeys: 2 }), {
  minLength: 1,
  maxLength: 3,
});

test('on small random repositories the variants are those of a brute-force enumerator, the smallest first', async () => {
  const rules = new Set();
  await fc.assert(
    fc.asyncProperty(
      repositories,
      fc.uniqueArray(label, { minLength: 1, maxLength: 2 }),
      fc.array(fc.nat(), { maxLength: 4 }),
      async (all, inputs, visits) => {
        const machines = all.map((makes, index) => ({ name: `M${index}`, makes }));
        // A target that some sequence of the machines could meet.
        const outputs = visits.reduce(
          (have, visit) => have.map((each) => all[visit % all.length][each] ?? each),
          inputs,
        );
        const target = { in: inputs.toSorted(), out: [...new Set(outputs)].sort() };
        const maxSize = Number(process.env.MAX_SIZE ?? 4);
        const synthesis = {
          machines: Object.fromEntries(
            machines.map(({ name, makes }) => [
              name,
              { consumes: Object.keys(makes), produces: Object.values(makes) },
            ]),
          ),
          target: { consumes: target.in, produces: target.out },
          maxSize,
        };
        const found = [
          ...variantsOf(
            await problemOf(fileWith('problem.json', JSON.stringify({ twinyard: 1, synthesis }))),
          ),
        ];
        const expected = bruteForce(machines, target, maxSize);
        expect(Object.fromEntries(found.map(({ term, size }) => [term, size]))).toEqual(expected);
        expect(found.map(({ size }) => size)).toEqual(Object.values(expected).sort());
        for (const { term } of found) {
          for (const rule of term.match(/seq|par|back|forw/g) ?? []) rules.add(rule);
        }
      },
    ),
    { numRuns: Number(process.env.FC_RUNS ?? 60) },
  );
  expect([...rules].sort()).toEqual(['back', 'forw', 'par', 'seq']);
});

test('the benchmark has both of the paper’s layouts among its first hundred variants', async () => {
  const terms = await termsOf();
  expect([terms[0], new Set(terms).size]).toEqual(['back(par(M1, M2, M3))', 100]);
  expect(terms).toContain(
    'back(seq(forw(M1, {b1, c1, d1}), forw(M2, {b1}), forw(M3, {a3, b4, c2})))',
  );
});

const FAST = { 'machines.Fast': { consumes: ['a1', 'b2'], produces: ['a2', 'b3'], cost: 300 } };
const countOf = (term, name) => term.split(name).length - 1;

test.each([
  [{ ...FAST, require: 'Fast' }, (term) => term.includes('Fast')],
  [{ ...FAST, forbid: 'M1' }, (term) => !term.includes('M1')],
  [
    { ...FAST, alternatives: [['M1', 'Fast']] },
    (term) => term.includes('M1') !== term.includes('Fast'),
  ],
  [{ 'machines.M2.count': 2 }, (term) => countOf(term, 'M2') === 2],
  [{ 'machines.M1.count': { max: 1 } }, (term) => countOf(term, 'M1') === 1],
])('the constraint %j keeps just the variants that meet it', async (keys, holds) => {
  const all = (
    await benchmark({ ...('machines.Fast' in keys && FAST), maxSize: 6 }, 10_000)
  ).variants.map(({ term }) => term);
  const kept = (await benchmark({ ...keys, maxSize: 6 }, 10_000)).variants.map(({ term }) => term);
  expect([kept, kept.length < all.length]).toEqual([all.filter(holds), true]);
});

test('cost and conveyors are counted as by hand, and bound the variants', async () => {
  // A conveyor to and from each machine, one in, one out and one back. And a switch at each end.
  const { variants, ending } = await benchmark({ maxCost: 400 + 9 * 5 + 2 * 10 });
  expect([variants.map(({ term }) => term), ending]).toEqual([
    ['back(par(M1, M2, M3))'],
    'complete',
  ]);
  expect(await termsOf({ maxConveyors: 9 })).toEqual(['back(par(M1, M2, M3))']);
});

test.each([
  [{ forbid: 'M3' }, 'b4, d3 cannot be made, as no machine that may be used produces b2, d3.'],
  [
    { target: { consumes: ['c1', 'e1'], produces: 'c2' } },
    'e1 cannot be used up, as no machine that may be used consumes e1.',
  ],
  [
    { maxCost: 400 },
    'None keeps to the maxCost of 400. The smallest costs 465 and has 9 conveyors.',
  ],
  [{ alternatives: [['M1', 'M2']] }, 'alternatives to each other'],
  [{ maxSize: 3 }, 'up to the maxSize of 3'],
  [{ maxSteps: 5 }, 'The search stopped at its limit of 5 steps, with 0 variants'],
  [{ require: 'M4' }, 'there is no machine "M4"'],
  [{ require: 'M1', forbid: 'M1' }, 'is both required and ruled out'],
  [
    { 'machines.M4': { consumes: 'a1', produces: ['a2', 'a3'] } },
    'must have an object for each that is consumed',
  ],
  [{ part: ['w5', 'from-M2'] }, 'a variant has one way out, but the part leads to'],
])('with %j it says why nothing fits', async (keys, message) => {
  await expect(benchmark(keys)).rejects.toThrow(message);
});

test('past its steps, the search keeps what it has found', async () => {
  const { variants, ending, remark } = await benchmark({ maxSteps: 2000 });
  expect([ending, remark]).toEqual([
    'stopped',
    expect.stringContaining(`with ${variants.length} variants`),
  ]);
  expect(variants.map(({ term }) => term)).toEqual((await termsOf()).slice(0, variants.length));
});
