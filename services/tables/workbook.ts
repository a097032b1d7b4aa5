import { unzipSync } from 'fflate';
import readWorkbook from 'read-excel-file/node';
import { messageOf } from '../system/environment-error.ts';
import { InputError } from '../text/errors.ts';
import { quote } from '../text/format.ts';
import { cellsIn } from './cells.ts';
import { HEAD_ROWS, toCell, type Grid } from './grid.ts';

const MAX_UNPACKED_BYTES = 512 * 2 ** 20;

/** A spreadsheet keeps a time of day, or a duration, as a date counted from here. */
const SPREADSHEET_EPOCH_MILLIS = Date.UTC(1899, 11, 30);

/** The sheets of an .xlsx file. */
export async function workbookGrids(bytes: Buffer, name: string): Promise<Grid[]> {
  try {
    checkUnpackedSize(bytes);
    return (await readWorkbook(bytes)).map(({ sheet, data }) => {
      const rows = data.map((cells) =>
        cells.map((value) => (value instanceof Date ? dateText(value) : toCell(value))),
      );
      const head = rows.slice(0, HEAD_ROWS);
      return {
        name: `${name}, sheet ${quote(sheet)}`,
        form: 'sheet',
        sheet,
        head,
        cells: () => cellsIn(rows),
      };
    });
  } catch (error) {
    throw new InputError(`Cannot read ${name} as an .xlsx workbook: ${messageOf(error)}`, {
      cause: error,
    });
  }
}

function checkUnpackedSize(bytes: Buffer): void {
  let unpacked = 0;
  const filter = ({ originalSize }: { originalSize: number }): boolean => {
    unpacked += originalSize;
    return false;
  };
  unzipSync(bytes, { filter });
  if (unpacked > MAX_UNPACKED_BYTES) {
    throw new Error(`it unpacks to over the limit of ${MAX_UNPACKED_BYTES / 2 ** 20} MB.`);
  }
}

/**
 * Formats a date cell as ISO text with no zone, or as a clock time if it holds only a time. It
 * rounds to 10 ms, because a spreadsheet stores inexact fractions of a day.
 */
function dateText(date: Date): string {
  const millis = Math.round(date.getTime() / 10) * 10;
  const text = new Date(millis).toISOString().slice(0, -1);
  if (date.getUTCFullYear() > 1900) return text;
  const hours = Math.floor((millis - SPREADSHEET_EPOCH_MILLIS) / 3_600_000);
  return `${hours}${text.slice(13)}`;
}
