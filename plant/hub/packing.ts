import type { InboundRack, InboundTote } from './config.ts';

export interface Parcel {
  readonly origin: string;
  readonly destination: string;
  readonly arrivalMicros: number;
  readonly departureMicros: number;
  readonly volume: number;
}

export interface ToteLimits {
  readonly parcels: number;
  readonly volume: number;
}

/** Sums of decimal volumes are inexact, and ten parcels of 0.1 should fill a tote of 1. */
const VOLUME_TOLERANCE = 1 + 1e-9;

/**
 * Parcels that share origin, destination and departure fill totes in order of arrival. A parcel
 * that does not fit begins the next tote, and a tote arrives with its last parcel. So those that
 * have missed their departure are packed apart, or they would make the others miss it too.
 */
export function packTotes(parcels: readonly Parcel[], limits: ToteLimits): InboundTote[] {
  const key = ({ origin, destination, arrivalMicros, departureMicros }: Parcel): string =>
    `${origin.length} ${origin}${destination} ${departureMicros} ${arrivalMicros > departureMicros}`;

  const loads = fillInOrder(parcels, key, (load, parcel) => {
    const volume = load.reduce((sum, packed) => sum + packed.volume, parcel.volume);
    return load.length < limits.parcels && volume <= limits.volume * VOLUME_TOLERANCE;
  });
  return loads.map((load, index) => {
    const { origin, destination, arrivalMicros, departureMicros } = load.at(-1)!;
    const id = `T${index + 1}`;
    return { id, origin, destination, arrivalMicros, departureMicros, parcels: load.length };
  });
}

/**
 * Totes from one origin that arrive within `windowMicros` of the first share a rack, in the order
 * given, and the rack arrives with the last of them.
 */
export function packRacks(
  totes: readonly InboundTote[],
  slots: number,
  windowMicros: number,
  takenIds: ReadonlySet<string> = new Set(),
): InboundRack[] {
  const loads = fillInOrder(
    totes,
    (tote) => tote.origin,
    (load, tote) =>
      load.length < slots && tote.arrivalMicros - load[0]!.arrivalMicros <= windowMicros,
  );
  let serial = 0;
  return loads.map((load) => {
    do serial++;
    while (takenIds.has(`R${serial}`));
    return { id: `R${serial}`, arrivalMicros: load.at(-1)!.arrivalMicros, totes: load };
  });
}

/** Next-fit packing within each group. Loads come back in the order in which they are complete. */
function fillInOrder<Item extends { readonly arrivalMicros: number }>(
  items: readonly Item[],
  groupOf: (item: Item) => string,
  fits: (load: readonly Item[], item: Item) => boolean,
): Item[][] {
  const loads: Item[][] = [];
  const openLoads = new Map<string, Item[]>();
  for (const item of items.toSorted((a, b) => a.arrivalMicros - b.arrivalMicros)) {
    const group = groupOf(item);
    const load = openLoads.get(group);
    if (load && fits(load, item)) {
      load.push(item);
    } else {
      loads.push([item]);
      openLoads.set(group, loads.at(-1)!);
    }
  }
  return loads.sort((a, b) => a.at(-1)!.arrivalMicros - b.at(-1)!.arrivalMicros);
}
