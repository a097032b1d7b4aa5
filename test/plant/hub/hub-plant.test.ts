import { describe, expect, test } from 'vitest';
import { Kernel } from '../../../plant/kernel/kernel.ts';
import { createStreams } from '../../../plant/kernel/random.ts';
import { loadScenario } from '../../support/catalog.ts';
import { hubScenario, toteFile } from '../../support/hub.ts';

const spot = (text) => ({ place: text.split('#')[0], slot: Number(text.split('#')[1]) });
const unload = (rack, door) => ({ type: 'UnloadRack', rack, door });
const carry = (mover, rack, to) => ({ type: 'CarryRack', mover, rack, to });
const fetchEmpty = (to, destination = 'A', store = 'store-1') => {
  return { type: 'FetchEmptyRack', mover: 'mover-2', store, to, destination };
};
const move = (tote, from, to, cell = 'cell-1') => {
  return { type: 'MoveTote', cell, tote, from: spot(from), to: spot(to) };
};
const transfer = (tote, from, to) => {
  return { type: 'CarryTote', bot: 'bot-1', tote, from: spot(from), to: spot(to) };
};

/** Rack R1 with totes a and b stands at cell-1.1, and an empty rack S1 for A at cell-1.5. */
async function preparedHub() {
  const totes = toteFile('a,O,A,0,9000', 'b,O,B,0,9000', 'c,P,A,0,9000');
  const { twin } = await loadScenario(hubScenario({ shuffleCells: 2, totes }), []);
  const tasks = [];
  const kernel = new Kernel(twin.plant, createStreams(1, 0), {
    emit() {},
    completeTask: (task, endMicros) => tasks.push((endMicros - task.startMicros) / 1e6),
  });
  kernel.start(twin.config);
  const perform = (...commands) => {
    for (const command of commands) expect(kernel.command(command)).toBeUndefined();
    while (kernel.peek() < Infinity) {
      kernel.advanceTo(kernel.peek());
      kernel.step();
    }
    return tasks.at(-1);
  };
  perform();
  perform(unload('R1', 'receiving-1'));
  perform(carry('mover-1', 'R1', 'cell-1.1'), fetchEmpty('cell-1.5'));
  return { kernel, perform, layout: twin.config.layout };
}

describe('an impossible command is refused with its reason, and changes nothing', () => {
  const stacking = move('a', 'cell-1.1#0', 'cell-1.5#0');
  test.each([
    ['rack R1 is not in the yard', unload('R1', 'receiving-2')],
    ['inbound-1 is not a receiving door', unload('R2', 'inbound-1')],
    ['rack R2 is not in the building', carry('mover-1', 'R2', 'inbound-1')],
    ['the fleet has no vehicle mover-99', carry('mover-99', 'R1', 'inbound-1')],
    ['there is no place moon', carry('mover-1', 'R1', 'moon')],
    ['cell-1.5 already holds rack S1', carry('mover-1', 'R1', 'cell-1.5')],
    ['cell-1.2 takes strip racks only', carry('mover-1', 'S1', 'cell-1.2')],
    ['shipping-1 takes only racks that have a destination', carry('mover-1', 'R1', 'shipping-1')],
    ['rack R1 is not empty', carry('mover-1', 'R1', 'store-1')],
    ['inbound-1 is not a rack store', fetchEmpty('cell-1.6', 'A', 'inbound-1')],
    ['rack S1 is at cell-1.5, not at a shipping door', { type: 'ShipRack', rack: 'S1' }],
    ['tote b is not in slot 0 of cell-1.1', move('b', 'cell-1.1#0', 'cell-1.5#0')],
    ['tote b is for B, but rack S1 for A', move('b', 'cell-1.1#1', 'cell-1.5#0')],
    ['slot 1 of cell-1.1 already holds tote b', move('a', 'cell-1.1#0', 'cell-1.1#1')],
    ['there is no slot 8 of cell-1.5', move('a', 'cell-1.1#0', 'cell-1.5#8')],
    ['there is no slot 2 of cell-1.out', move('a', 'cell-1.1#0', 'cell-1.out#2')],
    ['cell-1.6 holds no rack', move('a', 'cell-1.1#0', 'cell-1.6#0')],
    ['robot-1 cannot reach cell-2.in', move('a', 'cell-1.1#0', 'cell-2.in#0')],
    ['cell-1.1 is not an outgoing shelf', transfer('a', 'cell-1.1#0', 'cell-2.in#0')],
    ['robot-1 is busy', move('b', 'cell-1.1#1', 'cell-1.out#0'), stacking],
    ['robot-1 is working on rack S1', carry('mover-1', 'S1', 'shipping-1'), stacking],
    ['mover-1 is coming for rack S1', stacking, carry('mover-1', 'S1', 'shipping-1')],
    ['mover-2 is busy', fetchEmpty('cell-1.7'), fetchEmpty('cell-1.6')],
    [
      'rack S2 is already on its way to cell-1.6',
      carry('mover-1', 'S1', 'cell-1.6'),
      fetchEmpty('cell-1.6'),
    ],
  ])('%s', async (reason, command, ...underWay) => {
    const { kernel } = await preparedHub();
    for (const earlier of underWay) expect(kernel.command(earlier)).toBeUndefined();
    const before = structuredClone(kernel.state);
    expect(kernel.command(command)).toBe(reason);
    expect(kernel.state).toEqual(before);
  });
});

describe('vehicles drive along the aisles and handle their load at both ends', () => {
  const meters = (...points) =>
    points.slice(1).reduce((sum, { xMeters, yMeters }, index) => {
      const from = points[index];
      return sum + Math.abs(xMeters - from.xMeters) + Math.abs(yMeters - from.yMeters);
    }, 0);

  test('a rack mover', async () => {
    const { perform, layout } = await preparedHub();
    const { stripPositions, stackPositions } = layout.cells[0];
    const way = meters(stripPositions[0].at, stackPositions[0].at, layout.shippingDoors[0].at);
    expect(perform(carry('mover-1', 'S1', 'shipping-1'))).toBeCloseTo(way / 1.5 + 2 * 8, 5);
  });

  test('a tote bot', async () => {
    const { perform, layout } = await preparedHub();
    perform(move('b', 'cell-1.1#1', 'cell-1.out#0'));
    const way = meters(layout.cells[0].outgoingShelf.at, layout.cells[1].incomingShelf.at);
    expect(perform(transfer('b', 'cell-1.out#0', 'cell-2.in#1'))).toBeCloseTo(way / 2 + 2 * 3, 5);
  });
});
