import { expect, test } from 'vitest';
import { OPERATIONS, ORDERS, simulate } from '../../support/factory.ts';

const SHIFTS = 'shift_name,start_time,end_time,days';
const HOUR = 3600;

/** One order of so many hours on one machine. */
async function deliver(start, hours, tables, plant = {}, rest = {}) {
  const { orders } = await simulate(
    {
      orders: [ORDERS, `a,A,${hours},${start},`],
      operations: [OPERATIONS, 'A,1,M,0,1h'],
      ...tables,
    },
    plant,
    rest,
  );
  return orders.a;
}

// 6 March 2026 is a Friday.
const day = { shifts: [SHIFTS, 'day,07:00,15:00,Mon-Fri'] };

test('work that the end of a shift cuts goes on in the next, without a new setup', async () => {
  const operations = [OPERATIONS, 'A,1,M,1h,1h'];
  expect(await deliver('2026-03-06 12:00', 4, { ...day, operations })).toMatchObject({
    delivery_date: '2026-03-09 09:00:00',
    work_s: 5 * HOUR,
    shift_wait_s: 64 * HOUR,
    longest_wait_cause: 'shift',
  });
});

test('work that just fills the shift ends with it', async () => {
  expect((await deliver('2026-03-06', 8, day)).delivery_date).toBe('2026-03-06 15:00:00');
});

test('two rows of one shift leave a break', async () => {
  const shifts = [SHIFTS, 'day,07:00,11:00,', 'day,11:45,15:00,'];
  expect((await deliver('2026-03-06', 5, { shifts })).delivery_date).toBe('2026-03-06 12:45:00');
});

test('no shift begins on a holiday, from the table or from the scenario', async () => {
  const tables = { ...day, holidays: ['date', '2026-03-09'] };
  const order = await deliver('2026-03-06', 9, tables, { holidays: ['2026-03-10'] });
  expect(order.delivery_date).toBe('2026-03-11 08:00:00');
});

const night = { shifts: [SHIFTS, 'night,22:00,06:00,'] };

test('a night shift belongs to the day on which it begins', async () => {
  const order = await deliver('2026-03-07 01:00', 6, night, { workdays: 'Mon-Fri' });
  expect(order.delivery_date).toBe('2026-03-09 23:00:00');
});

test.each([
  ['seven hours when the clocks go forward', '2026-03-28 12:00', '2026-03-29 23:00:00'],
  ['nine hours when the clocks go back', '2026-10-24 12:00', '2026-10-25 05:00:00'],
  ['eight hours on other nights', '2026-07-04 12:00', '2026-07-05 06:00:00'],
])('a night shift has %s', async (_, start, delivery) => {
  const order = await deliver(start, 8, night, {}, { timeZone: 'Europe/Stockholm' });
  expect(order).toMatchObject({ delivery_date: delivery, work_s: 8 * HOUR });
});

test('a resource with no shift works round the clock, on workdays if there are any', async () => {
  const tables = { ...day, resources: ['resource_number,shifts', 'M,'] };
  expect((await deliver('2026-03-06', 30, tables)).delivery_date).toBe('2026-03-07 06:00:00');
  const order = await deliver('2026-03-06', 30, tables, { workdays: 'Mon-Fri' });
  expect(order.delivery_date).toBe('2026-03-09 06:00:00');
});

test('an added shift lengthens the day, and hours that overlap count once', async () => {
  const plant = {
    shifts: { late: { start: '13:00', end: '21:00' } },
    resources: { M: { addShifts: 'late' } },
  };
  expect((await deliver('2026-03-05', 15, day, plant)).delivery_date).toBe('2026-03-06 08:00:00');
});

test("'*' gives every resource its shifts, unless it names its own", async () => {
  const shifts = {
    early: { start: '05:00', end: '13:00' },
    late: { start: '13:00', end: '21:00' },
  };
  const deliverWith = async (resources) =>
    (await deliver('2026-03-05', 1, {}, { shifts, resources })).delivery_date;
  const all = { shifts: 'early' };
  expect(await deliverWith({ '*': all })).toBe('2026-03-05 06:00:00');
  expect(await deliverWith({ '*': all, M: { shifts: 'late' } })).toBe('2026-03-05 14:00:00');
});

test('a repair takes its time on shift', async () => {
  const plant = { breakdowns: { between: '7h', repair: '3h' } };
  expect(await deliver('2026-03-05', 8, day, plant)).toMatchObject({
    delivery_date: '2026-03-06 10:00:00',
    breakdown_wait_s: 3 * HOUR,
  });
});

test('a run without dates starts on a Monday at midnight', async () => {
  expect((await deliver('', 41, day)).delivered_s).toBe((7 * 24 + 8) * HOUR);
});

test('an order whose stop date has no time is due by the end of that day, or by dueTime', async () => {
  const tables = {
    ...day,
    orders: [ORDERS, 'a,A,8,2026-03-06,2026-03-06', 'b,A,1,2026-03-09,2026-03-09 12:00'],
  };
  expect((await deliver('', 0, tables)).lateness_s).toBe(-9 * HOUR);
  expect((await deliver('', 0, tables, { dueTime: '12:00' })).lateness_s).toBe(3 * HOUR);
});

test('a shutdown of months is no stall', async () => {
  const dates = Array.from({ length: 200 }, (_, n) => new Date(Date.UTC(2026, 0, 2 + n)));
  const holidays = ['date', ...dates.map((date) => date.toISOString().slice(0, 10))];
  const order = await deliver('2026-01-02', 1, { ...day, holidays });
  expect(order.delivery_date).toBe('2026-07-21 08:00:00');
});
