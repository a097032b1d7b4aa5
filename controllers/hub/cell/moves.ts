/** The cell's AnalysisFormer. */
import { armTime, travelTime } from '../../../proto/hub-geometry.ts';
import type { Pose, RobotTimes, Spot, Tote } from '../../../proto/twinyard/v1/hub.ts';
import { isDocked, stripOrderOf, type Bay, type CellModel, type Slot } from './model.ts';

/** A tote that the robot could move now, and a free slot that it could go to. */
export interface Move {
  readonly tote: Tote;
  readonly from: Spot;
  readonly to: Spot;
  /** The platform's drive from where it stands to the tote. */
  readonly emptyTravelMicros: number;
  /** The platform's drive with the tote. */
  readonly loadedTravelMicros: number;
  /** Both drives and both arm motions. */
  readonly durationMicros: number;
  /** The same move with the times that it would have straight after another, for planning ahead. */
  after(previous: Move): Move;
}

/** In a fixed order: the shelves, then the strip positions, each from its lowest slot. */
export function feasibleMoves(model: CellModel): Move[] {
  const moves: Move[] = [];
  if (model.targets.size === 0) return moves;
  addMovesFrom(model, model.incoming, moves);
  addMovesFrom(model, model.outgoing, moves);
  for (const bay of model.stripBays) {
    if (stripOrderOf(model, bay.rack)) addMovesFrom(model, bay, moves);
  }
  return moves;
}

function addMovesFrom(model: CellModel, bay: Bay, moves: Move[]): void {
  for (const pick of bay.slots) {
    const target = pick.tote && model.targets.get(pick.tote.id);
    if (!target || (target !== 'outgoing' && !isDocked(model, target))) continue;
    for (const drop of (target === 'outgoing' ? model.outgoing : target.bay).slots) {
      if (drop.tote === null) {
        moves.push(new TimedMove(model.setup.robotTimes, model.robot, pick, drop));
      }
    }
  }
}

class TimedMove implements Move {
  readonly tote: Tote;
  readonly from: Spot;
  readonly to: Spot;
  readonly emptyTravelMicros: number;
  readonly loadedTravelMicros: number;
  readonly durationMicros: number;
  readonly #times: RobotTimes;
  readonly #pick: Slot;
  readonly #drop: Slot;

  constructor(times: RobotTimes, start: Pose, pick: Slot, drop: Slot) {
    this.#times = times;
    this.#pick = pick;
    this.#drop = drop;
    this.tote = pick.tote!;
    this.from = pick.spot;
    this.to = drop.spot;
    this.emptyTravelMicros = travelTime(times, start, pick).emptyMicros;
    this.loadedTravelMicros = travelTime(times, pick, drop).loadedMicros;
    const armMicros =
      armTime(times, start, pick).emptyMicros + armTime(times, pick, drop).loadedMicros;
    this.durationMicros = this.emptyTravelMicros + this.loadedTravelMicros + armMicros;
  }

  after(previous: Move): Move {
    return new TimedMove(this.#times, (previous as TimedMove).#drop, this.#pick, this.#drop);
  }
}
