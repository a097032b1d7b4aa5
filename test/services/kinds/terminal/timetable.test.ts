import { expect, test } from 'vitest';
import { run } from '../../../../services/index.ts';
import { folderWith } from '../../../support/files.ts';
import { terminalScenario } from '../../../support/terminal.ts';

const TRUCKS =
  'truck_id,direction,arrival,destination,departure\nT1,in,6:00,,\nT2,out,6:30,Bonn,9:00\n';
const SHIPMENTS = 'shipment_id,truck_id,destination,pallets\nS1,T1,Bonn,3\n';

function runWith(trucks, shipments) {
  const plant = { layout: '^^', trucks: './trucks.csv', shipments: './shipments.csv' };
  return run(
    folderWith({
      'scenario.yaml': JSON.stringify(terminalScenario(plant)),
      'trucks.csv': TRUCKS + trucks,
      'shipments.csv': SHIPMENTS + shipments,
    }),
  );
}

test('a shipment of several pallets counts once, and a destination that looks like another is named', async () => {
  const { kpis, warnings } = await runWith('', 'S2,T1,bonn,');
  expect(kpis).toMatchObject({
    deliveredShipments: 2,
    deliveredPallets: 4,
    salesVolume: 160,
    calledTrucks: 1,
  });
  expect(warnings).toEqual(['"Bonn" and "bonn" count as two destinations.']);
});

test.each([
  ['T1,in,7:00,,', '', 'trucks.csv, row 4, column truck_id: "T1" is in an earlier row too'],
  ['T3,up,7:00,,', '', 'column direction: "up" is neither "in" nor "out"'],
  ['T3,out,7:00,,', '', 'column destination: is empty'],
  ['T3,out,7:00,Bonn,2:00', '', 'column departure: is before the arrival'],
  [
    '',
    'S2,T11,Bonn,1',
    'shipments.csv, row 3, column truck_id: there is no truck "T11". Did you mean "T1"?',
  ],
  ['', 'S2,T2,Bonn,1', '"T2" is an outbound truck'],
  ['', 'S2,T1,Bonn,32', 'truck "T1" has room for only 34 pallets'],
  ['', 'S2,T1,Bonn,1.5', 'column pallets: must be a whole number'],
  ['', 'S1/2,T1,Bonn,1', '"S1/2" is in row 2 too'],
])('the rows %j and %j are refused', async (trucks, shipments, message) => {
  await expect(runWith(trucks, shipments)).rejects.toThrow(message);
});
