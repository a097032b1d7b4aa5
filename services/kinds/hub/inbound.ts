/** The racks that will arrive: from a tote file, a parcel file or the generator. */
import type { InboundRack, InboundTote } from '../../../plant/hub/config.ts';
import { generateDemand } from '../../../plant/hub/generate-demand.ts';
import { packRacks, packTotes } from '../../../plant/hub/packing.ts';
import type { BuildContext } from '../../scenario/build-context.ts';
import { readTable } from '../../tables/read-table.ts';
import type { TableSource } from '../../tables/table-source.ts';
import { formatCount, formatNumber, quote } from '../../text/format.ts';
import type { DemandKeys, PlantKeys } from './schema.ts';
import { readShipments, SHIPMENT_COLUMNS } from './shipments.ts';

const DEFAULT_PARCELS_PER_TOTE = 10;
/** A tote's volume, in the unit of the `volume` column. In litres, it is a large tote. */
const DEFAULT_TOTE_VOLUME = 100;
const MAX_PARCELS_PER_TOTE = 1000;

interface Demand {
  /** Racks that the input has named. */
  readonly racks: readonly InboundRack[];
  readonly looseTotes: readonly InboundTote[];
}

/** Returns the inbound racks, in order of arrival. */
export async function readInbound(keys: PlantKeys, context: BuildContext): Promise<InboundRack[]> {
  const slots = keys.rackLevels * keys.rackSides;
  const { racks, looseTotes } = keys.totes
    ? await readToteFile(keys.totes, slots, context)
    : keys.parcels
      ? await readParcelFile(keys.parcels, keys, context)
      : generate(keys.demand!, slots, context);

  const packed = packRacks(looseTotes, slots, keys.rackWindow, new Set(racks.map(({ id }) => id)));
  if (packed.length > 100 && looseTotes.length / packed.length < slots / 4) {
    context.warn(
      `Inbound racks hold ${formatNumber(looseTotes.length / packed.length, 1)} totes on average, ` +
        'because only totes that come from one origin at one time share a rack. ' +
        'To let near arrivals share one, set plant.rackWindow.',
    );
  }
  return [...racks, ...packed].sort((a, b) => a.arrivalMicros - b.arrivalMicros);
}

function generate(keys: DemandKeys, slots: number, { streams }: BuildContext): Demand {
  const spec = {
    ...keys,
    totesPerTrailer: keys.racksPerTrailer * slots,
    spanMicros: keys.span,
    dwellMicros: keys.dwell,
    departureEveryMicros: keys.departureEvery,
  };
  return { racks: [], looseTotes: generateDemand(spec, streams) };
}

async function readToteFile(
  source: TableSource,
  slots: number,
  context: BuildContext,
): Promise<Demand> {
  const table = await readTable(['plant', 'totes'], source, context, {
    required: ['tote_id', ...SHIPMENT_COLUMNS],
    optional: ['rack_id', 'parcels'],
    numeric: ['arrival', 'departure', 'parcels'],
  });
  const racks = new Map<string, InboundRack & { totes: InboundTote[]; firstRow: number }>();
  const looseTotes: InboundTote[] = [];

  for (const { row, ...shipment } of await readShipments(table, 'tote_id', context)) {
    const parcels = table.isBlank(row, 'parcels') ? 0 : table.number(row, 'parcels');
    if (parcels < 0 || parcels % 1 > 0) {
      table.problem(row, 'parcels', 'must be a whole number, 0 or more.');
    }
    const tote = { ...shipment, parcels };
    if (table.isBlank(row, 'rack_id')) {
      looseTotes.push(tote);
      continue;
    }

    const id = table.text(row, 'rack_id');
    const rack = racks.get(id) ?? {
      id,
      arrivalMicros: tote.arrivalMicros,
      totes: [],
      firstRow: row,
    };
    racks.set(id, rack);
    if (Math.abs(tote.arrivalMicros - rack.arrivalMicros) > 0) {
      table.problem(
        row,
        'arrival',
        `rack ${quote(id)} has another arrival in row ${rack.firstRow}.`,
      );
    } else if (rack.totes.push(tote) === slots + 1) {
      table.problem(
        row,
        'rack_id',
        `rack ${quote(id)} has room for only ${formatCount(slots, 'tote')}.`,
      );
    }
  }
  table.assertSound();
  return { racks: [...racks.values()], looseTotes };
}

async function readParcelFile(
  source: TableSource,
  keys: PlantKeys,
  context: BuildContext,
): Promise<Demand> {
  const table = await readTable(['plant', 'parcels'], source, context, {
    required: ['parcel_id', ...SHIPMENT_COLUMNS],
    optional: ['volume'],
    numeric: ['arrival', 'departure', 'volume'],
  });
  const byVolume = table.rows.some((row) => !table.isBlank(row, 'volume'));
  const limits = {
    parcels: keys.parcelsPerTote ?? (byVolume ? MAX_PARCELS_PER_TOTE : DEFAULT_PARCELS_PER_TOTE),
    volume: keys.toteVolume ?? DEFAULT_TOTE_VOLUME,
  };

  let totalVolume = 0;
  const parcels = (await readShipments(table, 'parcel_id', context)).map((shipment) => {
    const { row, origin, destination, arrivalMicros, departureMicros } = shipment;
    const volume = byVolume ? table.number(row, 'volume') : 0;
    if (volume < 0) table.problem(row, 'volume', 'must not be negative.');
    if (volume > limits.volume) {
      table.problem(
        row,
        'volume',
        `${volume} is more than a tote's ${limits.volume} (plant.toteVolume).`,
      );
    }
    totalVolume += volume;
    return { origin, destination, arrivalMicros, departureMicros, volume };
  });
  table.assertSound();

  if (
    byVolume &&
    keys.toteVolume === undefined &&
    totalVolume / parcels.length < limits.volume / 100
  ) {
    context.warn(
      `${table.name}: a tote of volume ${limits.volume} would hold over 100 of these parcels. ` +
        'Set plant.toteVolume in the unit of the volume column.',
    );
  }
  return { racks: [], looseTotes: packTotes(parcels, limits) };
}
