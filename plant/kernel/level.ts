/** A quantity that changes in steps, such as work in progress, with its statistics over time. */
export interface Level {
  value: number;
  peak: number;
  changedMicros: number;
  /** The integral of the value up to `changedMicros`. */
  area: number;
  /** The time at which the mean begins, and the integral of the value up to that time. */
  fromMicros: number;
  fromArea: number;
}

export function createLevel(): Level {
  return { value: 0, peak: 0, changedMicros: 0, area: 0, fromMicros: 0, fromArea: 0 };
}

/** Raises a level by `change`, or lowers it if that is negative. */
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

/** A level's time-weighted mean. If the level counts busy resources, that is their load. */
export function meanLevel(level: Level, nowMicros: number): number {
  if (nowMicros <= level.fromMicros) return 0;
  return (areaUntil(level, nowMicros) - level.fromArea) / (nowMicros - level.fromMicros);
}

/** The integral of a level's value since time zero. */
export function areaUntil(level: Level, nowMicros: number): number {
  return level.area + level.value * (nowMicros - level.changedMicros);
}

/** Divides, but gives 0 for a whole of 0, so that a run in which nothing happened has KPIs. */
export function ratio(part: number, whole: number): number {
  return whole === 0 ? 0 : part / whole;
}
