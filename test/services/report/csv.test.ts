import fc from 'fast-check';
import Papa from 'papaparse';
import { expect, test } from 'vitest';
import { csvOf, CsvWriter } from '../../../services/report/csv.ts';

const text = fc
  .tuple(fc.string({ unit: fc.constantFrom(...'a ,;"\nå☃') }), fc.constantFrom(1, 1, 1, 9000))
  .map(([piece, times]) => piece.repeat(times));
const rows = fc.array(fc.tuple(text, fc.double({ noNaN: true }), text), { minLength: 1 });

test('another parser reads back what was written, however long its cells', () => {
  fc.assert(
    fc.property(rows, (written) => {
      const blocks = [];
      const writer = new CsvWriter((bytes) => blocks.push(Buffer.from(bytes)));
      for (const row of written) writer.write(row);
      writer.flush();
      const options = { delimiter: ',', newline: '\n', skipEmptyLines: true };
      const { data } = Papa.parse(Buffer.concat(blocks).toString(), options);
      expect(data).toEqual(written.map((row) => row.map(String)));
    }),
    { numRuns: 30 },
  );
});

test('numbers are written as String writes them, across the ends of blocks', () => {
  const seconds = fc
    .tuple(fc.maxSafeNat(), fc.integer({ min: 1, max: 16 }), fc.integer({ min: 0, max: 7 }))
    .map(([value, digits, decimals]) => (value % 10 ** digits) / 10 ** decimals);
  const edges = [0, -0, -1.5, 1e-6, 1e-7, 10, 100.5, 999_999_999.999999, 1e9, 0.1 + 0.2, NaN];
  const numbers = [...edges, ...fc.sample(seconds, { seed: 1, numRuns: 30_000 })];
  expect(csvOf([numbers]).trimEnd().split(',')).toEqual(numbers.map(String));
});
