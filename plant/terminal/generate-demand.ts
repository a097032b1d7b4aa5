/** Inbound trucks for a planner who has only volumes. */
import {
  streamOf,
  uniform,
  uniformInteger,
  type ArrivalSource,
  type PartSimulation,
  type RandomStreams,
} from '../index.ts';
import type { PlannedTruck, Shipment } from './config.ts';

export interface DemandSpec {
  readonly shipments: number;
  readonly destinations: readonly string[];
  /** The share of the k-th destination goes as 1 / k^skew. */
  readonly skew: number;
  readonly palletsPerShipment: { readonly min: number; readonly max: number };
  readonly revenuePerPallet: number;
  readonly truckCapacity: number;
  readonly spanMicros: number;
}

/** Shipments fill one truck after another, and each truck arrives at a random time within the span. */
export function generateTrucks(spec: DemandSpec, streams: RandomStreams): PlannedTruck[] {
  const {
    destinations,
    skew,
    palletsPerShipment: { min, max },
    truckCapacity: capacity,
  } = spec;
  const [where, size, when] = ['destination', 'size', 'arrival'].map((purpose) =>
    streamOf(streams, 'demand', purpose),
  );
  let total = 0;
  const bounds = destinations.map((_, index) => (total += (index + 1) ** -skew));

  const shipments = Array.from({ length: spec.shipments }, (_, index): Shipment => {
    const share = total * uniform(where!);
    const pallets = uniformInteger(size!, min, max);
    const destination = destinations[bounds.findIndex((bound) => bound > share)]!;
    return { id: `S${index + 1}`, destination, pallets, revenue: pallets * spec.revenuePerPallet };
  });
  const loads = loadsOf(shipments, capacity);
  const arrivals = loads.map(() => Math.round(spec.spanMicros * uniform(when!)));
  return trucksOf(loads, arrivals, capacity, 0);
}

/**
 * The generated trucks that are still to come in a fork. They bring as many shipments as the run
 * still expects, taken from the new seed's demand, at times spread over the rest of the span.
 * The dispatcher is told of no inbound truck before it arrives, so nothing that it knows changes.
 */
export function redrawTrucks(
  { items, arrived }: ArrivalSource<PlannedTruck>,
  fresh: readonly PlannedTruck[],
  simulation: PartSimulation,
): PlannedTruck[] {
  const { nowMicros } = simulation;
  const received = items.slice(0, arrived).reduce((sum, truck) => sum + truck.shipments.length, 0);
  const shipments = fresh.flatMap((truck) => truck.shipments).slice(received);
  if (shipments.length === 0) return [];

  const { capacity } = fresh[0]!;
  const loads = loadsOf(shipments, capacity);
  // The new seed's future arrivals are uniform over the rest of the span, and so is any random choice
  // of them. The configuration does not hold the span, so further ones end at the last known arrival.
  const stream = simulation.newStream('demand', 'fork');
  const future = fresh.flatMap(({ arrivalMicros }) =>
    arrivalMicros > nowMicros ? arrivalMicros : [],
  );
  const lastMicros = Math.max(items.at(-1)!.arrivalMicros, fresh.at(-1)!.arrivalMicros);
  const arrivals = loads.map(() =>
    future.length > 0
      ? future.splice(uniformInteger(stream, 0, future.length - 1), 1)[0]!
      : uniformInteger(stream, nowMicros, lastMicros),
  );
  return trucksOf(loads, arrivals, capacity, arrived);
}

/** Fills one truck after another with the shipments, in their order. */
function loadsOf(shipments: readonly Shipment[], capacity: number): Shipment[][] {
  const loads: Shipment[][] = [];
  let room = 0;
  for (const shipment of shipments) {
    if (shipment.pallets > room) {
      loads.push([]);
      room = capacity;
    }
    room -= shipment.pallets;
    loads.at(-1)!.push(shipment);
  }
  return loads;
}

/** Gives the first load the earliest arrival, and numbers the trucks on from `earlierTrucks`. */
function trucksOf(
  loads: readonly Shipment[][],
  arrivals: readonly number[],
  capacity: number,
  earlierTrucks: number,
): PlannedTruck[] {
  const inOrder = arrivals.toSorted((a, b) => a - b);
  return loads.map((shipments, index) => ({
    id: `in-${earlierTrucks + index + 1}`,
    arrivalMicros: inOrder[index]!,
    destination: '',
    capacity,
    shipments,
  }));
}
