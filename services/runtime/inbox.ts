import type { Letter } from './envelope.ts';

/**
 * Messages from outside, each waiting for its instant. A live run is given them as they come, and a
 * replay all at once. The run cannot tell the difference, which is why the replay is exact.
 */
export class Inbox {
  #letters: { readonly timeMicros: number; readonly letter: Letter }[] = [];
  #next = 0;

  /** In order of time, and for an instant that has not begun. */
  add(timeMicros: number, letter: Letter): void {
    this.#letters.push({ timeMicros, letter: { ...letter, isFromOutside: true } });
  }

  /** When the next is due, or `Infinity`. */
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
