/** Planning counts in whole days since 1970. */
export type IsWorkday = (day: number) => boolean;

/** The day itself if it is a workday, else the last one before. Then `count` workdays back. */
export function workdayBefore(isWorkday: IsWorkday, day: number, count: number): number {
  for (let left = count; left > 0 || !isWorkday(day); day--) if (isWorkday(day)) left--;
  return day;
}

/** Both ends count. Where there is no workday between them, the last one before. */
export function workdaysBetween(isWorkday: IsWorkday, first: number, last: number): number[] {
  const days = Array.from({ length: last - first + 1 }, (_, index) => first + index);
  const workdays = days.filter(isWorkday);
  return workdays.length > 0 ? workdays : [workdayBefore(isWorkday, last, 0)];
}
