import Papa from 'papaparse';
import { InputError } from '../../errors.ts';
import { HEAD_ROWS, tidy, type Grid } from './grid.ts';

const DELIMITERS = [',', ';', '\t', '|'];
const HEAD_CHARACTERS = 100_000;

/** The text split at each usual delimiter. The header shows which one is right. */
export function delimitedGrids(text: string, name: string): Grid[] {
  return DELIMITERS.map((delimiter) => {
    const options = { delimiter, newline: '\n' } as const;
    const head = Papa.parse<string[]>(text.slice(0, HEAD_CHARACTERS), {
      ...options,
      preview: HEAD_ROWS,
    });
    return {
      name,
      form: 'text',
      head: tidyRows(head.data),
      ...(delimiter === ',' && { likelyMark: '.' }),
      rows() {
        const { data, errors } = Papa.parse<string[]>(text, options);
        const [error] = errors;
        if (!error) return tidyRows(data);
        const cause =
          error.code === 'MissingQuotes'
            ? 'a quote is never closed'
            : 'text follows a closing quote';
        throw new InputError(`${name}, row ${(error.row ?? 0) + 1}: ${cause}.`);
      },
    };
  });
}

function tidyRows(rows: string[][]): string[][] {
  for (const cells of rows) {
    cells.forEach((cell, index) => (cells[index] = tidy(unwrap(cell))));
  }
  return rows;
}

/** Quotes that the parser leaves on: after a space, and in Excel's `="007"` for keeping zeros. */
function unwrap(cell: string): string {
  return cell.includes('"') ? (/^(?:\s+|=)"([^"]*)"\s*$/.exec(cell)?.[1] ?? cell) : cell;
}
