/** A quantity that changes in steps, such as work in progress, with its statistics over time. */
export interface Level {
  value: number;
  peak: number;
  changedMicros: number;
  /** The integral of the value up to `changedMicros`. */
  area: number;
  /** Where the mean begins, and the integral up to there. */
  fromMicros: number;
  fromArea: number;
}

export function createLevel(): Level {
  return { value: 0, peak: 0, changedMicros: 0, area: 0, fromMicros: 0, fromArea: 0 };
}

export function changeLevel(level: Level, change: number, nowMicros: number): void {
  level.area = areaUntil(level, nowMicros);
  level.changedMicros = nowMicros;
  level.value += change;
  level.peak = Math.max(level.peak, level.value);
}

/** Begins the mean and the peak anew, as at the end of a warm-up. */
export function restartLevel(level: Level, nowMicros: number): void {
  level.fromMicros = nowMicros;
  level.fromArea = areaUntil(level, nowMicros);
  level.peak = level.value;
}

/** The time-weighted mean. For a level that counts busy resources, their load. */
export function meanLevel(level: Level, nowMicros: number): number {
  if (nowMicros <= level.fromMicros) return 0;
  return (areaUntil(level, nowMicros) - level.fromArea) / (nowMicros - level.fromMicros);
}

/** The integral of the value since time zero. */
export function areaUntil(level: Level, nowMicros: number): number {
  return level.area + level.value * (nowMicros - level.changedMicros);
}

/** For the statistics of a run in which nothing happened. */
export function ratio(part: number, whole: number): number {
  return whole === 0 ? 0 : part / whole;
}
