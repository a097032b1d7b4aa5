/** The columns that tote files and parcel files have in common. */
import { DAY, HOUR } from '../../../proto/time.ts';
import type { BuildContext } from '../../scenario/build-context.ts';
import { Timeline } from '../../scenario/timeline.ts';
import { onDayOf, readInstants } from '../../tables/instants.ts';
import type { Row, Table } from '../../tables/table.ts';
import { formatCount, quote } from '../../text/format.ts';
import { lookAlikes } from '../../text/look-alikes.ts';

export const SHIPMENT_COLUMNS = ['origin', 'destination', 'arrival', 'departure'];

export interface ShipmentRow {
  readonly row: Row;
  readonly id: string;
  readonly origin: string;
  readonly destination: string;
  readonly arrivalMicros: number;
  readonly departureMicros: number;
}

/**
 * Reads the shared columns of each row. It leaves problems in the table without throwing, so that
 * the caller can add its own.
 */
export async function readShipments(
  table: Table,
  idColumn: string,
  context: BuildContext,
): Promise<ShipmentRow[]> {
  const { warn } = context;
  const instants = readInstants(table, { arrival: 'required', departure: 'required' }, warn);
  const dated = instants.departure.map((time, index) => onDayOf(instants.arrival[index], time));
  const timeline = await Timeline.of(context.epoch, instants.arrival);
  context.startAt(timeline.start);
  const arrivals = timeline.place(table, 'arrival', instants.arrival);
  const departures = timeline.place(table, 'departure', dated);
  const rowsById = new Map<string, number>();
  let overnight = 0;
  let late = 0;

  const shipments = table.rows.map((row, index) => {
    const id = table.text(row, idColumn);
    const earlier = rowsById.get(id);
    if (earlier === undefined) rowsById.set(id, row);
    else if (id !== '') table.problem(row, idColumn, `${quote(id)} is in row ${earlier} too.`);

    const arrivalMicros = arrivals[index]!;
    if (arrivalMicros < 0) {
      const hint = ' For the next day, give a date or count the hours on, as in 24:10.';
      const isClock = instants.arrival[index]!.form === 'clock';
      table.problem(row, 'arrival', `is before the start of the run.${isClock ? hint : ''}`);
    }

    // In at 23:00 and out at 02:00 means the next day. In at 10:00 and out at 09:00 means late.
    let departureMicros = departures[index]!;
    if (instants.departure[index]?.form === 'clock' && departureMicros < arrivalMicros) {
      const days = Math.floor((arrivalMicros - departureMicros + 12 * HOUR) / DAY);
      departureMicros += days * DAY;
      if (days > 0) overnight++;
      else late++;
    }

    const origin = table.text(row, 'origin');
    const destination = table.text(row, 'destination');
    return { row, id, origin, destination, arrivalMicros, departureMicros };
  });

  if (overnight > 0) {
    warn(
      `${table.name}: in ${formatCount(overnight, 'row')} the departure is a clock time 12 hours or more ` +
        'before the arrival, and was taken to be after midnight. Arrivals are never moved so.',
    );
  }
  if (late > 0) {
    warn(
      `${table.name}: in ${formatCount(late, 'row')} the departure is a clock time before the ` +
        'arrival, and so counts as missed. For the next day, give a date or write 30:00 for 06:00.',
    );
  }
  for (const column of ['origin', 'destination'] as const) {
    const twins = lookAlikes(shipments.map((shipment) => shipment[column]));
    if (twins) warn(`${table.name}: ${twins.map(quote).join(' and ')} count as two ${column}s.`);
  }
  return shipments;
}
