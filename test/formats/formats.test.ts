/**
 * What users have stored opens in every later release. Each numbered folder holds what the command
 * line wrote in that format version. Never write one anew: a new version gets a folder of its own.
 */
import { cpSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { run } from '../../services/index.ts';
import { twinyard } from '../support/cli.ts';
import { experiment, savedRuns } from '../support/experiments.ts';
import { folderWith } from '../support/files.ts';
import { jobClient, serve } from '../support/live.ts';
import { startUi } from '../support/viewer.ts';

const readJson = (...path) => JSON.parse(readFileSync(join(...path), 'utf8'));

describe.each([1])('format %i', (version) => {
  const stored = `test/formats/${version}`;
  function copyOf(name) {
    const folder = folderWith();
    cpSync(join(stored, name), folder, { recursive: true });
    return folder;
  }

  describe.each(['hub', 'factory', 'terminal', 'flow'])('of a %s', (kind) => {
    const folder = join(stored, kind);
    const { digest, kpis, messages } = readJson(folder, 'run/result.json');

    test('the scenario runs as it did', async () => {
      expect(await run(folder)).toMatchObject({ status: 'completed', digest, kpis });
    });

    test('the snapshot goes on to the same end', async () => {
      const from = join(folder, 'half.snapshot');
      expect(await run(folder, { from })).toMatchObject({ digest, kpis, warnings: [] });
    });

    test('the journal is read whole, and replays', () => {
      const journal = twinyard(['journal', join(folder, 'run'), '--all', '--json']);
      expect(JSON.parse(journal.stdout)).toMatchObject({ digest, entries: { length: messages } });
      expect(twinyard(['replay', join(folder, 'run')])).toMatchObject({ status: 0, stderr: '' });
    });
  });

  test("a flow network's levels are read", async () => {
    const set = { 'plant.levels': 'levels.yaml' };
    const { digest } = readJson(stored, 'flow/run/result.json');
    expect((await run(join(stored, 'flow'), { set })).digest).toBe(digest);
  });

  test('an experiment is shown, and its folder takes more runs and loses none', async () => {
    const folder = copyOf('.');
    const { url } = await startUi(folder, 'experiment');
    const shown = await (await fetch(new URL('/api/experiment', url))).json();
    expect(shown.value.html).toMatch(/fifo[^]*spt/);

    const before = savedRuns(folder, 'experiment');
    const flags = ['--replications=3', '--vary=controllers.dispatcher.solver=fifo,spt'];
    const { points } = await experiment(folder, 'factory', ...flags, '--out=experiment');
    expect(points).toMatchObject(readJson(stored, 'experiment/experiment.json').points);
    expect(before).toHaveLength(6);
    expect(savedRuns(folder, 'experiment').slice(0, 6)).toEqual(before);
  });

  test("a served twin's orders are all there, and the one under way ends", async () => {
    const client = jobClient(await serve(copyOf('mes'), { grpc: 0, speed: 100_000 }));
    expect((await client.job('done')).state).toBe('Ended');
    expect((await client.job('stored')).state).toBe('NotAllowedToStart');
    await client.reaches('running', 'Ended');
  });
});
