import Papa from 'papaparse';
import { InputError } from '../text/errors.ts';
import { cellsIn } from './cells.ts';
import { HEAD_ROWS, tidy, type Grid } from './grid.ts';
import { UnquotedText } from './unquoted-text.ts';

const DELIMITERS = [',', ';', '\t', '|'];
const HEAD_CHARACTERS = 100_000;
const MAX_REMEMBERED_CELLS = 50_000;

/** Returns one grid of the text for each usual delimiter. The header shows which one is right. */
export function delimitedGrids(text: string, name: string): Grid[] {
  return DELIMITERS.map((delimiter) => {
    const options = { delimiter, newline: '\n', preview: HEAD_ROWS } as const;
    const { data } = Papa.parse<string[]>(text.slice(0, HEAD_CHARACTERS), options);
    return {
      name,
      form: 'text',
      head: data.map((cells) => cells.map((cell) => tidy(unwrap(cell)))),
      ...(delimiter === ',' && { likelyMark: '.' }),
      cells: () =>
        text.includes('"')
          ? cellsIn(rowsOf(text, delimiter, name))
          : new UnquotedText(text, delimiter),
    };
  });
}

/**
 * Parses delimited text that has quotes. Most cells of a large table repeat, so equal texts share
 * one string, which takes a third off the table's memory.
 */
function rowsOf(text: string, delimiter: string, name: string): string[][] {
  const known = new Map<string, string>();
  const tidied = (raw: string): string => {
    let cell = known.get(raw);
    if (cell !== undefined) return cell;
    if (known.size === MAX_REMEMBERED_CELLS) known.clear();
    known.set(raw, (cell = tidy(unwrap(raw))));
    return cell;
  };

  const rows: string[][] = [];
  Papa.parse<string[]>(text, {
    delimiter,
    newline: '\n',
    step({ data, errors: [error] }) {
      rows.push(data.map(tidied));
      if (!error) return;
      const cause =
        error.code === 'MissingQuotes' ? 'a quote is never closed' : 'text follows a closing quote';
      throw new InputError(`${name}, row ${rows.length}: ${cause}.`);
    },
  });
  return rows;
}

/**
 * Removes quotes that the parser leaves on: after a space, and in Excel's `="007"`, which keeps
 * leading zeros.
 */
function unwrap(cell: string): string {
  return cell.includes('"') ? (/^(?:\s+|=)"([^"]*)"\s*$/.exec(cell)?.[1] ?? cell) : cell;
}
