/** Books inbound totes on the departures that an MES has announced. */

export interface Departure {
  readonly destination: string;
  readonly atMillis: number;
}

/** An inbound rack that has been announced. Its times are dates, in milliseconds since 1970. */
export interface AnnouncedRack {
  readonly arrivalMillis: number;
  /** When its totes are due where the timetable has no departure for them. */
  readonly dueMillis: number | undefined;
  /** The destination of each tote. */
  readonly destinations: readonly string[];
}

/**
 * Gives each tote of a rack the first departure for its destination after the rack's arrival, or else
 * the rack's own due time. A tote that has neither gets `undefined`.
 */
export function bookTotes(
  { arrivalMillis, dueMillis, destinations }: AnnouncedRack,
  timetable: readonly Departure[],
): (number | undefined)[] {
  return destinations.map((destination) => {
    const times = timetable
      .filter((each) => each.destination === destination && each.atMillis > arrivalMillis)
      .map(({ atMillis }) => atMillis);
    return times.length > 0 ? Math.min(...times) : dueMillis;
  });
}

/**
 * Whether a rack that has yet to arrive is booked anew when the departures for `changed` have changed.
 * It keeps its bookings if one of its totes would be left without any.
 */
export function isRebooked(
  rack: AnnouncedRack,
  changed: string,
  timetable: readonly Departure[],
): boolean {
  return rack.destinations.includes(changed) && !bookTotes(rack, timetable).includes(undefined);
}
