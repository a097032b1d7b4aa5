/** On a wall clock that the test moves, so that nothing here is timed. */
import { existsSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { run } from '../../../services/index.ts';
import { LiveRun } from '../../../services/live/live-run.ts';
import { PacedClock } from '../../../services/live/paced-clock.ts';
import { execute } from '../../../services/run/execute.ts';
import { SIMULATED } from '../../../services/run/join.ts';
import { twinyardInBackground } from '../../support/background.ts';
import { loadScenario } from '../../support/catalog.ts';
import { twinyard } from '../../support/cli.ts';
import { folderWith } from '../../support/files.ts';
import { eventually, order, shop } from '../../support/live.ts';

/** Each wait ends late by so much. */
function lateWall(lateMillis) {
  let now = 0;
  return {
    nowMillis: () => now,
    after(millis, callback) {
      const handle = setImmediate(() => {
        if (millis > 0) now += millis + lateMillis;
        callback();
      });
      return () => clearImmediate(handle);
    },
  };
}

async function paced(source, clock, settings = {}) {
  const notices = [];
  const { signal } = new AbortController();
  const live = new LiveRun({
    clock,
    signal,
    notify: (notice) => notices.push(notice),
    ...settings,
  });
  const scenario = await loadScenario(source, []);
  return { live, notices, ended: execute(scenario, { pace: live, startedMillis: 0 }) };
}

test('waits that each end 7 ms late do not add up, and the digest is that of the virtual clock', async () => {
  const wall = lateWall(7);
  const { ended, notices } = await paced('cell', new PacedClock(10, wall));
  const { result } = await ended;
  expect(result.digest).toBe((await run('cell')).digest);
  expect(wall.nowMillis() - (result.simulatedSeconds * 1000) / 10).toBeCloseTo(7, 0);
  expect([result.maxLagSeconds, notices]).toEqual([0.007, []]);
});

test('a run that falls behind says so', async () => {
  const { ended, notices } = await paced(
    shop([order('A', 'PIN', 1)]),
    new PacedClock(1000, lateWall(2500)),
  );
  expect((await ended).result.maxLagSeconds).toBe(2.5);
  expect(notices).toEqual(['The run is 2.5 s behind its clock, at speed 1000.']);
});

test('outside input wakes a run whose wait would never end', async () => {
  const frozen = {
    nowMillis: () => 0,
    after: (millis, callback) => (millis <= 0 && setImmediate(callback), () => {}),
  };
  const stop = new AbortController();
  const liaison = { ...SIMULATED, isEndless: true };
  const { live, ended } = await paced(shop([order('A', 'PIN', 1)]), new PacedClock(1, frozen), {
    liaison,
    signal: stop.signal,
  });
  await new Promise((resolve) => setTimeout(resolve, 20));
  await live.between(() => live.input('mes', { type: 'orderHalted', order: 'A' }));
  stop.abort();
  expect((await ended).result).toMatchObject({ status: 'stopped', kpis: { cancelledOrders: 1 } });
});

test('a paced run that is interrupted writes its files, and replays', async () => {
  const out = folderWith();
  const running = twinyardInBackground(['run', 'cell', '--speed=1', `--out=${out}`]);
  await eventually(() => expect(statSync(join(out, 'journal.pb')).size).toBeGreaterThan(0));
  running.signal('SIGINT');
  expect(await running.ended).toMatchObject({
    status: 130,
    stdout: expect.stringContaining('Stopped at'),
  });
  expect(existsSync(join(out, 'report.html'))).toBe(true);
  expect(twinyard(['replay', out]).stdout).toMatch(/records are the same/);
  expect(twinyard(['run', 'cell', '--speed=0'])).toMatchObject({
    status: 2,
    stderr: expect.stringContaining('--speed must be'),
  });
});
