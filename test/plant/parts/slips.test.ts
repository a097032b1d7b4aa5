/** Modules are loaded without a type check, so a misspelt name must not turn a thing off in silence. */
import { expect, test } from 'vitest';
import { arrivalSource, assemblePlant, breakdownClock, definePart } from '../../../plant/index.ts';
import { simulate } from '../../../services/testing/index.ts';
import { oven, ovenPlant } from '../../support/oven.ts';

const fixed = { kind: 'fixed', value: 1000 };
const clock = (more, failed = () => {}) =>
  breakdownClock({ setup: () => ({ uptime: fixed, repair: fixed, ...more }), failed });
const bell = definePart({
  outputs: ['rang'],
  create: () => ({}),
  start: (_, __, send) => send('rung'),
});

test.each([
  [arrivalSource({ setup: () => ({ interarrival: fixed, cout: 3 }), arrived() {} }), 'no `cout`'],
  [clock({ count: 'work' }), 'no `count`'],
  [clock({ counts: 'wear' }), 'cannot count `wear`'],
  [clock({}, (_, __, simulation) => simulation.takeDown('ovn', 1)), 'takeDown names "ovn"'],
  [bell({ setup: () => null }), 'no output `rung`'],
])('slip %# fails the run', async (part, cause) => {
  const resources = { names: () => ['oven'], of: () => undefined };
  const plant = assemblePlant({ ...ovenPlant, resources, isAtRest: () => false, parts: { part } });
  await expect(async () => (await simulate(oven({ config: {}, plant }))).run()).rejects.toThrow(
    cause,
  );
});
