/** Inbound trucks for a planner who has only volumes. */
import { streamOf, uniform, uniformInteger, type RandomStreams } from '../kernel/random.ts';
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

  const loads: Shipment[][] = [];
  for (let number = 1, room = 0; number <= spec.shipments; number++) {
    const share = total * uniform(where!);
    const pallets = uniformInteger(size!, min, max);
    if (pallets > room) {
      loads.push([]);
      room = capacity;
    }
    room -= pallets;
    const destination = destinations[bounds.findIndex((bound) => bound > share)]!;
    loads
      .at(-1)!
      .push({ id: `S${number}`, destination, pallets, revenue: pallets * spec.revenuePerPallet });
  }
  const arrivals = loads
    .map(() => Math.round(spec.spanMicros * uniform(when!)))
    .sort((a, b) => a - b);
  return loads.map((shipments, index) => ({
    id: `in-${index + 1}`,
    arrivalMicros: arrivals[index]!,
    destination: '',
    capacity,
    shipments,
  }));
}
