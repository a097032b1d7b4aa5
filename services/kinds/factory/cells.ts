/** Readers for the kinds of cell that the factory's tables share. A blank gives `undefined`. */
import type { Row, Table } from '../../tables/table.ts';
import { formatNumber, quote } from '../../text/format.ts';
import { MAX_MICROS } from '../../text/parse-duration.ts';
import { MAX_SUGGESTIONS, suggest } from '../../text/suggest.ts';

/** The largest amount that a cell may hold. Up to here, amounts stay exact to six decimals. */
export const MAX_AMOUNT = 1e9;

export function amountIn(
  table: Table,
  row: Row,
  column: string,
  max = MAX_AMOUNT,
): number | undefined {
  if (table.isBlank(row, column)) return undefined;
  return checked(table, row, column, table.number(row, column), max);
}

/** Reads an amount from a cell that must not be blank. */
export function requiredAmountIn(table: Table, row: Row, column: string): number {
  return checked(table, row, column, table.number(row, column), MAX_AMOUNT);
}

export function microsIn(table: Table, row: Row, column: string): number | undefined {
  if (table.isBlank(row, column)) return undefined;
  return checked(table, row, column, table.duration(row, column), MAX_MICROS, '10 years');
}

export function textIn(table: Table, row: Row, column: string): string | undefined {
  return table.isBlank(row, column) ? undefined : table.text(row, column);
}

/** Reads a yes or a no. A blank cell is a no. */
export function flagIn(table: Table, row: Row, column: string): boolean {
  const text = textIn(table, row, column) ?? 'no';
  const isSet = /^(-?1([.,]0+)?|x|y|yes|t|true)$/i.test(text);
  if (!isSet && !/^(0([.,]0+)?|n|no|f|false)$/i.test(text)) {
    table.problem(row, column, `${quote(text)} is not a flag such as 1 or 0, yes or no.`);
  }
  return isSet;
}

/**
 * Returns a function that says whether a row is the first with its key. It reports a duplicate as a
 * problem of the table.
 */
export function uniqueIn(
  table: Table,
  column: string,
): (row: Row, key: string, what?: string) => boolean {
  const rows = new Map<string, number>();
  return (row, key, what) => {
    const earlier = rows.get(key);
    if (earlier === undefined) rows.set(key, row);
    else if (key !== '') {
      table.problem(row, column, `${what ?? quote(key)} is in row ${earlier} too.`);
    }
    return earlier === undefined && key !== '';
  };
}

/** Returns a function that words the problem of an unknown name, with what may have been meant. */
export function unknownAmong(
  noun: string,
  known: () => Iterable<string>,
): (name: string) => string {
  const hints = new Map<string, string>();
  return (name) => {
    if (!hints.has(name) && hints.size < MAX_SUGGESTIONS) {
      hints.set(name, suggest(name, [...known()]));
    }
    return `there is no ${noun} ${quote(name)}. ${hints.get(name) ?? ''}`.trimEnd();
  };
}

/**
 * Compares names, so that results do not depend on the order of the source's rows. Numeric names
 * come first, by size, and then the others, by their characters.
 */
export function byName(a: string, b: string): number {
  const digitsOf = (name: string): number => (/^\d+$/.test(name) ? name.length : Infinity);
  const [first, second] = [digitsOf(a), digitsOf(b)];
  return first === second ? Number(a > b) - Number(a < b) : first - second;
}

function checked(
  table: Table,
  row: Row,
  column: string,
  value: number,
  max: number,
  limit?: string,
): number {
  if (!(value < 0 || value > max)) return value;
  const cause = value < 0 ? 'is negative.' : `is more than ${limit ?? formatNumber(max)}.`;
  table.problem(row, column, `${quote(String(table.cell(row, column)))} ${cause}`);
  return NaN;
}
