import fc from 'fast-check';
import Papa from 'papaparse';
import { expect, test } from 'vitest';
import { CsvWriter } from '../../../services/output/csv.ts';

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
