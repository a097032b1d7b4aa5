/** The trucks and shipments of a planner's own tables. */
import { palletIdsOf, type PlannedTruck, type Shipment } from '../../../plant/terminal/config.ts';
import { CALLED_TRUCK } from '../../../plant/terminal/trucks.ts';
import type { BuildContext } from '../../scenario/build-context.ts';
import { Timeline } from '../../scenario/timeline.ts';
import { onDayOf, readInstants } from '../../tables/instants.ts';
import { readTable } from '../../tables/read-table.ts';
import type { Row, Table } from '../../tables/table.ts';
import { InputError } from '../../text/errors.ts';
import { formatCount, formatNames, formatNumber, quote } from '../../text/format.ts';
import { lookAlikes } from '../../text/look-alikes.ts';
import { closestTo } from '../../text/suggest.ts';
import { MAX_PALLETS, MAX_TRUCK_CAPACITY, type PlantKeys } from './schema.ts';

type OpenTruck = PlannedTruck & { readonly shipments: Shipment[]; pallets: number };

/** Reads the tables of trucks and shipments, and returns the trucks in order of arrival. */
export async function readTimetable(
  keys: PlantKeys,
  context: BuildContext,
): Promise<PlannedTruck[]> {
  const truckTable = await readTable(['plant', 'trucks'], keys.trucks!, context, {
    required: ['truck_id', 'arrival'],
    optional: ['direction', 'destination', 'departure', 'capacity'],
    numeric: ['arrival', 'departure', 'capacity'],
  });
  const shipmentTable = await readTable(['plant', 'shipments'], keys.shipments!, context, {
    required: ['shipment_id', 'truck_id', 'destination'],
    optional: ['pallets', 'revenue'],
    numeric: ['pallets', 'revenue'],
  });
  const trucks = await readTrucks(truckTable, keys, context);
  loadShipments(shipmentTable, trucks, keys);
  const problems = [...truckTable.problems, ...shipmentTable.problems];
  if (problems.length > 0) throw new InputError(problems);

  const all = [...trucks.values()];
  const wanted = new Set(
    all.flatMap(({ shipments }) => shipments.map(({ destination }) => destination)),
  );
  const twins = lookAlikes([...wanted, ...all.map(({ destination }) => destination)]);
  if (twins) context.warn(`${twins.map(quote).join(' and ')} count as two destinations.`);
  const idle = all.filter(({ destination, pallets }) =>
    destination === '' ? pallets === 0 : !wanted.has(destination),
  );
  if (idle.length > 0) {
    context.warn(
      `${truckTable.name}: no shipment is in or for ${formatCount(idle.length, 'truck')}: ${formatNames(idle.map(({ id }) => id))}.`,
    );
  }
  return all.sort((a, b) => a.arrivalMicros - b.arrivalMicros);
}

async function readTrucks(
  table: Table,
  keys: PlantKeys,
  context: BuildContext,
): Promise<Map<string, OpenTruck>> {
  const instants = readInstants(
    table,
    { arrival: 'required', departure: 'optional' },
    context.warn,
  );
  const timeline = await Timeline.of(context.epoch, instants.arrival);
  context.startAt(timeline.start);
  const arrivals = timeline.place(table, 'arrival', instants.arrival);
  const departures = timeline.place(
    table,
    'departure',
    instants.departure.map((time, index) => onDayOf(instants.arrival[index], time)),
  );

  const trucks = new Map<string, OpenTruck>();
  table.rows.forEach((row, index) => {
    const id = table.text(row, 'truck_id');
    if (trucks.has(id) && id !== '') {
      table.problem(
        row,
        'truck_id',
        `${quote(id)} is in an earlier row too. Give each visit an ID of its own.`,
      );
    }
    if (CALLED_TRUCK.test(id)) {
      table.problem(row, 'truck_id', `${quote(id)} is kept for a truck that the dispatcher calls.`);
    }
    const destination = isOutbound(table, row) ? table.text(row, 'destination') : '';
    const [arrivalMicros, departure] = [
      arrivals[index]!,
      destination === '' ? NaN : departures[index]!,
    ];
    if (arrivalMicros < 0) table.problem(row, 'arrival', 'is before the start of the run.');
    if (departure < arrivalMicros) {
      table.problem(
        row,
        'departure',
        'is before the arrival. For the next day, give a date or write 26:00 for 02:00.',
      );
    }
    const capacity = wholeNumber(table, row, 'capacity', keys.truckCapacity);
    const departureMicros = Number.isNaN(departure) ? undefined : departure;
    trucks.set(id, {
      id,
      arrivalMicros,
      destination,
      capacity,
      departureMicros,
      shipments: [],
      pallets: 0,
    });
  });
  return trucks;
}

