/** What the tests know of a terminal from the manual alone. None of it uses the generator. */
import fc from 'fast-check';

export const terminalScenario = (plant, rest = {}) => ({
  twinyard: 1,
  plant: { kind: 'terminal', ...plant },
  ...rest,
});

const STEPS = { '^': [-1, 0], '>': [0, 1], v: [1, 0], '<': [0, -1] };

/** A building grown block by block, with doors on some free edges. */
export const sketches = fc
  .array(fc.tuple(fc.nat(), fc.nat(3), fc.nat(11)), { minLength: 2, maxLength: 12 })
  .map((moves) => {
    const squares = [[12, 12]];
    const has = ([row, column]) => squares.some((each) => each[0] === row && each[1] === column);
    const beside = ([row, column], step) => [row + step[0], column + step[1]];
    for (const [from, direction] of moves) {
      let square = squares[from % squares.length];
      while (has(square)) square = beside(square, Object.values(STEPS)[direction]);
      squares.push(square);
    }
    const rows = Array.from({ length: 25 }, () => Array(25).fill('.'));
    squares.forEach((square, index) => {
      const wish = moves[index]?.[2] ?? 0;
      const free = Object.keys(STEPS).filter((symbol) => !has(beside(square, STEPS[symbol])));
      rows[square[0]][square[1]] =
        wish > 8 ? 'F' : wish > 6 || free.length === 0 ? '+' : free[wish % free.length];
    });
    return rows.map((row) => row.join(''));
  })
  .filter((rows) => rows.join('').replace(/[.+F]/g, '').length >= 2);

export function isIndoors(rows, { x, y }) {
  return [-1e-6, 1e-6].some((right) =>
    [-1e-6, 1e-6].some(
      (down) =>
        (rows[Math.floor((y + down) / 19.5)]?.[Math.floor((x + right) / 19.5)] ?? '.') !== '.',
    ),
  );
}

/**
 * The metres between the areas of every two docks, by flooding a lattice of 3.25 m. An area's
 * middle is 7.3 m in from its door, so 8.95 m from the aisle. Docks are in the order of their names.
 */
export function areaDistances(rows) {
  const links = new Map();
  const link = (a, b) =>
    [
      [a, b],
      [b, a],
    ].forEach(([from, to]) => links.set(from, [...(links.get(from) ?? []), to]));
  const mouths = [];
  rows.forEach((line, row) =>
    [...line].forEach((symbol, column) => {
      if (symbol === '.') return;
      const turns = Math.max(0, '^>v<'.indexOf(symbol));
      const at = (x, y) => {
        const [east, south] = [
          [x, y],
          [6 - y, x],
          [6 - x, 6 - y],
          [y, 6 - x],
        ][turns];
        return `${6 * column + east} ${6 * row + south}`;
      };
      const isDock = symbol in STEPS;
      for (const lane of [1, 3, 5]) {
        if (isDock) mouths.push(at(lane, 5));
        for (let step = 0; step < 6; step++) {
          link(at(lane, step), at(lane, step + 1));
          if (!isDock || lane === 5) link(at(step, lane), at(step + 1, lane));
        }
      }
    }),
  );
  return mouths.map((start) => {
    const steps = new Map([[start, 0]]);
    for (const [node, count] of steps) {
      for (const next of links.get(node)) if (!steps.has(next)) steps.set(next, count + 1);
    }
    return mouths.map((end) => 2 * 8.95 + 3.25 * steps.get(end));
  });
}

/** Follows a run's messages, and throws where anything holds more than it can. Returns the pallets that left. */
export function checkCapacities(messages, { workers, chargers }) {
  const [holders, trucks, doors, carrying, charging] = [
    new Map(),
    new Map(),
    new Map(),
    new Map(),
    new Map(),
  ];
  const delivered = [];
  const held = (holder) =>
    [...holders].filter(([, each]) => each === holder).map(([pallet]) => pallet);
  const assert = (holds, what) => {
    if (!holds) throw new Error(what);
  };
  for (const { type, ...message } of messages) {
    const { truck, pallet, forklift, dock, to } = message;
    assert(type !== 'Refused', message.reason);
    if (type === 'TruckArrived') {
      trucks.set(truck.id, truck);
      for (const { id } of truck.pallets) holders.set(id, truck.id);
    } else if (type === 'DockTruck') {
      assert(!doors.has(dock), `two trucks at ${dock}`);
      doors.set(dock, truck);
    } else if (type === 'TruckLeft' || type === 'TruckParked') {
      for (const [door, each] of doors) if (each === truck) doors.delete(door);
      if (type === 'TruckLeft') {
        delivered.push(...held(truck).map((id) => [id, trucks.get(truck).destination]));
      }
    } else if (type === 'CarryPallet' || type === 'ChargeForklift') {
      assert(!carrying.has(forklift) && !charging.has(forklift), `${forklift} has two tasks`);
      assert(
        carrying.set(forklift, to && (to.isInTruck ? doors.get(to.dock) : to.dock)).size <= workers,
        'too few workers',
      );
    } else if (type === 'PalletLifted') {
      holders.set(pallet, forklift);
    } else if (type === 'PalletPlaced') {
      const holder = carrying.get(forklift);
      holders.set(pallet, holder);
      carrying.delete(forklift);
      assert(held(holder).length <= (trucks.get(holder)?.capacity ?? 34), `${holder} is over full`);
      assert(message.charge >= 0, `${forklift} is flat`);
    } else if (type === 'ForkliftPlugged') {
      carrying.delete(forklift);
      assert(charging.set(forklift).size <= chargers, 'too few chargers');
    } else if (type === 'ForkliftCharged') {
      charging.delete(forklift);
    }
  }
  return delivered;
}
