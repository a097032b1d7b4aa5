/** A protobuf message as a plain object. `type` is the message's name. */
export interface Message {
  readonly type: string;
}

/** What the sender of an impossible command gets back. The command has changed nothing. */
export interface Refused<Command extends Message = Message> {
  readonly type: 'Refused';
  readonly command: Command;
  readonly reason: string;
}

/** The first message of a controller that starts in mid-run, and so knows nothing of the plant. */
export interface Restarted {
  readonly type: 'Restarted';
}

/** One member of a union of messages. */
export type OfType<Union extends Message, Type> = Extract<Union, { readonly type: Type }>;
