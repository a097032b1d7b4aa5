/** A B2MML message: a verb and a noun, around an `ApplicationArea` and a `DataArea`. */
import { quote } from '../../text/format.ts';
import { NAMESPACE, type OriginalMessage } from './write.ts';
import { all, BadMessage, parseXml, textAt, type Element } from './xml.ts';

export const MAX_MESSAGE_BYTES = 16 * 2 ** 20;

const V0401 = 'http://www.wbf.org/xml/B2MML-V0401';
const NAME = /^(Process|Acknowledge|Get|Show|Change|Respond|Cancel|Sync|Confirm)?(.+)$/;

export interface B2mmlMessage {
  /** The verb, such as `Process`. A noun that comes without one, as in a file, counts as Sync. */
  readonly verb: string;
  readonly noun: string;
  /** The verb's own element in the `DataArea`. The nouns that follow it are in `parts`. */
  readonly head: Element | undefined;
  readonly parts: readonly Element[];
  readonly original: OriginalMessage | undefined;
}

export function readMessage(bytes: Buffer, contentType = ''): B2mmlMessage {
  const root = parseXml(bytes, /charset="?([\w-]+)/i.exec(contentType)?.[1]);
  const [, verb, noun = ''] = NAME.exec(root.name)!;
  const expected = noun === 'ProductionSchedule' ? V0401 : NAMESPACE;
  if (root.namespace.toLowerCase() !== expected.toLowerCase()) {
    throw new BadMessage(
      `${root.name} must be in the namespace ${expected}, not ${quote(root.namespace)}.`,
    );
  }
  if (!verb) return { verb: 'Sync', noun, head: undefined, parts: [root], original: undefined };

  const [area] = all(root, 'ApplicationArea');
  const created = textAt(area, 'CreationDateTime');
  const createdMillis = /^[1-9]\d{3}-/.test(created) ? Date.parse(created) : NaN;
  const original = area && {
    sender: textAt(area, 'Sender', 'LogicalID'),
    createdMillis: Number.isNaN(createdMillis) ? Date.now() : createdMillis,
    id: textAt(area, 'BODID'),
  };
  return {
    verb,
    noun,
    head: all(root, 'DataArea', verb)[0],
    parts: all(root, 'DataArea', noun),
    original,
  };
}

/** Returns the cause that an answer gives for a rejection, or `undefined` if it rejects nothing. */
export function rejectionIn({ head }: B2mmlMessage): string | undefined {
  const rejected = all(head, 'ResponseCriteria').find((criteria) =>
    all(criteria, 'ResponseExpression').some(
      ({ attributes }) => attributes.actionCode === 'Rejected',
    ),
  );
  return rejected && (textAt(rejected, 'ChangeStatus', 'Description') || 'no cause is given');
}
