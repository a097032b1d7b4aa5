/** Time is whole microseconds in a `number`, which is exact for 285 years. */
export const SECOND = 1_000_000;
export const MINUTE = 60 * SECOND;
export const HOUR = 60 * MINUTE;
export const DAY = 24 * HOUR;

export function toMicros(seconds: number): number {
  // Adding zero turns -0, which protobuf cannot carry, into 0.
  return Math.round(seconds * SECOND) + 0;
}

export function toSeconds(micros: number): number {
  return micros / SECOND;
}
