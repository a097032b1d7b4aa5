/** How the times of a run read to a planner: as dates where the run has them. */
import type { WorkCalendar } from '../../../plant/factory/config.ts';
import { wallTimeAt } from '../../../plant/kernel/wall-clock.ts';
import { DAY } from '../../../proto/time.ts';
import { formatClock, formatWallTime } from '../../text/format.ts';

export function formatMoment({ clock, isDated }: WorkCalendar, micros: number): string {
  return isDated ? formatWallTime(wallTimeAt(clock, micros)) : formatClock(micros);
}

/** Midnight is the end of the day before, as that is the date which the planner gave. */
export function formatDeadline(calendar: WorkCalendar, micros: number): string {
  const wall = wallTimeAt(calendar.clock, micros);
  const isMidnight = calendar.isDated && wall % DAY === 0;
  return isMidnight ? `${formatWallTime(wall - DAY, 'day')} 24:00` : formatMoment(calendar, micros);
}
