/** How the times of a run read to a planner: as dates where the run has them. */
import type { WorkCalendar } from '../../../plant/factory/config.ts';
import { wallTimeAt } from '../../../plant/kernel/wall-clock.ts';
import { DAY } from '../../../proto/time.ts';
import { formatClock, formatWallTime } from '../../text/format.ts';

export function formatMoment({ clock, isDated }: WorkCalendar, micros: number): string {
  return isDated ? formatWallTime(wallTimeAt(clock, micros)) : formatClock(micros);
}

/** Formats a due time. Midnight is 24:00 of the day before, the date that the planner gave. */
export function formatDeadline(calendar: WorkCalendar, micros: number): string {
  const wall = wallTimeAt(calendar.clock, micros);
  const isMidnight = calendar.isDated && wall % DAY === 0;
  return isMidnight ? `${formatWallTime(wall - DAY, 'day')} 24:00` : formatMoment(calendar, micros);
}
