/** A quantity that changes in steps, such as work in progress, with its statistics over time. */
export interface Level {
  value: number;
  peak: number;
  changedMicros: number;
  /** The integral of the value up to `changedMicros`. */
  area: number;
}

export function createLevel(): Level {
  return { value: 0, peak: 0, changedMicros: 0, area: 0 };
}

export function changeLevel(level: Level, change: number, nowMicros: number): void {
  level.area = areaUntil(level, nowMicros);
  level.changedMicros = nowMicros;
  level.value += change;
  level.peak = Math.max(level.peak, level.value);
}

/** The time-weighted mean since the start. For a level that counts busy resources, their load. */
export function meanLevel(level: Level, nowMicros: number): number {
  return nowMicros === 0 ? 0 : areaUntil(level, nowMicros) / nowMicros;
}

function areaUntil(level: Level, nowMicros: number): number {
  return level.area + level.value * (nowMicros - level.changedMicros);
}
