/** Runs a plant on a bare kernel, without controllers. */
import { Kernel } from '../../../plant/kernel/kernel.ts';
import { createStreams } from '../../../plant/kernel/random.ts';

export const fixed = (value) => ({ kind: 'fixed', value });

/** The members that a plant of nothing but parts must have. Its state is a log. */
export const LOGGING = {
  start: () => ({ log: [] }),
  commands: {},
  events: {},
  workLeft: () => 1,
  isAtRest: () => false,
};

function kernelOf(plant, seed) {
  const emitted = [];
  const outputs = { emit: (...each) => emitted.push(each), completeTask() {} };
  return Object.assign(new Kernel(plant, createStreams(seed, 0), outputs), { emitted });
}

export function started(plant, config = null, { seed = 1, warmupMicros = 0 } = {}) {
  const kernel = kernelOf(plant, seed);
  kernel.start(config, warmupMicros);
  return kernel;
}

/** A copy of a run that goes on with another seed, which gives the configuration `config`. */
export function forked(plant, original, seed, config = null) {
  const kernel = kernelOf(plant, seed);
  kernel.state = structuredClone(original.state);
  kernel.reseed(createStreams(seed, 0), config);
  return kernel;
}

/** Fires every event up to and including this time. Returns the plant's state. */
export function runUntil(kernel, micros) {
  while (kernel.peek() <= micros) {
    kernel.advanceTo(kernel.peek());
    kernel.step();
  }
  kernel.advanceTo(micros);
  return kernel.state.plant;
}
