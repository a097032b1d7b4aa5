import fc from 'fast-check';
import Papa from 'papaparse';
import { expect, test } from 'vitest';
import { rowsIn } from '../../../services/tables/cells.ts';
import { tidy } from '../../../services/tables/grid.ts';
import { plainNumber } from '../../../services/tables/numbers.ts';
import { UnquotedText } from '../../../services/tables/unquoted-text.ts';

const textOf = (characters, options = {}) =>
  fc.string({ unit: fc.constantFrom(...characters), minLength: 1, ...options });

test('text without quotes is split as Papa Parse splits it', () => {
  const texts = fc.oneof(textOf('a1 ,,;\t\n'), textOf('aé\u00a0\u200b ,;\n', { size: 'large' }));
  fc.assert(
    fc.property(texts, fc.constantFrom(',', ';', '\t'), (text, delimiter) => {
      const { data } = Papa.parse(text, { delimiter, newline: '\n' });
      expect(rowsIn(new UnquotedText(text, delimiter))).toEqual(data.map((row) => row.map(tidy)));
    }),
    { numRuns: 500 },
  );
});

test('a plain number is what Number makes of it, and other text is left to the patterns', () => {
  fc.assert(
    fc.property(textOf('01234567890123456789.-e', { maxLength: 18, size: 'max' }), (text) => {
      const isPlain = /^\d+\.?\d*$/.test(text) && text.length <= 15;
      expect(plainNumber(text, '.')).toBe(isPlain ? Number(text) : NaN);
      expect(plainNumber(text.replaceAll('.', ','), ',')).toBe(isPlain ? Number(text) : NaN);
    }),
    { numRuns: 2000 },
  );
});
