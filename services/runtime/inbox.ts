import type { Letter } from './envelope.ts';

/**
 * Messages from outside, each waiting for its instant. A live run is given them as they come, and a
 * replay all at once. The run cannot tell the difference, which is why the replay is exact.
 */
export class Inbox {
  #letters: { readonly timeMicros: number; readonly letter: Letter }[] = [];
  #next = 0;

  /** Queues a message. Calls must come in order of time, each for an instant that has not begun. */
  add(timeMicros: number, letter: Letter): void {
    this.#letters.push({ timeMicros, letter: { ...letter, isFromOutside: true } });
  }

  /** Returns the time at which the next message is due, or `Infinity` if there is none. */
  peek(): number {
    return this.#letters[this.#next]?.timeMicros ?? Infinity;
  }

  takeDue(nowMicros: number): Letter | undefined {
    if (this.peek() > nowMicros) return undefined;
    const { letter } = this.#letters[this.#next++]!;
    if (this.#next === this.#letters.length) [this.#letters, this.#next] = [[], 0];
    return letter;
  }
}
