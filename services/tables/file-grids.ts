/** Opens a file as text or as a workbook, whichever its content shows it to be. */
import { InputError } from '../text/errors.ts';
import { quote } from '../text/format.ts';
import { decodeText, displayPath, lineAt, readInputFile } from '../text/input-file.ts';
import { suggest } from '../text/suggest.ts';
import type { Grid } from './grid.ts';
import type { TableFormat } from './table-source.ts';

export const MAX_TABLE_BYTES = 400 * 2 ** 20;

export type Warn = (warning: string) => void;

export async function fileGrids(path: string, format: TableFormat, warn: Warn): Promise<Grid[]> {
  const file = displayPath(path);
  const bytes = readInputFile(path, MAX_TABLE_BYTES);
  if (isWorkbook(bytes, file)) {
    const sheets = await (await import('./workbook.ts')).workbookGrids(bytes, file);
    const named = sheets.filter(({ sheet }) => sheet === (format.sheet ?? sheet));
    if (format.sheet === undefined || named.length > 0) return named;
    const names = sheets.flatMap(({ sheet }) => sheet ?? []);
    const hint = suggest(format.sheet, names);
    throw new InputError(`${file} has no sheet ${quote(format.sheet)}. ${hint}`);
  }

  const { text, assumedCodePage } = await decodeText(bytes, file, format.encoding);
  if (text.includes('\0')) {
    const line = lineAt(text, text.indexOf('\0'));
    throw new InputError(`${file} is neither text nor a workbook: line ${line} has a zero byte.`);
  }
  if (assumedCodePage) {
    const sample = /[^\s,;|"]{0,20}[^\0-\x7f][^\s,;|"]{0,20}/.exec(text)?.[0] ?? '';
    warn(
      `${file} is not UTF-8 and was read as Windows-1252, which gives ${quote(sample)}. ` +
        "If that is wrong, set this table's `encoding`.",
    );
  }
  return (await import('./delimited.ts')).delimitedGrids(text, file);
}

/**
 * Whether a file's first bytes are those of an .xlsx workbook. Throws `InputError` for an .xls or a
 * locked workbook, which cannot be read.
 */
export function isWorkbook(bytes: Buffer, file: string): boolean {
  const signature = bytes.subarray(0, 4).toString('hex');
  if (signature === 'd0cf11e0') {
    throw new InputError(`${file} is an .xls or a locked workbook. Save it as plain .xlsx or CSV.`);
  }
  return signature === '504b0304';
}
