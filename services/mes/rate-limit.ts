/** A token bucket that holds one second's worth. All of a twin's adapters share one. */
export class RateLimit {
  readonly cause: string;
  readonly #perSecond: number;
  #tokens: number;
  #filledMillis = performance.now();

  constructor(perSecond: number) {
    this.cause = `More than ${perSecond} requests have come in a second. Try again in one.`;
    this.#perSecond = this.#tokens = perSecond;
  }

  allows(): boolean {
    const nowMillis = performance.now();
    const earned = ((nowMillis - this.#filledMillis) / 1000) * this.#perSecond;
    this.#tokens = Math.min(this.#perSecond, this.#tokens + earned);
    this.#filledMillis = nowMillis;
    if (this.#tokens < 1) return false;
    this.#tokens--;
    return true;
  }
}
