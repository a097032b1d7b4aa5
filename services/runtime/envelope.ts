import type { Message } from '../../proto/message.ts';

/** The plant's name as a sender or recipient. */
export const PLANT = 'plant';

/** A message with its addresses and its time of sending. */
export interface Envelope {
  readonly timeMicros: number;
  readonly round: number;
  readonly channel: 'command' | 'observation' | 'note' | 'refusal' | 'timer';
  readonly sender: string;
  readonly recipient: string;
  readonly message: Message;
}
