import { minBy, type CellSolver } from 'twinyard/controller';

/** Whichever move is over soonest, whatever its tote's departure. */
const quickestMove: CellSolver = (moves) => minBy(moves, (move) => move.durationMicros);

export default quickestMove;
