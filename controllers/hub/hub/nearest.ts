import { distanceMeters } from '../../../proto/hub-geometry.ts';
import type { FloorPoint } from '../../../proto/twinyard/v1/hub.ts';

interface Located {
  readonly at: FloorPoint;
}

/** There must be at least one item. */
export function nearest<Item extends Located>(items: readonly Item[], to: FloorPoint): Item {
  return items[indexOfNearest(items, to)]!;
}

/** Removes the nearest item, of at least one, and returns it. */
export function takeNearest<Item extends Located>(items: Item[], to: FloorPoint): Item {
  return items.splice(indexOfNearest(items, to), 1)[0]!;
}

function indexOfNearest(items: readonly Located[], to: FloorPoint): number {
  let best = 0;
  let bestMeters = Infinity;
  for (let index = 0; index < items.length; index++) {
    const meters = distanceMeters(items[index]!.at, to);
    if (meters < bestMeters) {
      best = index;
      bestMeters = meters;
    }
  }
  return best;
}
