import fc from 'fast-check';
import { expect, test } from 'vitest';
import { cancel, createCalendar, peek, schedule, takeDue } from '../../../plant/kernel/calendar.ts';

test('events come out as from a list kept in stable order of time', () => {
  const operation = fc.tuple(fc.constantFrom('add', 'add', 'take', 'cancel'), fc.nat(20));
  fc.assert(
    fc.property(fc.array(operation, { maxLength: 200, size: 'max' }), (operations) => {
      const calendar = createCalendar();
      const list = [];
      operations.forEach(([kind, number], event) => {
        if (kind === 'add') {
          list.push({ due: number, event, handle: schedule(calendar, number, event) });
          list.sort((a, b) => a.due - b.due);
        } else if (kind === 'cancel' && list.length > 0) {
          cancel(calendar, list.splice(number % list.length, 1)[0].handle);
        } else {
          const expected = list[0]?.due <= number ? list.shift().event : undefined;
          expect(takeDue(calendar, number)).toBe(expected);
        }
        expect(peek(calendar)).toBe(list[0]?.due ?? Infinity);
      });
    }),
  );
});
