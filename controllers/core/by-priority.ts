import type { Priority, Solver } from './define-controller.ts';
import { minBy } from './min-by.ts';

/**
 * A solver that picks the first candidate with the lowest priority. Knowing the rule, a controller
 * can keep a long queue in order instead of listing it for every decision. For that, a candidate's
 * priority must stay the same, or change in a straight line with time.
 */
export function byPriority<Candidate>(priority: Priority<Candidate>): Solver<Candidate> {
  const solver: Solver<Candidate> = (candidates, { nowMicros }) =>
    minBy(candidates, (candidate) => priority(candidate, nowMicros));
  return Object.assign(solver, { priority });
}
