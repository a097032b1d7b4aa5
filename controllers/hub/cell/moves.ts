/** The cell's AnalysisFormer. */
import { armTime, travelTime } from '../../../proto/hub-geometry.ts';
import type { Spot, Tote } from '../../../proto/twinyard/v1/hub.ts';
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
      if (drop.tote === null) moves.push(describeMove(model, pick, drop));
    }
  }
}

function describeMove({ robotTimes, robot }: CellModel, pick: Slot, drop: Slot): Move {
  const emptyTravelMicros = travelTime(robotTimes, robot, pick).emptyMicros;
  const loadedTravelMicros = travelTime(robotTimes, pick, drop).loadedMicros;
  const armMicros =
    armTime(robotTimes, robot, pick).emptyMicros + armTime(robotTimes, pick, drop).loadedMicros;
  return {
    tote: pick.tote!,
    from: pick.spot,
    to: drop.spot,
    emptyTravelMicros,
    loadedTravelMicros,
    durationMicros: emptyTravelMicros + loadedTravelMicros + armMicros,
  };
}
