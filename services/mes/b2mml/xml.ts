/** As much XML as B2MML needs. A document type is refused, so no entity is ever resolved. */
import iconv from 'iconv-lite';
import { SaxesParser } from 'saxes';
import { messageOf } from '../../system/environment-error.ts';
import { quote } from '../../text/format.ts';

const MAX_DEPTH = 64;

export interface Element {
  /** The element's name, without its namespace prefix. */
  readonly name: string;
  readonly namespace: string;
  readonly attributes: Readonly<Record<string, string>>;
  readonly children: Element[];
  text: string;
}

/** A message, or an order within it, cannot be understood. */
export class BadMessage extends Error {}

/**
 * Parses a document and returns its root element, or throws `BadMessage`. The encoding is that of
 * the byte order mark, else of HTTP's `charset`, else of the XML declaration.
 */
export function parseXml(bytes: Buffer, charset?: string): Element {
  const parser = new SaxesParser({ xmlns: true });
  const open: Element[] = [{ name: '', namespace: '', attributes: {}, children: [], text: '' }];
  const addText = (text: string): void => void (open.at(-1)!.text += text);
  parser.on('doctype', () => {
    throw new BadMessage('A document type declaration is not allowed.');
  });
  parser.on('opentag', ({ local, uri, attributes: given }) => {
    const attributes = Object.fromEntries(
      Object.values(given).map((each) => [each.local, each.value]),
    );
    const element = { name: local, namespace: uri, attributes, children: [], text: '' };
    open.at(-1)!.children.push(element);
    if (open.push(element) > MAX_DEPTH) {
      throw new BadMessage(`Elements are nested over ${MAX_DEPTH} deep.`);
    }
  });
  parser.on('closetag', () => void open.pop());
  parser.on('text', addText);
  parser.on('cdata', addText);
  try {
    parser.write(decode(bytes, charset).trimStart()).close();
  } catch (error) {
    if (error instanceof BadMessage) throw error;
    throw new BadMessage(`It is not well-formed XML. At ${messageOf(error)}`);
  }
  return open[0]!.children[0]!;
}

function decode(bytes: Buffer, charset: string | undefined): string {
  const head = bytes.toString('latin1', 0, 200);
  if (/^(\xff\xfe|\xfe\xff|<\0|\0<)/.test(head)) return iconv.decode(bytes, 'utf-16');
  const declared = /^\s*<\?xml[^>]*encoding=["']([\w-]+)/.exec(head)?.[1];
  const encoding = head.startsWith('\xef\xbb\xbf') ? 'utf-8' : (charset ?? declared ?? 'utf-8');
  // .NET declares UTF-16 for a string that it then sends as UTF-8.
  if (!/^utf-?(8|16)$/i.test(encoding)) {
    if (iconv.encodingExists(encoding)) return iconv.decode(bytes, encoding);
    throw new BadMessage(`The encoding ${quote(encoding)} is not known.`);
  }
  try {
    return new TextDecoder('utf-8', { fatal: true }).decode(bytes);
  } catch {
    throw new BadMessage('It is not UTF-8, and declares no other encoding.');
  }
}

/**
 * Returns all elements at the end of a path of child names. Children in another namespace than
 * their parent's are extensions, and are skipped.
 */
export function all(from: Element | undefined, ...path: string[]): Element[] {
  return path.reduce(
    (found, name) =>
      found.flatMap(({ children, namespace }) =>
        children.filter((child) => child.name === name && child.namespace === namespace),
      ),
    from ? [from] : [],
  );
}

/** Returns the trimmed text of the first element at a path, or '' if there is none. */
export function textAt(from: Element | undefined, ...path: string[]): string {
  return all(from, ...path)[0]?.text.trim() ?? '';
}

export interface Xml {
  readonly xml: string;
}

type Content = Xml | undefined | false | readonly Content[];

/**
 * Renders an element. `tag` may include attributes, which are not escaped and so must never be a
 * user's text.
 */
export function element(tag: string, ...content: Content[]): Xml {
  const render = (part: Content): string =>
    !part ? '' : 'xml' in part ? part.xml : part.map(render).join('');
  return { xml: `<${tag}>${render(content)}</${tag.split(' ')[0]}>` };
}

/**
 * Renders an element with escaped text, or returns `undefined` if the value is absent. A character
 * that XML cannot hold is replaced.
 */
export function field(tag: string, value: string | number | undefined): Xml | undefined {
  if (value === undefined) return undefined;
  const xml = String(value)
    .replace(/[^\t\n\r -\ud7ff\ue000-\ufffd\u{10000}-\u{10ffff}]/gu, '\ufffd')
    .replace(/[&<>\r]/g, (character) => ESCAPES[character]!);
  return element(tag, { xml });
}

const ESCAPES: Readonly<Record<string, string>> = {
  '&': '&amp;',
  '<': '&lt;',
  '>': '&gt;',
  '\r': '&#13;',
};
