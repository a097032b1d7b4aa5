import { describe, expect, test } from 'vitest';
import {
  factoryScenario,
  OPERATIONS,
  ORDERS,
  problemsOf,
  simulate,
} from '../../../support/factory.ts';

const HOUR = 3600;
const SHIFTS = 'shift_name,start_time,end_time,days';
const FLAGS = 'shift_name,start_time,end_time,Mon,Tue,Wed,Thu,Fri,Sat,Sun';
const [MONDAY, FRIDAY] = ['2026-03-02', '2026-03-06'];

const tablesOf = (start, hours, calendar) => ({
  orders: [ORDERS, `1,A,1,${start},`],
  operations: [OPERATIONS, `A,10,M,0,${hours} h`],
  ...calendar,
});

/** When one operation ends, in hours from midnight of its start date. */
async function endOf(start, hours, calendar) {
  const { schedule } = await simulate(tablesOf(start, hours, calendar));
  return Number(schedule.at(-1).split('-').at(-1)) / HOUR;
}

describe('a night shift with a break', () => {
  test.each([
    ['after midnight', ['n,22:00,02:00,Mon-Fri', 'n,02:30,06:00,Mon-Fri'], 29.5],
    ['after midnight, in any order', ['n,02:30,06:00,Mon-Fri', 'n,22:00,02:00,Mon-Fri'], 29.5],
    ['before midnight', ['n,22:00,23:00,Mon-Fri', 'n,23:30,06:00,Mon-Fri'], 29.5],
    ['over midnight', ['n,22:00,23:45,Mon-Fri', 'n,00:15,06:00,Mon-Fri'], 29.5],
    ['twice', ['n,22:00,23:59:59,Mon-Fri', 'n,00:15,03:00,Mon-Fri', 'n,03:15,06:00,Mon-Fri'], 29.5],
    ['with days that allow for it', ['n,22:00,02:00,Mon-Fri', 'n,02:30,06:00,Tue-Sat'], 29.5],
    [
      'with a row for each calendar day',
      ['n,22:00,02:00,Thu', 'n,02:30,06:00,Fri', 'n,22:00,02:00,Fri', 'n,02:30,06:00,Sat'],
      29.5,
    ],
  ])('%s goes on into Saturday', async (_, rows, end) => {
    expect(await endOf(`${FRIDAY} 22:00`, 7, { shifts: [SHIFTS, ...rows] })).toBe(end);
  });

  const shifts = [SHIFTS, 'n,22:00,02:00,Mon-Fri', 'n,02:30,06:00,Mon-Fri'];

  test('is not worked early on Monday', async () => {
    expect(await endOf(MONDAY, 1, { shifts })).toBe(23);
  });

  test('is finished on the morning of a holiday, and not begun on its evening', async () => {
    const holidays = ['date', '2026-03-03'];
    // 7.5 hours in Monday night, and the last half hour from 22:00 on Wednesday.
    expect(await endOf(MONDAY, 8, { shifts, holidays })).toBe(48 + 22.5);
  });

  test('is counted once where another shift overlaps it', async () => {
    // Monday 22:00 to Tuesday 09:00 without a pause.
    expect(await endOf(MONDAY, 10, { shifts: [...shifts, 'e,01:00,09:00,Tue'] })).toBe(32);
  });

  test('is not seen in a split shift, or in a whole day with breaks', async () => {
    const split = [SHIFTS, 's,04:00,08:00,Mon', 's,18:00,22:00,Mon'];
    const whole = [SHIFTS, 'w,00:00,06:00,Mon', 'w,06:30,24:00,Mon'];
    expect(await endOf(MONDAY, 1, { shifts: split })).toBe(5);
    expect(await endOf(MONDAY, 1, { shifts: whole })).toBe(1);
  });

  test('that cannot be told from the rest of the day is named in a warning', async () => {
    const { warnings } = await simulate(
      tablesOf(MONDAY, 1, { shifts: [...shifts, 'n,06:00,22:00,Mon-Fri'] }),
    );
    expect(warnings).toEqual([expect.stringContaining('"n" goes round the clock')]);
  });
});

test.each([
  [['d,8,12,Mon', 'd,13,17.5,Mon'], 5, 14],
  [['d,"7,5",12,Mon'], 1, 8.5],
  [['d,07.25,12.75,Mon'], 1, 8.25],
  [['d,7.30,16.00,Mon'], 1, 8.5],
  [['d,0730,1600,Mon'], 1, 8.5],
  [['d,00:00:00,23:59:59,Mon-Fri'], 24, 24],
  [['d,00:00,23:59,Mon-Fri'], 48, 48],
])('the hours %j are read', async (rows, hours, end) => {
  expect(await endOf(MONDAY, hours, { shifts: [SHIFTS, ...rows] })).toBe(end);
});

test('a number that could be either time of day is named in a warning', async () => {
  const { warnings } = await simulate(tablesOf(MONDAY, 1, { shifts: [SHIFTS, 'd,8,17.3,Mon'] }));
  expect(warnings).toEqual([expect.stringContaining('17.3 is read as 17:18')]);
});

test.each(['1,1,1,1.0,1,0,0.0', 'x,X,x,x,x,,', 'TRUE,true,yes,Y,t,false,N'])(
  'the flags %s leave out the weekend',
  async (flags) => {
    // Eight hours on Friday, and two from 08:00 on Monday.
    expect(await endOf(FRIDAY, 10, { shifts: [FLAGS, `d,08:00,16:00,${flags}`] })).toBe(72 + 10);
  },
);

test('a holiday may be a range, which includes its last day', async () => {
  const holidays = ['date,end_date', `${MONDAY},${FRIDAY}`, '2026-03-09,'];
  expect(await endOf(MONDAY, 1, { holidays })).toBe(5 * 24 + 1);
  expect(await endOf(MONDAY, 49, { holidays })).toBe(8 * 24 + 1);
});

test.each([
  ['"2" is not a flag', { shifts: [FLAGS, 'd,8,16,1,2,1,1,1,0,0'] }],
  ['has no day flagged', { shifts: [FLAGS, 'd,8,16,0,0,0,0,0,0,0'] }],
  ['none for mon, tue', { shifts: ['shift_name,start_time,end_time,Sat', 'd,8,16,1'] }],
  ['differs from the days', { shifts: [`${FLAGS},days`, 'd,8,16,1,1,0,0,0,0,0,Mon'] }],
  ['"25" is not a time of day', { shifts: [SHIFTS, 'd,8,25,Mon'] }],
  ['"0.25" is not a time of day', { shifts: [SHIFTS, 'd,0.25,0.75,Mon'] }],
  ['must be on or after the date', { holidays: ['date,end_date', `${FRIDAY},${MONDAY}`] }],
  ['end_date: "5" is not a date', { holidays: ['date,end_date', `${MONDAY},5`] }],
])('a calendar is refused: %s', async (cause, calendar) => {
  const problems = await problemsOf(factoryScenario(tablesOf(MONDAY, 1, calendar)));
  expect(problems[0]).toContain(cause);
});
