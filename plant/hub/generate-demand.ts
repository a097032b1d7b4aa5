import { MINUTE, SECOND } from '../../proto/time.ts';
import { streamOf, uniform, uniformInteger, type RandomStreams, type Stream } from '../index.ts';
import type { InboundTote } from './config.ts';

interface Range {
  readonly min: number;
  readonly max: number;
}

export interface DemandSpec {
  readonly parcels: number;
  readonly origins: number;
  readonly destinations: number;
  /** The share of the destination of rank k goes as 1 / k^skew. */
  readonly skew: number;
  readonly parcelsPerTote: Range;
  readonly totesPerTrailer: number;
  /** Trailers arrive from the start until this time. */
  readonly spanMicros: number;
  readonly waves: number;
  /** The arrival rate at the top of a wave over the mean rate, from 1 to 2. */
  readonly peak: number;
  /** From a tote's arrival to its departure. At least `departureEveryMicros` wide. */
  readonly dwellMicros: Range;
  readonly departureEveryMicros: number;
}

interface Destination {
  readonly name: string;
  /** The summed weight of this destination and all before it. */
  readonly weightUpTo: number;
  readonly firstDepartureMicros: number;
}

/** Synthetic demand, trailer by trailer. Each tote's destination is a separate draw. */
export function generateDemand(spec: DemandSpec, streams: RandomStreams): InboundTote[] {
  const draw = (purpose: string): Stream => streamOf(streams, 'demand', purpose);
  const destinations = destinationsOf(spec, draw('timetable'));
  const sizes = toteSizes(spec, draw('tote size'));
  const trailers = Math.ceil(sizes.length / spec.totesPerTrailer);
  const arrivals = Array.from({ length: trailers }, () => arrivalTime(spec, draw('arrival')));
  arrivals.sort((a, b) => a - b);
  const origins = arrivals.map(() => `O${uniformInteger(draw('origin'), 1, spec.origins)}`);
  const [routing, timing] = [draw('destination'), draw('departure')];

  return sizes.map((parcels, index) => {
    const trailer = Math.floor(index / spec.totesPerTrailer);
    const arrivalMicros = arrivals[trailer]!;
    const destination = drawDestination(destinations, routing);
    return {
      id: `T${index + 1}`,
      origin: origins[trailer]!,
      destination: destination.name,
      arrivalMicros,
      departureMicros: departureTime(spec, destination, arrivalMicros, timing),
      parcels,
    };
  });
}

function destinationsOf(spec: DemandSpec, stream: Stream): Destination[] {
  let weightUpTo = 0;
  return Array.from({ length: spec.destinations }, (_, index) => {
    weightUpTo += (index + 1) ** -spec.skew;
    const firstMinute = Math.floor((uniform(stream) * spec.departureEveryMicros) / MINUTE);
    return { name: `D${index + 1}`, weightUpTo, firstDepartureMicros: firstMinute * MINUTE };
  });
}

function drawDestination(destinations: readonly Destination[], stream: Stream): Destination {
  const weight = uniform(stream) * destinations.at(-1)!.weightUpTo;
  return destinations.find(({ weightUpTo }) => weightUpTo >= weight)!;
}

/** The last tote takes what is left, so that the parcels add up exactly. */
function toteSizes({ parcels, parcelsPerTote }: DemandSpec, stream: Stream): number[] {
  const sizes: number[] = [];
  for (let left = parcels; left > 0; left -= sizes.at(-1)!) {
    sizes.push(Math.min(left, uniformInteger(stream, parcelsPerTote.min, parcelsPerTote.max)));
  }
  return sizes;
}

/** A whole second, drawn by rejection from a rate that swings like a cosine and starts at a low. */
function arrivalTime({ spanMicros, waves, peak }: DemandSpec, stream: Stream): number {
  for (;;) {
    const fraction = uniform(stream);
    const rate = 1 - (peak - 1) * Math.cos(2 * Math.PI * waves * fraction);
    if (uniform(stream) * peak <= rate) {
      return Math.floor((fraction * spanMicros) / SECOND) * SECOND;
    }
  }
}

/** Any of the destination's departures that fall within the dwell window, with equal chances. */
function departureTime(
  { dwellMicros, departureEveryMicros }: DemandSpec,
  { firstDepartureMicros }: Destination,
  arrivalMicros: number,
  stream: Stream,
): number {
  const periodsTo = (dwell: number): number =>
    (arrivalMicros + dwell - firstDepartureMicros) / departureEveryMicros;
  const first = Math.ceil(periodsTo(dwellMicros.min));
  const last = Math.floor(periodsTo(dwellMicros.max));
  return firstDepartureMicros + uniformInteger(stream, first, last) * departureEveryMicros;
}
