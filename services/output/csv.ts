/** `undefined` is an empty cell. */
export type CsvRow = readonly (string | number | undefined)[];

export function csvLine(cells: CsvRow): string {
  return `${cells.map((cell) => (typeof cell === 'string' ? csvText(cell) : cell)).join(',')}\n`;
}

function csvText(text: string): string {
  // A spreadsheet would run text that begins like a formula. An apostrophe keeps it text.
  const inert = /^[=+\-@\t\r]/.test(text) && !/^[+-]\d+$/.test(text) ? `'${text}` : text;
  return /[",;\t\r\n]/.test(inert) ? `"${inert.replaceAll('"', '""')}"` : inert;
}
