import { beforeEach, expect, test } from 'vitest';
import { fuzz, simulate } from '../../../services/testing/index.ts';
import * as bugs from '../../support/planted-bugs.ts';
import { skipIfQuick } from '../../support/quick.ts';
import { SMALL_FACTORY, SMALL_HUB } from '../../support/small-plants.ts';

beforeEach(skipIfQuick);

async function findingOf(scenario, controllers) {
  const error = await fuzz(scenario, { controllers }).catch((thrown) => thrown);
  expect(error.name).toBe('TwinFailure');

  const { seed, only, faults, failure } = error.finding;
  const again = (options) => simulate(scenario, { seed, set: { only }, faults, ...options });
  const buggy = await again({ controllers });
  expect(() => buggy.run()).toThrow(failure.message);
  expect((await again({})).run().isComplete).toBe(true);
  return error.finding;
}

test.each([
  ['a slot booked twice', SMALL_HUB, { cell: bugs.booksSlotTwice }, /already holds tote/, [], 2],
  ['a lost wake-up', SMALL_FACTORY, { dispatcher: bugs.sleepsThroughShiftStart }, /stalled/, [], 1],
  [
    'no retry',
    SMALL_HUB,
    { cell: bugs.neverRetriesPick },
    /cell-\d \(working\)/,
    ['failed-pick'],
    1,
  ],
  [
    'a retry that is not idempotent',
    SMALL_FACTORY,
    { dispatcher: bugs.buysAgain },
    /no-overbuying/,
    [expect.stringMatching(/crash|cancel/)],
    2,
  ],
  [
    'a race between simultaneous events',
    SMALL_FACTORY,
    { dispatcher: bugs.trustsOrderOfEvents },
    /off shift/,
    ['shuffle'],
    3,
  ],
  [
    'a starved destination',
    SMALL_HUB,
    { hub: bugs.starvesRareDestination },
    /a cell for rack/,
    [],
    1,
  ],
])(
  'fuzz finds %s, and shrinks it to 30 lines',
  async (_, scenario, controllers, symptom, types, most) => {
    const { failure, faults, only, transcript } = await findingOf(scenario, controllers);
    expect(failure.message).toMatch(symptom);
    expect(faults.map(({ type }) => type)).toEqual(types);
    expect(only.length).toBeLessThanOrEqual(most);
    expect(transcript.length).toBeLessThanOrEqual(30);
  },
);

test.each([
  ['while a robot moves', { cell: bugs.ignoresMoveUnderWay }],
  ['while a tote is on its way to another cell', { hub: bugs.forgetsShelves }],
])('fuzz finds a bug that needs a crash %s', async (_, controllers) => {
  const { faults } = await findingOf(SMALL_HUB, controllers);
  expect(faults).toMatchObject([{ type: 'crash' }]);
});
