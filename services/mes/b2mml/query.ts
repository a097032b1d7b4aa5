/** Which job orders a Get asks for. */
import type { Job } from '../job.ts';
import { JOB_STATES } from './write.ts';
import { textAt, type Element } from './xml.ts';

/**
 * Returns the ID patterns of a Get, at the most specific level that it gives: job orders, else
 * requests, else schedules, else the query's own ID, else `*`.
 */
export function patternsOf(query: Element): string[] {
  const valuesOf = (names: RegExp): string[] =>
    within(query).flatMap((each) => {
      const value = each.name === 'JobOrder' ? textAt(each, 'ID') : each.text.trim();
      return names.test(each.name) && value !== '' && value !== '*' ? value : [];
    });
  const levels = [/^JobOrder(ID)?$/, /RequestID$/, /ScheduleID$/].map(valuesOf);
  return levels.find(({ length }) => length > 0) ?? [textAt(query, 'ID') || '*'];
}

export function testOf(query: Element): (job: Job) => boolean {
  const patterns = patternsOf(query);
  const states = within(query)
    .filter(({ name }) => ['JobState', 'ResponseState', 'DispatchStatus'].includes(name))
    .map(({ text }) => text.trim());
  return ({ order: { id, source }, state }) =>
    (states.length === 0 || states.includes(JOB_STATES[state])) &&
    [id, source?.request, source?.schedule].some(
      (name) => name !== undefined && patterns.some((pattern) => matches(name, pattern)),
    );
}

/** Whether a name matches a pattern, in which `*` stands for any text. */
function matches(name: string, pattern: string): boolean {
  const [first = '', ...rest] = pattern.split('*');
  const last = rest.pop();
  if (last === undefined || !name.startsWith(first)) return name === pattern;
  let at = first.length;
  for (const part of rest) {
    at = name.indexOf(part, at);
    if (at < 0) return false;
    at += part.length;
  }
  return name.slice(at).endsWith(last);
}

function within({ children }: Element): Element[] {
  return children.flatMap((child) => [child, ...within(child)]);
}
