import { HOUR } from '../../../proto/time.ts';
import type { Solver } from '../../core/define-controller.ts';
import { minBy } from '../../core/min-by.ts';
import type { RackVisit } from './visits.ts';

/** Picks which strip rack goes to which cell. */
export type HubSolver = Solver<RackVisit>;

/** What a visit costs, counted in totes stacked. The weights are rules of thumb. */
function cost(visit: RackVisit): number {
  return (
    visit.distanceMeters / 100 +
    visit.queuedMoves / 4 +
    visit.displacedStacks * 3 +
    (visit.opensCell ? 2 : 0) -
    visit.totes
  );
}

/** The most totes for the least effort, where leaving an hour sooner is worth two totes. */
const bestMatch: HubSolver = (visits) =>
  minBy(visits, (visit) => cost(visit) + (2 * visit.departureMicros) / HOUR);

/** The most urgent rack, to the cell that suits it best. */
const earliestDeparture: HubSolver = (visits) =>
  minBy(visits, (visit) => visit.departureMicros, cost);

export const solvers = {
  'best-match': bestMatch,
  'earliest-departure': earliestDeparture,
};
