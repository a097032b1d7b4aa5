export type DecimalMark = '.' | ',';

const ZERO = 0x30;

/**
 * A number's pattern, by decimal mark. The other mark, a space or an apostrophe may group digits.
 */
const FORMS: Readonly<Record<DecimalMark, RegExp>> = {
  '.': /^[+\-−]?(?:\d+|[1-9]\d{0,2}(?:[,\s'’]\d{3})+|(?=\.\d))(?:\.\d*)?(?:e[+-]?\d+)?$/i,
  ',': /^[+\-−]?(?:\d+|[1-9]\d{0,2}(?:[.\s'’]\d{3})+|(?=,\d))(?:,\d*)?(?:e[+-]?\d+)?$/i,
};

/**
 * Infers the decimal mark from the first cell that settles it, as `1,5` and `1.234,50` do and
 * `1,234` does not. Returns `undefined` if none does.
 */
export function decimalMarkOf(cells: Iterable<string | number>): DecimalMark | undefined {
  for (const cell of cells) {
    if (typeof cell === 'number' || !/[.,]/.test(cell)) continue;
    const withPoint = FORMS['.'].test(cell);
    if (withPoint !== FORMS[','].test(cell)) return withPoint ? '.' : ',';
  }
  return undefined;
}

export function parseNumber(
  text: string,
  mark: DecimalMark | undefined,
): number | 'ambiguous' | undefined {
  const plain = plainNumber(text, mark);
  if (!Number.isNaN(plain)) return plain;
  if (mark) return parseWith(text, mark);
  const [withPoint, withComma] = [parseWith(text, '.'), parseWith(text, ',')];
  return withPoint === withComma ? withPoint : 'ambiguous';
}

/**
 * The fast path of number parsing: nearly every number is digits with at most one decimal mark, and
 * needs no pattern. Up to 15 digits are exact, so one division rounds them as `Number` does.
 * Returns `NaN` for any other text.
 */
export function plainNumber(text: string, mark: DecimalMark | undefined): number {
  if (text.length === 0 || text.length > 15) return NaN;
  let digits = 0;
  let divisor = 0;
  for (let index = 0; index < text.length; index++) {
    const digit = text.charCodeAt(index) - ZERO;
    if (digit >= 0 && digit <= 9) {
      digits = 10 * digits + digit;
      divisor *= 10;
    } else if (text[index] === mark && divisor === 0 && index > 0) {
      divisor = 1;
    } else {
      return NaN;
    }
  }
  return divisor === 0 ? digits : digits / divisor;
}

function parseWith(text: string, mark: DecimalMark): number | undefined {
  if (!FORMS[mark].test(text)) return undefined;
  const grouping = mark === '.' ? /[,\s'’]/g : /[.\s'’]/g;
  const value = Number(text.replace(grouping, '').replace(',', '.').replace('−', '-'));
  return Number.isFinite(value) ? value : undefined;
}
