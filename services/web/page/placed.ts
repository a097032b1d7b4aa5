/** A floor's figures where they are at one moment, and the part of the floor that is in view. */
import { pointAt, type Figure, type Floor, type Point } from '../../../plant/kernel/floor.ts';

/** The pixels left free around the floor, for the buttons and for labels. */
const MARGIN = { x: 42, y: 26 };

export interface Placed extends Point {
  readonly figure: Figure;
  /** The actor in charge of the figure, or else of the figure that holds it. */
  readonly actor: string | undefined;
}

/** The view of a floor: the point at its centre, and the scale in pixels to a unit of the floor. */
export interface Camera extends Point {
  readonly scale: number;
}

export interface Size {
  readonly width: number;
  readonly height: number;
}

/** Returns all figures, held ones included, with their positions at a time, in drawing order. */
export function place({ figures }: Floor, micros: number): Placed[] {
  const placed: Placed[] = [];
  const add = (figure: Figure, holder?: Placed): void => {
    const { x, y } = figure.path ? pointAt(figure, micros) : figure;
    const own = {
      figure,
      x: x + (holder?.x ?? 0),
      y: y + (holder?.y ?? 0),
      actor: figure.actor ?? holder?.actor,
    };
    placed.push(own);
    for (const held of figure.holds ?? []) add(held, own);
  };
  for (const figure of figures) add(figure);
  return placed;
}

/** Returns the topmost figure at a point that passes the test, or `undefined` if there is none. */
export function placedAt(
  placed: readonly Placed[],
  point: Point,
  test = (figure: Figure): boolean => Boolean(figure),
): Placed | undefined {
  return placed.findLast(
    ({ figure, x, y }) =>
      test(figure) &&
      Math.abs(point.x - x) <= figure.width / 2 &&
      Math.abs(point.y - y) <= figure.height / 2,
  );
}

export function cameraOn(placed: readonly Placed[], { width, height }: Size): Camera {
  let [west, east, north, south] = [Infinity, -Infinity, Infinity, -Infinity];
  for (const { figure, x, y } of placed) {
    [west, east] = [Math.min(west, x - figure.width / 2), Math.max(east, x + figure.width / 2)];
    [north, south] = [
      Math.min(north, y - figure.height / 2),
      Math.max(south, y + figure.height / 2),
    ];
  }
  if (!(east > west && south > north)) return { x: 0, y: 0, scale: 1 };
  const room = (pixels: number, margin: number): number => Math.max(1, pixels - 2 * margin);
  const scale = Math.min(
    room(width, MARGIN.x) / (east - west),
    room(height, MARGIN.y) / (south - north),
  );
  return { x: (west + east) / 2, y: (north + south) / 2, scale };
}

export function toFloor({ x, y, scale }: Camera, { width, height }: Size, pixel: Point): Point {
  return { x: x + (pixel.x - width / 2) / scale, y: y + (pixel.y - height / 2) / scale };
}

/** Returns the camera zoomed by a factor. The point `about` stays where it is in the view. */
export function zoomed(camera: Camera, factor: number, about: Point = camera): Camera {
  const pull = (key: keyof Point): number => about[key] + (camera[key] - about[key]) / factor;
  return { x: pull('x'), y: pull('y'), scale: camera.scale * factor };
}
