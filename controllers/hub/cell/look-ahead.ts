/**
 * The optimisation that McGinnis, Buckley and Barenji suggest: of all orders of the next few moves,
 * it begins the one with the least empty travel. It plans anew after every move.
 */
import { MINUTE } from '../../../proto/time.ts';
import type { Solver } from '../../core/define-controller.ts';
import { minBy } from '../../core/min-by.ts';
import type { Move } from './moves.ts';

const HORIZON = 6;
/** Each move counts this much of the one before, since a rack that docks meanwhile may offer a better one. */
const DISCOUNT = 0.75;
/** A tote should be in its stack rack this long before it departs, as the rack has yet to be shipped. */
const LEAD_MICROS = 30 * MINUTE;

/** Moves between the same two places, which cost the same travel in any order. */
interface Leg {
  readonly moves: Move[];
  /** As many totes as there are, and slots for. */
  left: number;
  /** The empty travel to it after each leg. */
  travelAfter: number[];
}

export const lookAhead: Solver<Move> = (moves, { nowMicros }) => {
  const legs = legsOf(pressing(moves, nowMicros));
  const depth = Math.min(
    HORIZON,
    legs.reduce((sum, leg) => sum + leg.left, 0),
  );
  const first = legs.length === 1 ? legs[0]! : bestStart(legs, depth);
  return minBy(
    first.moves,
    (move) => move.tote.departureMicros,
    (move) => move.durationMicros,
  );
};

/**
 * The moves of the totes up to the first departure that could not bear a detour of one move. All of
 * them, if each can. A tote that is late already is no reason to make others late.
 */
function pressing(moves: readonly Move[], nowMicros: number): readonly Move[] {
  const longestMicros = minBy(moves, (move) => -move.durationMicros).durationMicros;
  const inTime = moves.filter(({ tote }) => tote.departureMicros > nowMicros);
  const totes = [...new Set(inTime.map(({ tote }) => tote))];
  const tight = totes
    .sort((a, b) => a.departureMicros - b.departureMicros)
    .find(
      (tote, before) =>
        nowMicros + (before + 2) * longestMicros > tote.departureMicros - LEAD_MICROS,
    );
  return tight ? inTime.filter(({ tote }) => tote.departureMicros <= tight.departureMicros) : moves;
}

/** The most urgent first, so that it wins a tie. */
function legsOf(moves: readonly Move[]): Leg[] {
  const legs: Leg[] = [];
  for (const move of moves.toSorted((a, b) => a.tote.departureMicros - b.tote.departureMicros)) {
    const leg = legs.find(
      ({ moves: [other] }) =>
        other!.from.place === move.from.place && other!.to.place === move.to.place,
    );
    if (leg) leg.moves.push(move);
    else legs.push({ moves: [move], left: 0, travelAfter: [] });
  }
  for (const leg of legs) {
    const count = (end: 'from' | 'to'): number =>
      new Set(leg.moves.map((move) => move[end].slot)).size;
    leg.left = Math.min(count('from'), count('to'));
    leg.travelAfter = legs.map((before) => leg.moves[0]!.after(before.moves[0]!).emptyTravelMicros);
  }
  return legs;
}

/** Branch and bound: an order is dropped as soon as it costs as much as the best whole one. */
function bestStart(legs: readonly Leg[], depth: number): Leg {
  let best = { start: legs[0]!, micros: Infinity };
  const extend = (start: Leg, index: number, planned: number, micros: number): void => {
    const leg = legs[index]!;
    if (leg.left === 0 || micros >= best.micros) return;
    if (planned === depth) return void (best = { start, micros });
    const weight = DISCOUNT ** planned;
    leg.left--;
    legs.forEach((next, at) =>
      extend(start, at, planned + 1, micros + weight * next.travelAfter[index]!),
    );
    leg.left++;
  };
  legs.forEach((leg, index) => extend(leg, index, 1, leg.moves[0]!.emptyTravelMicros));
  return best.start;
}
