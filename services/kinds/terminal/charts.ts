import { drawTerminal } from '../../../plant/terminal/draw.ts';
import type { TerminalState } from '../../../plant/terminal/state.ts';
import { HOUR, MINUTE } from '../../../proto/time.ts';
import type { Chart } from '../../report/chart-data.ts';

export function terminalCharts(state: TerminalState, endMicros: number): Chart[] {
  const { consignments } = state;
  return [
    {
      form: 'heat',
      title: 'Traffic',
      caption: 'How often a forklift drove over each piece of path, loaded or empty.',
      floor: drawTerminal(state, endMicros, []),
    },
    {
      form: 'level',
      title: 'System load',
      caption:
        'A shipment’s pallets count from its truck’s arrival in the yard until the last of them has left.',
      yLabel: 'Pallets',
      x: { from: 0, to: endMicros / HOUR, label: 'Time since the start (hours)' },
      changes: consignments.flatMap(({ shipment: { pallets }, arrivalMicros, deliveredMicros }) => [
        { x: arrivalMicros / HOUR, by: pallets },
        ...(deliveredMicros === null ? [] : [{ x: deliveredMicros / HOUR, by: -pallets }]),
      ]),
    },
    {
      form: 'histogram',
      title: 'Cycle time of shipments',
      caption: 'From the arrival of the inbound truck until the outbound one has left.',
      xLabel: 'Minutes',
      yLabel: 'Shipments',
      values: consignments.flatMap(({ arrivalMicros, deliveredMicros }) =>
        deliveredMicros === null ? [] : (deliveredMicros - arrivalMicros) / MINUTE,
      ),
      legend: { below: '', above: '' },
    },
  ];
}
