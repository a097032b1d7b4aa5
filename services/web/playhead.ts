import type { Envelope } from '../runtime/envelope.ts';
import { Inbox } from '../runtime/inbox.ts';
import { Run } from '../runtime/run.ts';
import type { Ending, RunSettings, Twin } from '../runtime/twin.ts';

/** The messages that a live run was given from outside. The list grows while that run goes on. */
export interface OutsideMessages {
  readonly letters: readonly Envelope[];
  readonly isEndless: boolean;
}

/** Runs a twin, and feeds it the recorded messages from outside at their recorded times. */
export class Playhead {
  readonly run: Run;
  readonly #outsideMessages: readonly Envelope[];
  readonly #inbox: Inbox | undefined;
  #fed: number;

  constructor(
    twin: Twin,
    settings: RunSettings,
    outside: OutsideMessages | undefined,
    afterMicros = -1,
  ) {
    this.#outsideMessages = outside?.letters ?? [];
    this.#inbox = outside && new Inbox();
    this.#fed =
      this.#outsideMessages.findLastIndex(({ timeMicros }) => timeMicros <= afterMicros) + 1;
    this.run = new Run(twin, { ...settings, inbox: this.#inbox, isEndless: outside?.isEndless });
  }

  step(untilMicros: number): Ending | undefined {
    for (
      let envelope;
      (envelope = this.#outsideMessages[this.#fed]) && envelope.timeMicros <= untilMicros;
      this.#fed++
    ) {
      this.#inbox!.add(envelope.timeMicros, envelope);
    }
    return this.run.step(untilMicros);
  }

  runTo(micros: number): Run {
    while (!this.step(micros));
    return this.run;
  }
}
