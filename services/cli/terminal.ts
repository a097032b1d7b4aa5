import { styleText } from 'node:util';

type Style = Parameters<typeof styleText>[0];

export function print(stream: NodeJS.WriteStream, lines: readonly string[]): void {
  stream.write(`${lines.join('\n')}\n`);
}

export function warn(warnings: readonly string[]): void {
  for (const warning of warnings) print(process.stderr, [`warning: ${warning}`]);
}

export function printJson(document: unknown): void {
  print(process.stdout, [JSON.stringify(document, null, 2)]);
}

/** For standard output: styled only where that is a terminal with colours. */
export function styled(style: Style, text: string): string {
  return process.stdout.isTTY && process.stdout.hasColors() ? styleText(style, text) : text;
}
