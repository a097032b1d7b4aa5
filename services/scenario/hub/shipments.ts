/** The columns that tote files and parcel files have in common. */
import { DAY, HOUR } from '../../../proto/time.ts';
import { formatCount, quote } from '../../format.ts';
import type { BuildContext } from '../plant-kind.ts';
import { readInstants } from '../tables/instants.ts';
import type { Row, Table } from '../tables/table.ts';

export const SHIPMENT_COLUMNS = ['origin', 'destination', 'arrival', 'departure'];

export interface Shipment {
  readonly row: Row;
  readonly id: string;
  readonly origin: string;
  readonly destination: string;
  readonly arrivalMicros: number;
  readonly departureMicros: number;
}

/** Problems are left in the table, for the caller to add its own to. */
export async function readShipments(
  table: Table,
  idColumn: string,
  context: BuildContext,
): Promise<Shipment[]> {
  const { warn } = context;
  const { arrival, departure } = await readInstants(table, ['arrival', 'departure'], context);
  const rowsById = new Map<string, number>();
  let overnight = 0;

  const shipments = table.rows.map((row, index) => {
    const id = table.text(row, idColumn);
    const earlier = rowsById.get(id);
    if (earlier === undefined) rowsById.set(id, row.number);
    else if (id !== '') table.problem(row, idColumn, `${quote(id)} is in row ${earlier} too.`);

    const arrivalMicros = arrival.micros[index]!;
    if (arrivalMicros < 0) table.problem(row, 'arrival', 'is before the start of the run.');

    // In at 23:00 and out at 02:00 means the next day. In at 10:00 and out at 09:00 means late.
    let departureMicros = departure.micros[index]!;
    if (departure.isClock[index] && departureMicros < arrivalMicros - 12 * HOUR) {
      departureMicros += Math.ceil((arrivalMicros - 12 * HOUR - departureMicros) / DAY) * DAY;
      overnight++;
    }

    const origin = table.text(row, 'origin');
    const destination = table.text(row, 'destination');
    return { row, id, origin, destination, arrivalMicros, departureMicros };
  });

  if (overnight > 0) {
    warn(
      `${table.name}: in ${formatCount(overnight, 'row')} the departure is a clock time over 12 hours ` +
        'before the arrival, and was taken to be after midnight.',
    );
  }
  for (const column of ['origin', 'destination'] as const) {
    const twins = lookAlikes(new Set(shipments.map((shipment) => shipment[column])));
    if (twins) warn(`${table.name}: ${twins.map(quote).join(' and ')} count as two ${column}s.`);
  }
  return shipments;
}

/** The first two names that differ only in case, spacing or punctuation. */
function lookAlikes(names: Set<string>): [string, string] | undefined {
  const spellings = new Map<string, string>();
  for (const name of names) {
    const key = name
      .normalize('NFKC')
      .toLowerCase()
      .replace(/(?<!\d)[\s\p{P}]|[\s\p{P}](?!\d)/gu, '');
    const other = spellings.get(key);
    if (other !== undefined) return [other, name];
    spellings.set(key, name);
  }
  return undefined;
}
