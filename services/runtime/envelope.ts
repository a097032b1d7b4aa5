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
  /** Nothing in the run has caused it, so a replay takes it from the journal. */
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

/** Whether its recipient got it there and then. Faults and acknowledgements are for nobody. */
export function isHandedOver({ channel, passage }: Envelope): boolean {
  return channel !== 'fault' && channel !== 'ack' && !passage?.fate;
}

/** Whether this is where its sender let go of it, as against a retry or a late arrival. */
export function isFirstSending({ passage }: Envelope): boolean {
  return !passage?.stage;
}

/** Whether it shows a fault at work. */
export function isFaulty({ channel, passage }: Envelope): boolean {
  const { stage, fate } = passage ?? {};
  return channel === 'fault' || stage === 'duplicate' || fate === 'dropped' || fate === 'delayed';
}

export function restartOf(actor: string): Letter {
  return { channel: 'restart', sender: actor, recipient: actor, message: { type: 'Restarted' } };
}
