/** The longest single wait, so that a waiter soon notices if the clock has been set. */
const MAX_WAIT_MILLIS = 250;

/** The wall clock, and a way to wait for it. */
export interface WallClockSource {
  nowMillis(): number;
  /** Calls `callback` after `millis`, and returns a function that cancels the call. */
  after(millis: number, callback: () => void): () => void;
}

/** The system's monotonic clock, so that setting the computer's date does not move a run. */
const SYSTEM_WALL: WallClockSource = {
  nowMillis: () => performance.now(),
  after(millis, callback) {
    if (millis <= 0) {
      const immediate = setImmediate(callback);
      return () => clearImmediate(immediate);
    }
    const timer = setTimeout(callback, Math.ceil(millis));
    return () => clearTimeout(timer);
  },
};

/**
 * Run time as a multiple of wall time since one anchor. No waits are added up, so it cannot drift.
 */
export class PacedClock {
  readonly speed: number;
  readonly #wall: WallClockSource;
  #anchorMillis = 0;
  #anchorMicros = 0;
  #isWoken = false;
  #endWait: (() => void) | undefined;

  constructor(speed: number, wall = SYSTEM_WALL) {
    this.speed = speed;
    this.#wall = wall;
    this.set(0);
  }

  get nowMicros(): number {
    const millis = this.#wall.nowMillis() - this.#anchorMillis;
    return this.#anchorMicros + Math.floor(millis * 1000 * this.speed);
  }

  set(nowMicros: number): void {
    this.#anchorMillis = this.#wall.nowMillis();
    this.#anchorMicros = nowMicros;
  }

  /** Returns the wall-clock seconds since this run time, negative if it is still to come. */
  secondsSince(micros: number): number {
    return (this.nowMicros - micros) / this.speed / 1e6;
  }

  /**
   * Waits until this run time, but at most 250 ms, and no longer once `wake` is called. It always
   * yields to the event loop, so that pending input is read first.
   */
  async waitUntil(micros: number): Promise<void> {
    const millis = this.#isWoken ? 0 : -1000 * this.secondsSince(micros);
    await new Promise<void>((resolve) => {
      const cancel = this.#wall.after(Math.min(millis, MAX_WAIT_MILLIS), resolve);
      this.#endWait = () => {
        cancel();
        this.#wall.after(0, resolve);
      };
    });
    [this.#endWait, this.#isWoken] = [undefined, false];
  }

  wake(): void {
    if (!this.#isWoken) this.#endWait?.();
    this.#isWoken = true;
  }
}
