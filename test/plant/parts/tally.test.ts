import { expect, test } from 'vitest';
import {
  addLevel,
  addToSample,
  assemblePlant,
  changeLevel,
  meanLevel,
  tally,
} from '../../../plant/index.ts';
import { LOGGING, runUntil, started } from './bench.ts';

const plant = assemblePlant({
  ...LOGGING,
  parts: { tally: tally({ wip: 'level', slack: 'sample', scrap: 'total' }) },
  start: (_, __, parts) => ({ busy: addLevel(parts.tally) }),
});

/** The level is 4 from time 0, 1 from 20, and 2 from 60 to 100. */
function runWith(warmupMicros) {
  const kernel = started(plant, null, { warmupMicros });
  for (const [micros, change, slack] of [
    [0, 4, 50],
    [20, -3, -7],
    [60, 1, -1],
  ]) {
    const { tally, busy } = runUntil(kernel, micros);
    for (const level of [tally.wip, busy]) changeLevel(level, change, micros);
    addToSample(tally.slack, slack);
    tally.scrap += 2;
  }
  return runUntil(kernel, 100);
}

test('a tally weights levels by time, and sums up samples and totals', () => {
  expect(plant.kpis(runWith(0), 100)).toEqual({
    meanWip: (4 * 20 + 1 * 40 + 2 * 40) / 100,
    peakWip: 4,
    slackCount: 3,
    meanSlack: 14,
    minSlack: -7,
    maxSlack: 50,
    scrap: 6,
  });
});

test('the end of the warm-up restarts everything, also the levels that are kept elsewhere', () => {
  const state = runWith(50);
  expect(plant.kpis(state, 100)).toEqual({
    meanWip: (1 * 10 + 2 * 40) / 50,
    peakWip: 2,
    slackCount: 1,
    meanSlack: -1,
    minSlack: -1,
    maxSlack: -1,
    scrap: 2,
  });
  expect(meanLevel(state.busy, 100)).toBe(1.8);
});

test.each([
  [{ wip: 'levle' }, 'must be a level, a sample or a total'],
  [{ fromMicros: 'total' }, 'cannot keep `fromMicros`'],
])('a tally of %o is an error', (kinds, message) => {
  const wrong = assemblePlant({ ...LOGGING, parts: { tally: tally(kinds) } });
  expect(() => started(wrong)).toThrow(message);
});
