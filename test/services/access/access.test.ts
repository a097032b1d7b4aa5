/** Who gets in, and what a host will run. Every server here is the test's own, on loopback. */
import { readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test, vi } from 'vitest';
import { checkIsSafe, endpointOf } from '../../../services/access/endpoint.ts';
import { run } from '../../../services/index.ts';
import { startHost, twinyardInBackground } from '../../support/background.ts';
import { startBroker, startHosts } from '../../support/broker.ts';
import { certificate } from '../../support/certificates.ts';
import { twinyard } from '../../support/cli.ts';
import { fileWith, folderWith } from '../../support/files.ts';
import { natsAccounts } from '../../support/nats-accounts.ts';

const TOKEN = 'open-sesame';
const { digest } = await run('cell');

const runVia = (via, module?) =>
  run('cell', { set: { 'controllers.cell': { via, module } }, out: folderWith() });
const expectAdmitted = async (via) => expect((await runVia(via)).digest).toBe(digest);

function useToken(context, token) {
  vi.stubEnv('TWINYARD_TOKEN', token);
  context.onTestFinished(() => void vi.unstubAllEnvs());
}

describe('over gRPC', () => {
  test('a host with TLS and a token admits only a run that has both', async (context) => {
    const { cert, key } = certificate(context);
    const { url } = await startHost(['--grpc', '0', '--cert', cert, '--key', key], {
      env: { TWINYARD_TOKEN: TOKEN },
    });
    expect(url).toMatch(/^grpcs:\/\/127\.0\.0\.1:/);

    await expect(runVia({ url, ca: cert })).rejects.toThrow(/token is missing or wrong/);
    useToken(context, 'open-barley');
    await expect(runVia({ url, ca: cert })).rejects.toThrow(/token is missing or wrong/);
    useToken(context, TOKEN);
    await expectAdmitted({ url, ca: cert });
    await expect(runVia({ url, wait: 0 })).rejects.toThrow(/self.signed certificate/);
  });

  test("a host with --ca asks for the run's certificate", async (context) => {
    const [host, client] = [certificate(context), certificate(context)];
    const files = ['--cert', host.cert, '--key', host.key, '--ca', client.cert];
    const { url } = await startHost(['--grpc', '0', ...files]);
    await expectAdmitted({ url, ca: host.cert, cert: client.cert, key: client.key });
    await expect(runVia({ url, ca: host.cert, wait: 0 })).rejects.toThrow(/Waited 0 s for a host/);
  });
});

describe('over NATS', () => {
  test('a broker with TLS and a token admits only those who have both', async (context) => {
    const { cert, files } = certificate(context);
    const configuration = `
      tls { cert_file: cert.pem, key_file: key.pem }
      authorization { token: ${TOKEN} }`;
    const url = (await startBroker(context, configuration, files)).url.replace('nats', 'tls');

    await expect(runVia({ url, ca: cert })).rejects.toThrow(/Authorization Violation/i);
    useToken(context, TOKEN);
    await expect(runVia(url)).rejects.toThrow(/self.signed certificate/);
    await startHost(['--nats', url, '--ca', cert]);
    await expectAdmitted({ url, ca: cert });
  });

  test('tls:// does not fall back to a broker without it', async (context) => {
    const { url } = await startBroker(context);
    await expect(runVia(url.replace('nats', 'tls'))).rejects.toThrow(/does not support 'tls'/);
  });

  test('a .creds file admits its user, with the permissions that the manual lists', async (context) => {
    const accounts = natsAccounts();
    const { url } = await startBroker(context, accounts.configuration);
    const userWho = (publishes, subscribes) =>
      fileWith(
        'user.creds',
        accounts.credentials({ pub: { allow: [publishes] }, sub: { allow: [subscribes] } }),
      );
    await startHost(['--nats', url, '--credentials', userWho('_INBOX.>', 'twinyard.>')]);
    await expectAdmitted({ url, credentials: userWho('twinyard.>', '_INBOX.>') });

    const stranger = fileWith('user.creds', natsAccounts().credentials());
    await expect(runVia({ url, credentials: stranger })).rejects.toThrow(/Authorization/i);
    await expect(runVia({ url, credentials: userWho('other', '_INBOX.>') })).rejects.toThrow(
      /Permissions Violation/,
    );
    const host = twinyardInBackground(['host', '--nats', url, '--credentials', userWho('a', 'b')]);
    expect(await host.ended).toMatchObject({
      status: 3,
      stderr: expect.stringMatching(/Permissions Violation/),
    });
  });

  test('a password in the URL reaches no file and no message', async (context) => {
    const broker = await startBroker(context, `authorization { user: me, password: ${TOKEN} }`);
    const url = broker.url.replace('//', `//me:${TOKEN}@`);
    const host = await startHost(['--nats', url]);
    const out = folderWith();
    const args = ['run', 'cell', '--set', `controllers.cell.via=${url}`];
    const admitted = twinyard([...args, '--out', out]);
    await broker.stop();
    const refused = twinyard([...args, '--debug']);

    expect([admitted.status, refused.status]).toEqual([0, 3]);
    const files = readdirSync(out).map((name) => readFileSync(join(out, name), 'latin1'));
    expect(JSON.stringify([admitted, refused, host.output(), files])).not.toContain(TOKEN);
  });
});