/** Whether a row's truck is outbound. Without a direction, it is if it has a destination. */
function isOutbound(table: Table, row: Row): boolean {
  if (table.isBlank(row, 'direction')) return !table.isBlank(row, 'destination');
  const direction = table.text(row, 'direction');
  if (!/^(in|out)(bound)?$/i.test(direction)) {
    table.problem(row, 'direction', `${quote(direction)} is neither "in" nor "out".`);
  }
  return /^out/i.test(direction);
}

function loadShipments(
  table: Table,
  trucks: ReadonlyMap<string, OpenTruck>,
  keys: PlantKeys,
): void {
  const rowsByPallet = new Map<string, number>();
  // A suggestion looks at every truck, so only the first few problems get one.
  let hintsLeft = 20;
  for (const row of table.rows) {
    const [id, truckId, destination] = ['shipment_id', 'truck_id', 'destination'].map((column) =>
      table.text(row, column),
    ) as [string, string, string];
    const pallets = wholeNumber(table, row, 'pallets', 1);
    const revenue = table.isBlank(row, 'revenue')
      ? pallets * keys.revenuePerPallet
      : table.number(row, 'revenue');
    const shipment = { id, destination, pallets, revenue };
    const names = [id, ...palletIdsOf(shipment)];
    const earlier = names.map((name) => rowsByPallet.get(name)).find(Boolean);
    if (earlier && id !== '') {
      table.problem(row, 'shipment_id', `${quote(id)} is in row ${earlier} too.`);
    }
    for (const name of names) rowsByPallet.set(name, row);
    if (rowsByPallet.size > 1.5 * MAX_PALLETS) {
      throw new InputError(
        `${table.name} is over the limit of ${formatNumber(MAX_PALLETS)} pallets.`,
      );
    }

    const truck = trucks.get(truckId);
    if (truck?.destination === '') {
      truck.shipments.push(shipment);
      if (truck.pallets <= truck.capacity && (truck.pallets += pallets) > truck.capacity) {
        table.problem(
          row,
          'truck_id',
          `truck ${quote(truckId)} has room for only ${formatCount(truck.capacity, 'pallet')}. Raise its \`capacity\`, or if it has none plant.truckCapacity.`,
        );
      }
    } else if (truckId !== '') {
      const like = hintsLeft-- > 0 && closestTo(truckId, [...trucks.keys()]);
      table.problem(
        row,
        'truck_id',
        truck
          ? `${quote(truckId)} is an outbound truck. Name the one that brings the shipment.`
          : `there is no truck ${quote(truckId)}.${like ? ` Did you mean ${quote(like)}?` : ''}`,
      );
    }
  }
}

function wholeNumber(table: Table, row: Row, column: string, otherwise: number): number {
  const value = table.isBlank(row, column) ? otherwise : table.number(row, column);
  if (Number.isInteger(value) && value >= 1 && value <= MAX_TRUCK_CAPACITY) return value;
  if (!Number.isNaN(value)) {
    table.problem(row, column, `must be a whole number from 1 to ${MAX_TRUCK_CAPACITY}.`);
  }
  return otherwise;
}
