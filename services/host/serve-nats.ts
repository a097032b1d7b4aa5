import { hostname } from 'node:os';
import { nuid, type Msg } from '@nats-io/transport-node';
import type { Endpoint } from '../access/endpoint.ts';
import { connectTo, HOSTS_QUEUE, offerSubject, sessionSubject } from '../links/nats/connection.ts';
import { FrameAssembler, FRAME, publishFrames } from '../links/nats/frames.ts';
import { OFFER, PROTOCOL_VERSION } from '../links/wire.ts';
import { EnvironmentError, messageOf } from '../system/environment-error.ts';
import type { Host, HostListener } from './host.ts';
import type { RunSession } from './session.ts';

/**
 * A session is ended after this long without a request, as a killed run never ends its own. A run
 * that only paused then restores its actors.
 */
const IDLE_MILLIS = 10 * 60_000;

interface OpenSession {
  readonly session: RunSession;
  readonly assembler: FrameAssembler;
  isBusy: boolean;
  heardMillis: number;
}

export async function serveNats(endpoint: Endpoint, host: Host): Promise<HostListener> {
  const id = `${hostname().replace(/\W/g, '_')}-${process.pid}-${nuid.next().slice(-6)}`;
  const sessions = new Map<string, OpenSession>();
  const end = (subject: string): void => {
    sessions.get(subject)?.session.close();
    sessions.delete(subject);
  };
  let isConnected = true;
  const connection = await connectTo(endpoint, {
    // Frames may have been lost, so the runs must restore their actors.
    onChange(isBack) {
      isConnected = isBack;
      for (const subject of sessions.keys()) end(subject);
      host.log(isBack ? 'The broker is back.' : 'The connection to the broker was lost.');
    },
    onDenied: ({ message }) => host.log(message),
  });

  async function take({ subject, reply, data }: Msg): Promise<void> {
    if (data[0] === FRAME.end || !reply) return end(subject);
    let open = sessions.get(subject);
    if (data[0] === FRAME.probe) return open?.isBusy ? undefined : connection.publish(reply, data);
    if (!open) {
      open = {
        session: host.openSession(),
        assembler: new FrameAssembler(),
        isBusy: false,
        heardMillis: 0,
      };
      sessions.set(subject, open);
    }
    open.heardMillis = performance.now();
    const request = open.assembler.add(data);
    if (!request) return;

    open.isBusy = true;
    const response = await open.session.answer(request);
    open.isBusy = false;
    if (response) return publishFrames(connection, reply, response);
    end(subject);
    connection.publish(reply, Uint8Array.of(FRAME.end));
  }

  const offer = OFFER.encode({ protocolVersion: PROTOCOL_VERSION, host: id });
  let onFailure: (error: unknown) => void;
  const failure = new Promise<never>((_, reject) => {
    onFailure = (error) => reject(new EnvironmentError(`${endpoint.name}: ${messageOf(error)}`));
  });
  connection.subscribe(sessionSubject(id, '*'), {
    callback: (error, message) =>
      error ? onFailure(error) : void take(message).catch((thrown) => host.log(messageOf(thrown))),
  });
  for (const key of host.offers) {
    connection.subscribe(offerSubject(key), {
      queue: HOSTS_QUEUE,
      callback: (error, message) => (error ? onFailure(error) : void message.respond(offer)),
    });
  }
  void connection.closed().then((error) => error && onFailure(error));
  await Promise.race([connection.flush(), failure]).catch(async (error: unknown) => {
    await connection.close();
    throw error;
  });

  const sweeper = setInterval(() => {
    for (const [subject, { heardMillis }] of sessions) {
      if (performance.now() - heardMillis > IDLE_MILLIS) end(subject);
    }
  }, IDLE_MILLIS / 10);
  return {
    name: `${endpoint.name} as ${id}`,
    get isConnected(): boolean {
      return isConnected;
    },
    failure,
    async close() {
      clearInterval(sweeper);
      await connection.close();
    },
  };
}
