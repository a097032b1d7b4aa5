/** The CSV files of a terminal's run. */
import { metersAt } from '../../../plant/terminal/generate.ts';
import type { TerminalState } from '../../../plant/terminal/state.ts';
import { toSeconds } from '../../../proto/time.ts';
import type { OutputTable } from '../../scenario/output-options.ts';

export const shipmentsTable: OutputTable<TerminalState> = {
  file: 'shipments.csv',
  columns: [
    'shipment_id',
    'truck_id',
    'destination',
    'pallets',
    'revenue',
    'arrival_s',
    'delivered_s',
    'outbound_truck_id',
  ],
  *rows({ timetable, consignments }) {
    // Shipments arrive in the order of the timetable.
    let index = 0;
    for (const { id: truck, arrivalMicros, shipments } of timetable.items) {
      for (const { id, destination, pallets, revenue } of shipments) {
        const { deliveredMicros, lastTruck } = consignments[index++] ?? {};
        const delivered = deliveredMicros ?? undefined;
        yield [
          id,
          truck,
          destination,
          pallets,
          revenue,
          toSeconds(arrivalMicros),
          delivered && toSeconds(delivered),
          lastTruck,
        ];
      }
    }
  },
};

export const departuresTable: OutputTable<TerminalState> = {
  file: 'departures.csv',
  columns: [
    'truck_id',
    'destination',
    'arrival_s',
    'departure_s',
    'left_s',
    'pallets',
    'missed_pallets',
  ],
  rows: ({ departures }) =>
    departures.map(
      ({
        plan: { id, destination, arrivalMicros, departureMicros },
        leftMicros,
        pallets,
        missedPallets,
      }) => [
        id,
        destination,
        toSeconds(arrivalMicros),
        departureMicros && toSeconds(departureMicros),
        toSeconds(leftMicros),
        pallets,
        missedPallets,
      ],
    ),
};

export const docksTable: OutputTable<TerminalState> = {
  file: 'docks.csv',
  columns: ['dock_id', 'use', 'pallets', 'door_x_m', 'door_y_m'],
  rows: ({ config: { layout, building } }) =>
    layout.docks.map(({ id, isUnloading, capacity, doorStop }) => {
      const { x, y } = metersAt(building, doorStop);
      return [id, isUnloading ? 'unloading' : 'loading', capacity, x, y];
    }),
};
