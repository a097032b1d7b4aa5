export type DecimalMark = '.' | ',';

/** Digits may be grouped by the other mark, a space or an apostrophe. */
const FORMS: Readonly<Record<DecimalMark, RegExp>> = {
  '.': /^[+\-−]?(?:\d+|[1-9]\d{0,2}(?:[,\s'’]\d{3})+|(?=\.\d))(?:\.\d*)?(?:e[+-]?\d+)?$/i,
  ',': /^[+\-−]?(?:\d+|[1-9]\d{0,2}(?:[.\s'’]\d{3})+|(?=,\d))(?:,\d*)?(?:e[+-]?\d+)?$/i,
};

/** The mark that some cell settles, as `1,5` and `1.234,50` do and `1,234` does not. */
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
  if (/^\d{1,15}$/.test(text)) return Number(text);
  if (mark) return parseWith(text, mark);
  const [withPoint, withComma] = [parseWith(text, '.'), parseWith(text, ',')];
  return withPoint === withComma ? withPoint : 'ambiguous';
}

function parseWith(text: string, mark: DecimalMark): number | undefined {
  if (!FORMS[mark].test(text)) return undefined;
  const grouping = mark === '.' ? /[,\s'’]/g : /[.\s'’]/g;
  const value = Number(text.replace(grouping, '').replace(',', '.').replace('−', '-'));
  return Number.isFinite(value) ? value : undefined;
}
