/** The shapes that the hub's floor is drawn from, in meters. */
import type { FloorPoint, RackShape } from '../../proto/twinyard/v1/hub.ts';
import type { Figure, Point } from '../index.ts';
import type { InboundTote } from './config.ts';

export const RACK = 1.3;

/** From the rack's centre. A rack is drawn as if seen from the front, with its lowest level at the bottom. */
export function slotBox(
  { levels, sides }: RackShape,
  slot: number,
): Point & { width: number; height: number } {
  const [width, height] = [(RACK - 0.1) / sides, (RACK - 0.1) / levels];
  return {
    x: ((slot % sides) + 0.5 - sides / 2) * width,
    y: (levels / 2 - Math.floor(slot / sides) - 0.5) * height,
    width: 0.92 * width,
    height: 0.86 * height,
  };
}

export function drawTote(tote: InboundTote, at: Point, width: number, height: number): Figure {
  const { id, destination: group, departureMicros: dueMicros } = tote;
  return { form: 'item', kind: 'Tote', id, ...at, width, height, group, dueMicros };
}

export function square(
  form: Figure['form'],
  kind: string,
  id: string,
  at: Point,
  size: number,
): Figure {
  return { form, kind, id, ...at, width: size, height: size };
}

export function pointOf({ xMeters: x, yMeters: y }: FloorPoint): Point {
  return { x, y };
}
