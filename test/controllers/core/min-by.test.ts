import { expect, test } from 'vitest';
import { minBy } from '../../../controllers/index.ts';

const words = ['plum', 'fig', 'elm', 'ash', 'ant'];

test('further costs break ties, and then the first wins', () => {
  const length = (word) => word.length;
  expect(minBy(words, length)).toBe('fig');
  expect(minBy(words, length, (word) => word.charCodeAt(0))).toBe('ash');
});

test('a misspelt field is an error rather than a tie', () => {
  expect(() => minBy(words, (word) => word.lenght)).toThrow('cannot compare');
});
