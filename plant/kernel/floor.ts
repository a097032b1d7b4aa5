/** How a plant looks at one moment, as data. One viewer draws every kind from this. */

export interface Floor {
  /** Later figures are drawn over earlier ones. */
  readonly figures: readonly Figure[];
  /** What the `group` of an item stands for, such as `Destination`. */
  readonly groupName?: string;
  /** An item that is due within this time is urgent. The default is an hour. */
  readonly soonMicros?: number;
  /** Lanes are drawn on the ground, as a heat map of the traffic. */
  readonly lanes?: readonly Lane[];
}

/** A straight piece of path, and how many trips have passed over it. */
export interface Lane {
  readonly from: Point;
  readonly to: Point;
  readonly trips: number;
  /** Whether to draw an arrow at `to`, for a one-way lane. */
  readonly hasArrow?: boolean;
}

/** A position, such as a figure's centre: `x` runs east and `y` south, in any one unit. */
export interface Point {
  readonly x: number;
  readonly y: number;
}

export interface Figure extends Point {
  /** The style in which the figure is drawn. The viewer chooses the colours. */
  readonly form: 'area' | 'wall' | 'place' | 'carrier' | 'machine' | 'vehicle' | 'item';
  /** The figure's entry in the legend, such as `Rack`. */
  readonly kind: string;
  readonly width: number;
  readonly height: number;
  /** The thing's name in messages and tasks. A figure with an `id` can be selected, and has a history. */
  readonly id?: string | undefined;
  /** The text on the figure, in place of its `id`. */
  readonly label?: string | undefined;
  /** The actor that a click on the figure selects. */
  readonly actor?: string | undefined;
  readonly state?: 'idle' | 'busy' | 'down' | 'off' | 'charging' | undefined;
  /** The viewer colours items either by `group` or by `dueMicros`. */
  readonly group?: string | undefined;
  readonly dueMicros?: number | undefined;
  /** Waypoints in order of time, in place of `x` and `y`. The figure moves evenly between them. */
  readonly path?: readonly Waypoint[] | undefined;
  /** Figures that move with this one. Their positions are measured from its centre. */
  readonly holds?: readonly Figure[] | undefined;
}

export interface Waypoint extends Point {
  readonly atMicros: number;
}

/** An event on the plant's calendar. */
export interface Pending<Event> {
  readonly event: Event;
  readonly dueMicros: number;
}

export function pointAt({ x, y, path = [] }: Figure, micros: number): Point {
  const next = path.findIndex(({ atMicros }) => atMicros > micros);
  if (next <= 0) return path.at(next) ?? { x, y };
  const [from, to] = [path[next - 1]!, path[next]!];
  const share = (micros - from.atMicros) / (to.atMicros - from.atMicros);
  return { x: from.x + share * (to.x - from.x), y: from.y + share * (to.y - from.y) };
}
