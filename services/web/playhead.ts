import type { Envelope } from '../runtime/envelope.ts';
import { Inbox } from '../runtime/inbox.ts';
import { Run } from '../runtime/run.ts';
import type { Ending, RunSettings, Twin } from '../runtime/twin.ts';

/** What a live run was given from outside. The list grows while that goes on. */
export interface OutsideMessages {
  readonly letters: readonly Envelope[];
  readonly isEndless: boolean;
}

/** A run that is given the recorded input as it comes to it. */
export class Playhead {
  readonly run: Run;
  readonly #letters: readonly Envelope[];
  readonly #inbox: Inbox | undefined;
  #fed: number;

  constructor(
    twin: Twin,
    settings: RunSettings,
    outside: OutsideMessages | undefined,
    afterMicros = -1,
  ) {
    this.#letters = outside?.letters ?? [];
    this.#inbox = outside && new Inbox();
    this.#fed = this.#letters.findLastIndex(({ timeMicros }) => timeMicros <= afterMicros) + 1;
    this.run = new Run(twin, { ...settings, inbox: this.#inbox, isEndless: outside?.isEndless });
  }

  step(untilMicros: number): Ending | undefined {
    for (
      let letter;
      (letter = this.#letters[this.#fed]) && letter.timeMicros <= untilMicros;
      this.#fed++
    ) {
      this.#inbox!.add(letter.timeMicros, letter);
    }
    return this.run.step(untilMicros);
  }

  runTo(micros: number): Run {
    while (!this.step(micros));
    return this.run;
  }
}
