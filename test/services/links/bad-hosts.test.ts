/** Stand-ins for a host, which answer wrongly, on a real broker and a real gRPC server. */
import { promisify } from 'node:util';
import { Server, ServerCredentials } from '@grpc/grpc-js';
import { connect } from '@nats-io/transport-node';
import { describe, expect, test } from 'vitest';
import { CATALOG } from '../../../services/cli/catalog.ts';
import { Host } from '../../../services/host/host.ts';
import { run } from '../../../services/index.ts';
import { SESSION } from '../../../services/links/grpc/service.ts';
import { OFFER, REQUEST, RESPONSE } from '../../../services/links/wire.ts';
import { startBroker } from '../../support/broker.ts';

const GOOD = { protocolVersion: 1, sequence: 1, implementation: 'stand-in', results: [{}] };
const WHOLE_FRAME = 3;

/** Each returns the URL of a host that gives this answer to everything. */
const STAND_INS = {
  async nats(context, answer, offer = { protocolVersion: 1, host: 'odd' }) {
    const { url } = await startBroker(context);
    const connection = await connect({ servers: url });
    context.onTestFinished(() => connection.close());
    const reply = (subject, bytes) =>
      connection.subscribe(subject, { callback: (_, message) => void message.respond(bytes) });
    reply('twinyard.offer.bundled', OFFER.encode(offer));
    reply('twinyard.host.odd.*', Buffer.from([WHOLE_FRAME, ...answer]));
    await connection.flush();
    return url;
  },

  async grpc(context, answer) {
    const server = new Server();
    context.onTestFinished(() => server.forceShutdown());
    const serve = (call) => call.on('data', () => call.write(answer));
    server.addService({ Session: SESSION }, { Session: serve });
    const bind = promisify(server.bindAsync).bind(server);
    return `grpc://127.0.0.1:${await bind('127.0.0.1:0', ServerCredentials.createInsecure())}`;
  },
};

const runVia = (url) => run('factory', { set: { 'controllers.dispatcher.via': url } });
const answer = (changes) => RESPONSE.encode({ ...GOOD, ...changes });

describe.for(['nats', 'grpc'])('over %s', (link) => {
  test.for([
    ['text', Buffer.from('<html>Bad gateway</html>'), /sent a malformed reply/],
    ['nothing', Buffer.alloc(0), /malformed reply: it has no protocol version/],
    ['version 2', answer({ protocolVersion: 2 }), /protocol version 2, and this release 1/],
    ['the same answer twice', answer({}), /it answers request 1, not 2/],
    ['too few results', answer({ results: [] }), /the turns are 1 and the results 0/],
    ['a torn command', answer({ results: [{ commands: [Buffer.of(10, 99)] }] }), /malformed/],
    ['an empty command', answer({ results: [{ commands: [Buffer.of()] }] }), /malformed/],
    ["a stranger's error", answer({ error: { actor: 'x' } }), /error of x, which had no turn/],
  ])('a host that sends %s ends the run with the cause', async ([, bytes, cause], context) => {
    await expect(runVia(await STAND_INS[link](context, bytes))).rejects.toMatchObject({
      name: 'EnvironmentError',
      message: expect.stringMatching(cause),
    });
  });
});

test('an offer of another version, or with a wildcard for a name, is an error', async (context) => {
  const runWith = async (offer) => runVia(await STAND_INS.nats(context, answer({}), offer));
  await expect(runWith({ protocolVersion: 2, host: 'odd' })).rejects.toThrow(/version 2/);
  await expect(runWith({ protocolVersion: 1, host: '>' })).rejects.toThrow(/malformed offer/);
});

test('a real host refuses another version, and takes no request twice or out of turn', async () => {
  const session = (await Host.of(CATALOG, [], () => {}, undefined)).openSession();
  const ask = (protocolVersion, sequence) =>
    session.answer(REQUEST.encode({ protocolVersion, sequence }));

  expect(RESPONSE.decode(await ask(2, 1)).refusal).toMatch(/version 1, and the run 2/);
  expect(RESPONSE.decode(await ask(1, 1))).toMatchObject({ sequence: 1, refusal: '' });
  expect([await ask(1, 1), await ask(1, 3)]).toEqual([undefined, undefined]);
});
