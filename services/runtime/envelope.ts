import type { Message } from '../../proto/message.ts';

/** The plant's name as a sender or recipient. */
export const PLANT = 'plant';

/** A message with its addresses. */
export interface Letter {
  readonly channel:
    | 'command'
    | 'observation'
    | 'note'
    | 'refusal'
    | 'timer'
    | 'restart'
    | 'fault'
    | 'ack'
    | 'input';
  readonly sender: string;
  readonly recipient: string;
  readonly message: Message;
  /** Set if the message came from outside the run. A replay takes such a one from the journal. */
  readonly isFromOutside?: true | undefined;
}

/** What the network did with a message, where faults are on. journal.proto explains the values. */
export interface Passage {
  readonly id: number;
  readonly stage: '' | 'retry' | 'late' | 'duplicate';
  readonly fate: '' | 'dropped' | 'delayed' | 'held' | 'ignored';
}

/** An entry of the journal. */
export interface Envelope extends Letter {
  readonly timeMicros: number;
  readonly round: number;
  readonly passage: Passage | undefined;
}

/**
 * Whether this entry delivers the message to its recipient, rather than recording that it was
 * dropped, delayed, held or ignored. Faults and acknowledgements are never delivered.
 */
export function isHandedOver({ channel, passage }: Envelope): boolean {
  return channel !== 'fault' && channel !== 'ack' && !passage?.fate;
}

/** Whether this entry is the original sending, rather than a retry, duplicate or late arrival. */
export function isFirstSending({ passage }: Envelope): boolean {
  return !passage?.stage;
}

/**
 * Whether this entry is an injected fault, or a message that one dropped, delayed or duplicated.
 */
export function isFaulty({ channel, passage }: Envelope): boolean {
  const { stage, fate } = passage ?? {};
  return channel === 'fault' || stage === 'duplicate' || fate === 'dropped' || fate === 'delayed';
}

export function restartOf(actor: string): Letter {
  return { channel: 'restart', sender: actor, recipient: actor, message: { type: 'Restarted' } };
}
