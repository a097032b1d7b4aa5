/** What an invariant may look at beside the plant's state. */
export interface InvariantContext {
  readonly nowMicros: number;
  /** A controller's active state and its model, or `undefined` while it has crashed. */
  actor(name: string): { readonly state: string; readonly model: unknown } | undefined;
}

/** An invariant that must hold after every instant. It fails by returning false or the reason, or by throwing. */
export type Always<Plant> = (plant: Plant, context: InvariantContext) => boolean | string | void;

export interface Eventually<Plant> {
  readonly withinMicros: number;
  readonly pending: (plant: Plant, context: InvariantContext) => Iterable<string>;
}

/** A plant's invariants, by name. */
export type Invariants<Plant> = Readonly<Record<string, Always<Plant> | Eventually<Plant>>>;

/** Liveness with a time limit: nothing that `pending` names may go on being named for longer. */
export function eventually<Plant>(
  withinMicros: number,
  pending: Eventually<Plant>['pending'],
): Eventually<Plant> {
  if (!(withinMicros >= 0)) throw new RangeError('eventually needs a number of microseconds.');
  return { withinMicros, pending };
}
