import { expect, test } from 'vitest';
import { bookTotes, isRebooked } from '../../../controllers/hub/departures.ts';

const timetable = [
  { destination: 'Lyon', atMillis: 900 },
  { destination: 'Lyon', atMillis: 100 },
  { destination: 'Lyon', atMillis: 500 },
  { destination: 'Graz', atMillis: 50 },
];

test('a tote takes the first departure after its arrival, and else its rack’s due time', () => {
  const rack = { arrivalMillis: 100, dueMillis: 700, destinations: ['Lyon', 'Graz'] };
  expect(bookTotes(rack, timetable)).toEqual([500, 700]);
  expect(bookTotes({ ...rack, dueMillis: undefined }, timetable)).toEqual([500, undefined]);
});

test('a rack is booked anew only if the change concerns it and leaves no tote without a truck', () => {
  const rack = { arrivalMillis: 0, dueMillis: undefined, destinations: ['Lyon', 'Graz'] };
  expect(isRebooked(rack, 'Lyon', timetable)).toBe(true);
  expect(isRebooked(rack, 'Oslo', timetable)).toBe(false);
  expect(isRebooked({ ...rack, arrivalMillis: 60 }, 'Lyon', timetable)).toBe(false);
});
