import { styleText } from 'node:util';

type Style = Parameters<typeof styleText>[0];

export function print(stream: NodeJS.WriteStream, lines: readonly string[]): void {
  stream.write(`${lines.join('\n')}\n`);
}

export function warn(warnings: readonly string[]): void {
  for (const warning of warnings) print(process.stderr, [`warning: ${warning}`]);
}

/** One warning, as it happens. */
export function notify(notice: string): void {
  warn([notice]);
}

/** For a process that serves, whose standard output may be read by a program. */
export function log(line: string): void {
  print(process.stderr, [line]);
}

export function printJson(document: unknown): void {
  print(process.stdout, [JSON.stringify(document, null, 2)]);
}

/** For standard output: styled only where that is a terminal with colours. */
export function styled(style: Style, text: string): string {
  return process.stdout.isTTY && process.stdout.hasColors() ? styleText(style, text) : text;
}

/** Lines the cells up. Those from `firstFigure` on are set to the right. */
export function columns(rows: readonly (readonly string[])[], firstFigure = Infinity): string[] {
  const widths = rows[0]?.map((_, at) => Math.max(...rows.map((row) => row[at]!.length))) ?? [];
  const pad = (cell: string, at: number): string =>
    at < firstFigure ? cell.padEnd(widths[at]!) : cell.padStart(widths[at]!);
  return rows.map((row) => row.map(pad).join('  ').trimEnd());
}
