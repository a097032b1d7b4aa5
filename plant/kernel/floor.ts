/** How a plant looks at one moment, as data. One viewer draws every kind from this. */

export interface Floor {
  /** Later ones are drawn over earlier ones. */
  readonly figures: readonly Figure[];
  /** What the `group` of its items is, such as `Destination`. */
  readonly groupName?: string;
  /** An item that is due within this time is urgent. The default is an hour. */
  readonly soonMicros?: number;
  /** They are drawn on the ground, as a heat map of the traffic. */
  readonly lanes?: readonly Lane[];
}

/** A straight piece of path, and how many trips have passed over it. */
export interface Lane {
  readonly from: Point;
  readonly to: Point;
  readonly trips: number;
  /** At its end, for a lane that is one way. */
  readonly hasArrow?: boolean;
}

/** Of a figure's centre, east and south, in any one unit. */
export interface Point {
  readonly x: number;
  readonly y: number;
}

export interface Figure extends Point {
  /** It says what the thing is to the eye. The viewer chooses the colours. */
  readonly form: 'area' | 'wall' | 'place' | 'carrier' | 'machine' | 'vehicle' | 'item';
  /** For the legend, such as `Rack`. */
  readonly kind: string;
  readonly width: number;
  readonly height: number;
  /** Its name in messages and tasks. One that has a name can be selected, and has a history. */
  readonly id?: string | undefined;
  /** Written on it, in place of its `id`. */
  readonly label?: string | undefined;
  /** The one that a click on it selects. */
  readonly actor?: string | undefined;
  readonly state?: 'idle' | 'busy' | 'down' | 'off' | 'charging' | undefined;
  /** Items are coloured by one of these two. */
  readonly group?: string | undefined;
  readonly dueMicros?: number | undefined;
  /** Where it is when, in order of time. It moves evenly between these, in place of `x` and `y`. */
  readonly path?: readonly Waypoint[] | undefined;
  /** They move with it, and their points are measured from its centre. */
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
