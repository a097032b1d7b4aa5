import {
  createInbox,
  nuid,
  RequestError,
  type Msg,
  type NatsConnection,
} from '@nats-io/transport-node';
import type { Endpoint } from '../../access/endpoint.ts';
import { EnvironmentError, messageOf } from '../../system/environment-error.ts';
import {
  BUNDLED,
  FIND_MILLIS,
  HostLost,
  PendingRequest,
  type Channel,
  type Transport,
} from '../transport.ts';
import { OFFER, PROTOCOL_VERSION } from '../wire.ts';
import { connectTo, offerSubject, sessionSubject } from './connection.ts';
import { FrameAssembler, FRAME, publishFrames } from './frames.ts';

/**
 * How often a slow request is probed. The broker answers at once if nobody listens, which finds a
 * dead host long before the timeout.
 */
const PROBE_MILLIS = 250;
const NO_RESPONDERS = 503;

export async function openNats(endpoint: Endpoint): Promise<Transport> {
  const pendingRequests = new Set<PendingRequest>();
  let isConnected = true;
  let denial: Error | undefined;
  const failAll = (error: Error): void => pendingRequests.forEach((pending) => pending.fail(error));
  const connection = await connectTo(endpoint, {
    // Whatever was on its way may be gone, so every session begins anew.
    onChange(isBack) {
      isConnected = isBack;
      failAll(new HostLost('the connection to the broker was lost'));
    },
    onDenied: (error) => failAll((denial ??= error)),
  });

  const ask = (key: string): Promise<Msg | undefined> =>
    connection
      .request(offerSubject(key), undefined, { timeout: FIND_MILLIS })
      .catch((error: unknown) => {
        if (error instanceof RequestError && error.isNoResponders()) return undefined;
        throw new HostLost(
          isConnected ? `asking for a host failed: ${messageOf(error)}` : 'the broker is down',
        );
      });

  return {
    async find({ key, name }) {
      if (denial) throw denial;
      if (!isConnected) throw new HostLost('the broker is down');
      const answer = await ask(key);
      if (answer) return hostIn(answer, endpoint);
      const areOthers = key !== BUNDLED && (await ask(BUNDLED)) !== undefined;
      throw new HostLost(
        areOthers
          ? `no host there was started with --module and this very ${name}`
          : 'no host is there',
      );
    },
    open: (host) => openChannel(connection, host, pendingRequests),
    async close() {
      // The frames that end the sessions are still in the buffer, so it is flushed first.
      if (isConnected) await Promise.race([connection.flush().catch(() => {}), briefly()]);
      await connection.close();
    },
  };
}

function briefly(): Promise<void> {
  return new Promise((resolve) => setTimeout(resolve, FIND_MILLIS).unref());
}

function hostIn({ data }: Msg, { name }: Endpoint): string {
  let offer;
  try {
    offer = OFFER.decode(data);
  } catch {
    offer = { host: '', protocolVersion: 0 };
  }
  if (!/^[\w-]+$/.test(offer.host)) {
    throw new EnvironmentError(`A host at ${name} made a malformed offer.`);
  }
  if (offer.protocolVersion === PROTOCOL_VERSION) return offer.host;
  throw new EnvironmentError(
    `Host ${offer.host} speaks protocol version ${offer.protocolVersion}, and this release ${PROTOCOL_VERSION}.`,
  );
}

/**
 * Opens a session with a host. Each session has subjects of its own, so it gets no message from
 * another run or from a session that was given up.
 */
function openChannel(
  connection: NatsConnection,
  host: string,
  pendingRequests: Set<PendingRequest>,
): Channel {
  const [subject, reply] = [sessionSubject(host, nuid.next()), createInbox()];
  const [pending, assembler] = [new PendingRequest(), new FrameAssembler()];
  let [asked, probed] = [0, 0];
  const send = (publish: () => void): void => {
    try {
      publish();
    } catch (error) {
      pending.fail(new HostLost(messageOf(error)));
    }
  };

  const subscription = connection.subscribe(reply, {
    callback(error, { data, headers }) {
      if (error) return pending.fail(new HostLost(error.message));
      if (headers?.code === NO_RESPONDERS) {
        return pending.fail(new HostLost('it has left the broker'));
      }
      if (data[0] === FRAME.end) return pending.fail(new HostLost('it has forgotten the session'));
      if (data[0] !== FRAME.probe) {
        const response = assembler.add(data);
        if (response) pending.answer(response);
      } else if (pending.isOpen && Buffer.from(data).readUInt32BE(1) === asked) {
        pending.fail(new HostLost('a message to it or from it was lost'));
      }
    },
  });
  const prober = setInterval(() => {
    const isSlow = pending.isOpen && probed === asked;
    probed = asked;
    if (!isSlow) return;
    const probe = Buffer.alloc(5, FRAME.probe);
    probe.writeUInt32BE(asked, 1);
    send(() => connection.publish(subject, probe, { reply }));
  }, PROBE_MILLIS);
  pendingRequests.add(pending);

  return {
    ask(request, timeoutMillis) {
      asked = (asked + 1) % 2 ** 32;
      return pending.ask(timeoutMillis, () =>
        send(() => publishFrames(connection, subject, request, reply)),
      );
    },
    close() {
      clearInterval(prober);
      pendingRequests.delete(pending);
      subscription.unsubscribe();
      send(() => connection.publish(subject, Uint8Array.of(FRAME.end)));
    },
  };
}
