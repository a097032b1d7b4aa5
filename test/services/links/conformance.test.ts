/** What a run may count on, whichever link its actors are behind. */
import { resolve } from 'node:path';
import { describe, expect, test } from 'vitest';
import { createStreams, newStream, uniform } from '../../../plant/kernel/random.ts';
import { DistributedLink } from '../../../services/links/distributed.ts';
import { InProcessLink } from '../../../services/runtime/in-process.ts';
import { startHosts } from '../../support/broker.ts';
import { loadScenario } from '../../support/catalog.ts';

const CLERKS = resolve('test/support/clerks.ts');
const [ANN, BO, CY] = [0, 1, 2];
const SETTINGS = { seed: 7, replication: 2 };
const add = (amount) => ({ type: 'Add', amount });

/** Returns a function that opens a link, as a new run does. */
async function linksOf(context, kind) {
  const { url } =
    kind === 'in-process' ? {} : await startHosts(context, kind, 1, ['--module', CLERKS]);
  const source = { twinyard: 1, plant: { module: CLERKS }, controllers: { clerk: { via: url } } };
  const { actors, protocol } = (await loadScenario(source, [])).twin;
  return async () => {
    const link = url
      ? await DistributedLink.connect(actors, { ...SETTINGS, kind: 'clerks', protocol })
      : new InProcessLink(actors, SETTINGS);
    context.onTestFinished(() => link.close?.());
    return link;
  };
}

const turn = async (link, actor, nowMicros, ...mail) =>
  (await link.takeTurns(nowMicros, [{ actor, mail }]))[0];
const commandOf = async (link, actor, ...mail) =>
  (await turn(link, actor, 0, ...mail)).commands.at(-1);

describe.for(['in-process', 'nats', 'grpc'])('the %s link', (kind) => {
  const open = async (context) => (await linksOf(context, kind))();

  test('answers a round in order, and keeps each actor apart between rounds', async (context) => {
    const link = await open(context);
    const round = [ANN, BO, CY].map((actor) => ({ actor, mail: [add(1), add(2)] }));
    await link.takeTurns(5, round);
    const outputs = await link.takeTurns(2 ** 52, round);

    // The model has the whole batch before the chart sees any of it.
    expect(outputs.map(({ commands }) => commands)).toEqual(
      [6, 106, 206].map((sum) => Array(2).fill({ type: 'Sum', sum, at: 2 ** 52 })),
    );
  });

  test('carries notes, refusals, restarts and messages of 3 MB', async (context) => {
    const link = await open(context);
    expect((await turn(link, CY, 0, { type: 'Forward', to: 'ann' })).notes).toEqual([
      { to: 'ann', note: add(200) },
    ]);
    for (const heard of [
      { type: 'Refused', command: { type: 'Sum', sum: 1 }, reason: 'zu groß' },
      { type: 'Restarted' },
      { type: 'Echo', text: Array.from({ length: 450_000 }, (_, n) => n).join() },
    ]) {
      expect(await commandOf(link, BO, heard)).toEqual({ type: 'Heard', heard });
    }
  });

  test('starts, cancels and fires timers', async (context) => {
    const link = await open(context);
    const [first] = (await turn(link, ANN, 0, { type: 'Sleep' })).timers;
    const [cancelled] = (await turn(link, ANN, 1e6, { type: 'Wake' })).timers;
    const [{ serial }] = (await turn(link, ANN, 1e6, { type: 'Sleep' })).timers;
    const { commands } = await turn(link, ANN, 3e6, { type: 'TimerFired', serial });

    expect(first.delayMicros).toBe(2e6);
    expect([cancelled.serial, cancelled.delayMicros]).toEqual([first.serial, undefined]);
    expect(commands).toEqual([{ type: 'Sum', sum: 0, at: 3e6 }]);
  });

  test('tells what an actor waits for, and makes a crashed one anew', async (context) => {
    const link = await open(context);
    await turn(link, BO, 0, add(5), { type: 'Sleep' });
    await link.settle?.();
    expect(link.status(BO)).toEqual({ state: 'asleep', waitsFor: 'more than 105' });

    link.crash(BO);
    expect((await commandOf(link, BO, add(1))).sum).toBe(101);
  });

  test('fails a round with the first actor that throws, its state and its line', async (context) => {
    const link = await open(context);
    const round = [ANN, BO, CY].map((actor) => ({ actor, mail: actor ? [{ type: 'Throw' }] : [] }));

    await expect(async () => link.takeTurns(0, round)).rejects.toMatchObject({
      actor: BO,
      cause: { message: 'b.*> has had enough', stack: expect.stringMatching(/clerks\.ts:\d+/) },
    });
    expect(link.status(BO).state).toBe('awake');
  });

  test('goes on in another run with what it saved, random numbers included', async (context) => {
    const openLink = await linksOf(context, kind);
    const stream = newStream(createStreams(7, 2), 'ann', 'controller');
    const link = await openLink();
    expect((await commandOf(link, ANN, { type: 'Draw' })).number).toBe(uniform(stream));
    // Enough for a checkpoint, and some after it.
    for (let count = 0; count < 1010; count++) await turn(link, ANN, 0, add(1));

    const saved = structuredClone(link.persist());
    const sequel = await openLink();
    sequel.restore(saved);
    expect(saved[ANN].turns.length).toBeLessThan(20);
    expect((await commandOf(sequel, ANN, add(1))).sum).toBe(1011);
    expect((await commandOf(sequel, ANN, { type: 'Draw' })).number).toBe(uniform(stream));
  });
});
