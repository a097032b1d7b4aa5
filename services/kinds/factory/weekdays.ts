/** Days of the week as people write them. 0 is Monday. */
export const EVERY_DAY: readonly number[] = [0, 1, 2, 3, 4, 5, 6];
export const WEEKDAYS_FORM = 'days such as Mon-Fri or "Mon, Wed, Sat"';

const NAMES = ['Monday', 'Tuesday', 'Wednesday', 'Thursday', 'Friday', 'Saturday', 'Sunday'];

/**
 * Parses weekdays: names or their beginnings, alone or as ranges. A range may wrap, as Sun-Thu
 * does. Returns `undefined` if the text is anything else.
 */
export function parseWeekdays(text: string): number[] | undefined {
  const days = new Set<number>();
  const parts = text.replace(/\s*(?:[-–]|\bto\b)\s*/g, '-').split(/[\s,;|+/]+/);
  for (const part of parts) {
    const ends = part.split('-').map(weekdayNamed);
    if (ends.length > 2 || ends.includes(-1)) return undefined;
    const length = ((ends.at(-1)! - ends[0]! + 7) % 7) + 1;
    for (let count = 0; count < length; count++) days.add((ends[0]! + count) % 7);
  }
  return [...days].sort();
}

export function formatWeekdays(days: readonly number[]): string {
  if (days.length === 7) return 'every day';
  const names = days.map((day) => NAMES[day]!.slice(0, 3));
  const isRange = days.length > 2 && days.at(-1)! - days[0]! === days.length - 1;
  return isRange ? `${names[0]}-${names.at(-1)}` : names.join('+');
}

function weekdayNamed(text: string): number {
  const start = text.toLowerCase().replace(/\.$/, '');
  return NAMES.findIndex((name) => start.length >= 2 && name.toLowerCase().startsWith(start));
}
