import fc from 'fast-check';
import { expect, test } from 'vitest';
import { createQueue, first, insert, remove } from '../../../controllers/core/ranked-queue.ts';

const HOUR = 3600e6;
const RULES = {
  steady: ({ work }) => work,
  ratio: ({ due, work }, nowMicros) => (due * HOUR - nowMicros) / (work * HOUR),
};

const step = fc.record({
  add: fc.array(fc.record({ due: fc.nat(200), work: fc.integer({ min: 1, max: 9 }) })),
  // Now and then it empties, and so is short again.
  drop: fc.oneof(
    { arbitrary: fc.array(fc.nat(), { maxLength: 3 }), weight: 15 },
    { arbitrary: fc.constant(Array(200).fill(0)), weight: 1 },
  ),
  hours: fc.nat(30),
  solver: fc.constantFrom('steady', 'ratio', 'ratio', 'ratio'),
});

test('the first of a queue is the one that sorting it would give', () => {
  fc.assert(
    fc.property(fc.array(step, { size: 'medium' }), (steps) => {
      const queue = createQueue();
      const held = [];
      let [row, nowMicros] = [0, 0];
      for (const { add, drop, hours, solver } of steps) {
        for (const item of add.map((each) => ({ ...each, row: row++ }))) {
          held.push({ item, slot: insert(queue, item) });
        }
        for (const index of drop) {
          if (held.length > 0) remove(queue, held.splice(index % held.length, 1)[0].slot);
        }
        nowMicros += hours * HOUR;
        if (held.length === 0) continue;

        const priority = RULES[solver];
        const sorted = held
          .map(({ item }) => item)
          .sort((a, b) => priority(a, nowMicros) - priority(b, nowMicros) || a.row - b.row);
        expect(first(queue, { priority, nowMicros })).toBe(sorted[0]);
      }
    }),
  );
});