test('a certificate for another name is refused on both links', async (context) => {
  const { cert, key, files } = certificate(context, 'DNS:localhost,DNS:twinyard');
  const broker = await startBroker(
    context,
    'tls { cert_file: cert.pem, key_file: key.pem }',
    files,
  );
  const host = await startHost(['--grpc', '0', '--cert', cert, '--key', key]);
  for (const url of [broker.url.replace('nats', 'tls'), host.url]) {
    await expect(runVia({ url, ca: cert, wait: 0 })).rejects.toThrow(/IP: 127.0.0.1 is not in/);
  }
});

describe.for(['nats', 'grpc'])('a host on %s', (link) => {
  test('runs no module that its operator did not name, nor another version of one', async (context) => {
    const solver = (which) => `export default (moves) => moves.at(${which});`;
    const named = fileWith('pick.ts', solver(0));
    const { url } = await startHosts(context, link, 1, ['--module', named]);
    const tryModule = (module) => runVia({ url, wait: 0 }, module);

    expect((await tryModule(fileWith('pick.ts', solver(0)))).status).toBe('completed');
    await expect(tryModule(fileWith('last.ts', solver(-1)))).rejects.toThrow(/--module .*last\.ts/);
    await expect(tryModule(fileWith('pick.ts', solver(-1)))).rejects.toThrow(
      /this very pick\.ts|"pick\.ts" differs/,
    );
    writeFileSync(named, solver(-1));
    await expect(tryModule(fileWith('pick.ts', solver(0)))).rejects.toThrow(/has changed since/);
  });
});

describe('an address beyond loopback', () => {
  const check =
    (url, access = {}) =>
    () =>
      checkIsSafe(endpointOf(url, access), 'say so');

  test.each([
    'grpc://0.0.0.0:1',
    'grpcs://plant.example:1',
    'nats://token@plant.example',
    'nats://127.0.0.1,nats://127.0.0.1.example',
  ])('is refused as %s, unless the network is trusted', (url) => {
    expect(check(url)).toThrow(/not on loopback.*say so/);
    expect(check(url, { insecure: true })).not.toThrow();
  });

  test.each(['tls://token@plant.example', 'grpc://[::1]:1', 'nats://localhost'])(
    'does not include %s',
    (url) => expect(check(url)).not.toThrow(),
  );
});

test.each([
  `nat://${TOKEN}@127.0.0.1:1`,
  `${TOKEN}@127.0.0.1:1`,
  `nats://127.0.0.1:1?token=${TOKEN}`,
  `grpc://${TOKEN}%C3%A4@127.0.0.1:1`,
])('the mistake %s is bad input, and its token is not shown', async (via) => {
  await expect(runVia(via)).rejects.toMatchObject({
    name: 'InputError',
    message: expect.not.stringContaining(TOKEN),
  });
});

test('a server that never greets is status 3, and the process ends', async () => {
  const silent = await startHost(['--grpc', '0']);
  silent.signal('SIGSTOP');
  const { ended } = twinyardInBackground(['host', '--nats', silent.url.replace('grpc', 'nats')]);
  expect(await ended).toMatchObject({ status: 3, stderr: expect.stringMatching(/timeout/) });
});

test.each([
  [[], /either --nats URL or --grpc ADDRESS/],
  [['--grpc', '0.0.0.0:0'], /not on loopback.*--insecure/],
  [['--grpc', '0', '--grpc', '0'], /takes one address/],
  [['--grpc', '0', '--ca', 'ca.pem'], /needs --cert and --key/],
  [['--grpc', 'localhost'], /--grpc: needs a port/],
  [['--nats', 'http://127.0.0.1:1'], /must be nats:..HOST:PORT/],
  [['--grpc', '0', '--cert', 'cert.pem'], /a certificate and its key go together/],
  [['--grpc', '0', '--module', 'missing.ts'], /missing\.ts: there is no such file/],
])('host %j is bad usage', async (args, cause) => {
  const { status, stderr } = await twinyardInBackground(['host', ...args]).ended;
  expect([status, stderr]).toEqual([2, expect.stringMatching(cause)]);
});
