/** Reading the files that users bring. */
import { isUtf8 } from 'node:buffer';
import { readFileSync, statSync } from 'node:fs';
import { isAbsolute, relative } from 'node:path';
import { messageOf } from '../system/environment-error.ts';
import { InputError } from './errors.ts';
import { formatNumber, quote } from './format.ts';

export interface DecodedText {
  readonly text: string;
  /** The file is not Unicode and nobody named its code page, so Windows-1252 was assumed. */
  readonly assumedCodePage: boolean;
}

/** Returns a path for messages: relative if it is inside the working directory, else unchanged. */
export function displayPath(path: string): string {
  const nearby = relative(process.cwd(), path);
  return nearby.startsWith('..') || isAbsolute(nearby) ? path : nearby || '.';
}

export function readInputFile(path: string, maxBytes: number): Buffer {
  try {
    const stats = statSync(path);
    if (!stats.isFile()) throw new Error('it is not a file');
    if (stats.size > maxBytes) {
      throw new Error(`it is over the limit of ${formatNumber(maxBytes / 2 ** 20)} MB`);
    }
    return readFileSync(path);
  } catch (error) {
    const missing = (error as NodeJS.ErrnoException).code === 'ENOENT';
    const cause = missing ? 'there is no such file' : messageOf(error);
    throw new InputError(`Cannot read ${displayPath(path)}: ${cause}.`, { cause: error });
  }
}

/**
 * Decodes a file's bytes as text. A byte-order mark, UTF-16 or valid UTF-8 in the file takes
 * precedence over `codePage`, which defaults to Windows-1252. `name` is for error messages.
 */
export async function decodeText(
  bytes: Buffer,
  name: string,
  codePage?: string,
): Promise<DecodedText> {
  const unicode = unicodeEncoding(bytes);
  if (!unicode) {
    if (isUtf8(bytes)) return decoded(bytes.toString().replace(/^\ufeff/, ''), false);
    if (!codePage) refuseDamagedUtf8(bytes, name);
  }
  const { default: iconv } = await import('iconv-lite');
  const encoding = unicode ?? codePage ?? 'windows-1252';
  if (!iconv.encodingExists(encoding)) {
    throw new InputError(`There is no encoding ${quote(encoding)}. Try a name like windows-1250.`);
  }
  return decoded(iconv.decode(bytes, encoding), !unicode && !codePage);
}

/**
 * Throws `InputError` if the bytes are UTF-8 but for a few damaged ones. Falling back to a code
 * page would garble every valid non-ASCII letter for the sake of those few bytes.
 */
function refuseDamagedUtf8(bytes: Buffer, name: string): void {
  const text = bytes.toString('utf8');
  const count = (pattern: RegExp): number => text.length - text.replace(pattern, '').length;
  if (count(/[^\p{ASCII}\ufffd]/gu) <= count(/\ufffd/g)) return;
  const line = lineAt(text, text.indexOf('\ufffd'));
  throw new InputError(`${name}, line ${line}: a byte is not UTF-8, as the rest of the file is.`);
}

export function lineAt(text: string, index: number): number {
  return text.slice(0, index).split('\n').length;
}

function unicodeEncoding(bytes: Buffer): string | undefined {
  const mark = bytes.subarray(0, 4).toString('hex');
  if (mark === 'fffe0000' || mark === '0000feff') return 'utf-32';
  if (mark.startsWith('fffe') || mark.startsWith('feff')) return 'utf-16';

  // Without a mark, UTF-16 shows in the zero byte that each Latin letter has on one side.
  const zeros = [0, 0];
  const sample = bytes.subarray(0, 200);
  sample.forEach((byte, index) => (zeros[index % 2]! += Number(byte === 0)));
  if (zeros[1]! > sample.length / 4) return 'utf-16le';
  return zeros[0]! > sample.length / 4 ? 'utf-16be' : undefined;
}

/** Normalises line ends to `\n`, and drops the end-of-file mark that DOS tools leave. */
function decoded(text: string, assumedCodePage: boolean): DecodedText {
  const whole = text.endsWith('\x1a') ? text.slice(0, -1) : text;
  const even = whole.includes('\r') ? whole.replace(/\r{1,2}\n|\r/g, '\n') : whole;
  return { text: even, assumedCodePage };
}
