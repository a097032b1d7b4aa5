import type { Solver } from '../../core/define-controller.ts';
import { minBy } from '../../core/min-by.ts';
import { lookAhead } from './look-ahead.ts';
import type { Move } from './moves.ts';

/** Picks the robot's next move. */
export type CellSolver = Solver<Move>;

/** The paper's rule: the most urgent tote. It goes to the slot that is quickest to reach. */
const earliestDeparture: CellSolver = (moves) => {
  const { tote } = minBy(moves, (move) => move.tote.departureMicros);
  return minBy(
    moves.filter((move) => move.tote === tote),
    (move) => move.durationMicros,
  );
};

/** The least driving, empty and loaded. Among equals, the quickest move. */
const shortestTravel: CellSolver = (moves) =>
  minBy(
    moves,
    (move) => move.emptyTravelMicros + move.loadedTravelMicros,
    (move) => move.durationMicros,
  );

export const solvers = {
  'earliest-departure': earliestDeparture,
  'shortest-travel': shortestTravel,
  'look-ahead': lookAhead,
};
