import { styleText } from 'node:util';

type Style = Parameters<typeof styleText>[0];

export function print(stream: NodeJS.WriteStream, lines: readonly string[]): void {
  stream.write(`${lines.join('\n')}\n`);
}

export function warn(warnings: readonly string[]): void {
  for (const warning of warnings) print(process.stderr, [`warning: ${warning}`]);
}

/** Prints one warning to standard error at once. */
export function notify(notice: string): void {
  warn([notice]);
}

/** Logs a server's line to standard error, because a program may be reading its standard output. */
export function log(line: string): void {
  print(process.stderr, [line]);
}

export function printJson(document: unknown): void {
  print(process.stdout, [JSON.stringify(document, null, 2)]);
}

/** Styles text for standard output. Returns it unchanged unless that is a terminal with colours. */
export function styled(style: Style, text: string): string {
  return process.stdout.isTTY && process.stdout.hasColors() ? styleText(style, text) : text;
}

/** Pads rows of cells into aligned lines. Columns from index `firstFigure` on are right-aligned. */
export function columns(rows: readonly (readonly string[])[], firstFigure = Infinity): string[] {
  const widths = rows[0]?.map((_, at) => Math.max(...rows.map((row) => row[at]!.length))) ?? [];
  const pad = (cell: string, at: number): string =>
    at < firstFigure ? cell.padEnd(widths[at]!) : cell.padStart(widths[at]!);
  return rows.map((row) => row.map(pad).join('  ').trimEnd());
}
