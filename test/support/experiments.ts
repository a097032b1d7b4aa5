import { existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, vi } from 'vitest';
import { twinyardInBackground } from './background.ts';

/**
 * A machine that does `jobs` jobs, one after another, each in an exponential time of mean `mean`.
 * `trouble` makes a run hang, throw or end its thread, and `pauseMillis` makes it slow.
 */
const PRESS = `
  import { defineTwin } from 'twinyard';
  import { defineController } from 'twinyard/controller';
  import { definePlant } from 'twinyard/plant';
  import { createMachine } from 'xstate';

  const pause = (millis) => Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, millis);
  function begin(state, simulation) {
    state.seconds = -state.config.mean * Math.log(1 - simulation.random('press', 'time'));
    simulation.schedule(Math.round(state.seconds * 1e6), { type: 'done' });
  }
  export default defineTwin({
    name: 'press',
    config: { jobs: 5, mean: 10, unused: 0, trouble: '', pauseMillis: 0 },
    plant: definePlant({
      start(config, simulation) {
        const state = { config, done: 0, counted: 0, sum: 0 };
        begin(state, simulation);
        return state;
      },
      commands: {},
      events: {
        done(state, _, simulation) {
          const { trouble, pauseMillis } = state.config;
          if (state.done === 0) pause(trouble === 'hang' ? Infinity : pauseMillis);
          if (trouble === 'exit') process.exit(7);
          if (trouble === 'throw') throw new Error('the die has cracked');
          [state.done, state.counted] = [state.done + 1, state.counted + 1];
          state.sum += state.seconds;
          simulation.emit('foreman', { type: 'Done' });
          begin(state, simulation);
        },
        warmupEnded: (state) => void Object.assign(state, { counted: 0, sum: 0 }),
      },
      workLeft: ({ config, done }) => config.jobs - done,
      kpis: ({ sum, counted }) => ({ meanSeconds: sum / counted || 0, counted }),
    }),
    controllers: {
      foreman: defineController({ chart: createMachine({}), model: () => ({}) }),
    },
  });`;

export const PRESS_FILES = {
  'scenario.yaml': 'twinyard: 1\nplant: { module: ./press.ts }\n',
  'press.ts': PRESS,
};

export const startExperiment = (cwd, ...args) =>
  twinyardInBackground(['experiment', ...args], { cwd });

/** Resolves with what `--json` prints. */
export async function experiment(cwd, ...args) {
  return summaryOf(startExperiment(cwd, ...args, '--json'));
}

export async function summaryOf(running, expectedStatus = 0) {
  const { status, stdout, stderr } = await running.ended;
  expect(status, stderr).toBe(expectedStatus);
  return JSON.parse(stdout);
}

/** The whole lines of a ledger that are runs. */
export function savedRuns(cwd, out = 'experiment-results') {
  const path = join(cwd, out, 'ledger.jsonl');
  const lines = existsSync(path) ? readFileSync(path, 'utf8').split('\n') : [];
  return lines.filter((line) => /^\{"task".*\}\}$/.test(line)).map((line) => JSON.parse(line));
}

export const until = (condition) => vi.waitUntil(condition, { timeout: 100_000, interval: 20 });

export async function startWorker(url, ...args) {
  const worker = twinyardInBackground(['worker', '--nats', url, '--workers', '1', ...args]);
  await worker.says(/Working for/);
  return worker;
}
