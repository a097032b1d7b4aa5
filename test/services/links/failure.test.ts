/** Hosts and brokers that die, hang and come back in the middle of a turn. */
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { run } from '../../../services/index.ts';
import { startHost, twinyardInBackground } from '../../support/background.ts';
import { startBroker, startHosts } from '../../support/broker.ts';
import { twinyard } from '../../support/cli.ts';
import { folderWith } from '../../support/files.ts';
import { freePort } from '../../support/free-port.ts';
import { asFlags } from '../../support/via.ts';

/**
 * A solver that holds its host at a gate, from a time of the run on, until a file is there. It picks
 * at random, so a turn that was skipped or taken twice would change all later ones.
 */
const GATED = `
  import { existsSync, writeSync } from 'node:fs';
  const [minutes, file] = JSON.parse(process.env.GATE ?? '[]');
  export default (candidates, { nowMicros, random }) => {
    if (nowMicros > minutes * 60e6 && !existsSync(file)) {
      writeSync(1, 'At the gate.\\n');
      while (!existsSync(file)) Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 10);
    }
    return candidates[Math.floor(random() * candidates.length)];
  };`;

/** By 02:30 a cell has taken enough turns to have a checkpoint. */
const SCENARIO = `
  twinyard: 1
  plant:
    kind: hub
    shuffleCells: 2
    bufferCells: 1
    demand: { parcels: 9000, span: 3h, destinations: 6 }
  controllers:
    cell: { module: ./gated.ts }`;

async function project() {
  const cwd = folderWith({ 'scenario.yaml': SCENARIO, 'gated.ts': GATED });
  const { status, digest } = await run(cwd);
  expect(status).toBe('completed');
  return {
    cwd,
    digest,
    module: ['--module', join(cwd, 'gated.ts')],
    gateAt: (minutes) => ({ env: { GATE: JSON.stringify([minutes, join(cwd, `${minutes}`)]) } }),
    open: (minutes) => writeFileSync(join(cwd, `${minutes}`), ''),
    start: (via, ...args) =>
      twinyardInBackground(
        ['run', '.', '--json', ...asFlags({ 'controllers.cell.via': via }), ...args],
        { cwd },
      ),
  };
}

async function resultOf(running) {
  const { status, stdout, stderr } = await running.ended;
  expect(status, stderr).toBe(0);
  return JSON.parse(stdout);
}

/** Two places for hosts behind one `via`, so that the first host is sure to get every actor. */
async function twoPlaces(context, link) {
  if (link === 'nats') {
    const { url } = await startBroker(context);
    return { url, places: Array(2).fill(['--nats', url]) };
  }
  const urls = [await freePort(), await freePort()].map((port) => `grpc://127.0.0.1:${port}`);
  return { url: urls, places: urls.map((url) => ['--grpc', url]) };
}

describe.for(['nats', 'grpc'])('over %s', (link) => {
  test('the digest is the same after a host is killed', async (context) => {
    const { digest, module, gateAt, start } = await project();
    const { url, places } = await twoPlaces(context, link);
    const doomed = await startHost([...places[0], ...module], gateAt(150));
    // Its death must be noticed by other means than the timeout.
    const running = start({ url, timeout: '1h' });
    await doomed.says(/At the gate/);
    const heir = await startHost([...places[1], ...module]);
    await doomed.kill();

    expect(await resultOf(running)).toMatchObject({
      digest,
      warnings: [expect.stringMatching(/^At 02:3.* was given up .* It had cell-1, cell-2/)],
    });
    expect(heir.output()).toMatch(/Restored cell-/);
  });

  test('a frozen host that wakes up and answers is not heard', async (context) => {
    const { digest, module, gateAt, open, start } = await project();
    const { url, places } = await twoPlaces(context, link);
    const sleeper = await startHost([...places[0], ...module], gateAt(60));
    const running = start({ url, timeout: '3s', wait: '2min' });
    await sleeper.says(/At the gate/);
    sleeper.signal('SIGSTOP');
    open(60);
    const heir = await startHost([...places[1], ...module], gateAt(90));

    // The run is waiting for an answer when the late one comes.
    await heir.says(/At the gate/);
    sleeper.signal('SIGCONT');
    await sleeper.says(/Done with cell-/);
    open(90);

    const { warnings, ...result } = await resultOf(running);
    expect(result.digest).toBe(digest);
    expect(warnings[0]).toMatch(/given up \(no answer in 3 s\)/);
  });

  test('with no host left, it ends with status 3 and a snapshot to go on from', async (context) => {
    const { cwd, digest, module, gateAt, start } = await project();
    const { url, hosts } = await startHosts(context, link, 1, module, () => gateAt(150));
    const running = start({ url, wait: '1s' });
    await hosts[0].says(/At the gate/);
    await hosts[0].kill();

    const { status, stdout } = await running.ended;
    const { message } = JSON.parse(stdout).error;
    expect(status).toBe(3);
    expect(message).toMatch(/^Waited 1 s for a host for cell-\d/);
    const from = ['--from', /--from (\S+)/.exec(message)[1]];
    expect(JSON.parse(twinyard(['run', '.', '--json', ...from], cwd).stdout).digest).toBe(digest);

    const later = await startHosts(context, link, 1, module);
    expect((await resultOf(start(later.url, ...from))).digest).toBe(digest);
  });
});

test('the digest is the same after the broker is restarted', async (context) => {
  const { digest, module, gateAt, open, start } = await project();
  const { url, hosts, broker } = await startHosts(context, 'nats', 1, module, () => gateAt(150));
  const running = start({ url, timeout: '1h' });
  await hosts[0].says(/At the gate/);
  await broker.stop();
  open(150);
  await running.says(/Waiting up to 30 s for a host for cell-\d.*the broker is down/);
  await broker.start();

  expect((await resultOf(running)).digest).toBe(digest);
  expect(hosts[0].output()).toMatch(/The broker is back[^]*Restored cell-/);
});

test('a host that the broker drops as a slow consumer is used again', async (context) => {
  const { digest, module, gateAt, open, start } = await project();
  const { url } = await startBroker(context, 'max_payload: 64KB\nmax_pending: 256KB');
  const host = await startHost(['--nats', url, ...module], gateAt(150));
  const running = start({ url, timeout: '1h', wait: '2min' });
  await host.says(/At the gate/);

  const { connect } = await import('@nats-io/transport-node');
  const other = await connect({ servers: url });
  for (let count = 0; count < 1000; count++) {
    other.publish('twinyard.offer.bundled', Buffer.alloc(60_000));
  }
  await other.drain();
  await running.says(/was given up \(it has left the broker\)/);
  open(150);

  expect((await resultOf(running)).digest).toBe(digest);
});

test('a run waits for its first host, and a broker that is not there is status 3', async (context) => {
  const { digest, module, start } = await project();
  const broker = await startBroker(context);
  const running = start({ url: broker.url, wait: '2min' });
  await running.says(/Waiting up to 120 s for a host for cell-1.*no host is there/);
  await startHost(['--nats', broker.url, ...module]);
  expect(await resultOf(running)).toMatchObject({ digest, warnings: [] });

  await broker.stop();
  expect(await start(broker.url).ended).toMatchObject({
    status: 3,
    stdout: expect.stringContaining(`Cannot connect to ${broker.url}`),
  });
});
