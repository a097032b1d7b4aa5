/** The hosts behind one `via`, and which actor is on which. */
import { setTimeout as sleep } from 'node:timers/promises';
import type { TurnOutput } from '../../controllers/core/actor.ts';
import type { ActorError, TraceHeader, Turn } from '../../proto/twinyard/v1/controller.ts';
import type { Via } from '../access/endpoint.ts';
import type { Protocol } from '../codec/protocol.ts';
import { NoHost, TurnError } from '../runtime/link.ts';
import type { Telemetry } from '../telemetry/telemetry.ts';
import { formatClock, formatNames, quote } from '../text/format.ts';
import { HostSession } from './host-session.ts';
import type { RemoteActor } from './remote-actor.ts';
import { shareOut } from './share-out.ts';
import { HostLost, type Transport } from './transport.ts';
import { decodeOutput, IMPLEMENTATION } from './wire.ts';

const PAUSE_MILLIS = 100;
/** The user is told that the run is waiting for a host once it has waited this long. */
const NOTICE_MILLIS = 1500;

/** One remote actor's turn in a round. `done` is set when a host has answered it. */
export interface RemoteTurn {
  readonly actor: RemoteActor;
  readonly turn: Turn;
  done?: {
    readonly output: TurnOutput;
    readonly implementation: string;
    readonly checkpoint: Uint8Array;
  };
}

export interface PoolSettings {
  readonly protocol: Protocol;
  readonly telemetry: Telemetry | undefined;
  /**
   * `warn` takes what belongs in the run's result, and `notify` what matters only while it lasts.
   */
  readonly warn: (warning: string) => void;
  readonly notify: (notice: string) => void;
}

export class HostPool {
  readonly #via: Via;
  readonly #transport: Transport;
  readonly #settings: PoolSettings;
  readonly #sessions = new Map<string, HostSession>();
  readonly #sessionByActor = new Map<RemoteActor, HostSession>();
  readonly #implementations = new Set([IMPLEMENTATION]);
  #lastError = '';

  constructor(via: Via, transport: Transport, settings: PoolSettings) {
    this.#via = via;
    this.#transport = transport;
    this.#settings = settings;
  }

  /**
   * Has hosts take these turns, and sets `done` on each. Each host gets its share in one request,
   * and the turns of a lost host are retried on another. Throws `NoHost` if none is found in time.
   */
  async complete(jobs: readonly RemoteTurn[], trace: readonly TraceHeader[]): Promise<void> {
    await this.#askPlaced(jobs, trace);
    if (!jobs.every(({ done }) => done)) await this.#retryUntilDone(jobs, trace);
  }

  /** Forgets that an actor has started, so that its host creates it anew on its next turn. */
  forget(actor: RemoteActor): void {
    this.#sessionByActor.get(actor)?.started.delete(actor);
  }

  /**
   * Fetches the actors' statuses and, if wanted, their checkpoints. An actor whose host does not
   * answer keeps its earlier ones.
   */
  async inspect(wantsCheckpoints: boolean): Promise<void> {
    const inspectAll = async (session: HostSession): Promise<void> => {
      const actors = new Map([...session.started].map((actor) => [actor.name, actor]));
      const { inspections } = await session.ask(
        { inspect: [...actors.keys()] },
        this.#via.timeoutMillis,
      );
      for (const { actor: name, state, waitsFor, checkpoint } of inspections) {
        const actor = actors.get(name);
        if (actor) {
          actor.status = { state: state || actor.status.state, waitsFor: waitsFor || undefined };
        }
        if (wantsCheckpoints) actor?.keep(checkpoint);
      }
    };
    await Promise.allSettled([...this.#sessions.values()].map(inspectAll));
  }

  async close(): Promise<void> {
    for (const session of this.#sessions.values()) session.close();
    await this.#transport.close();
  }

  #askPlaced(jobs: readonly RemoteTurn[], trace: readonly TraceHeader[]): Promise<void> {
    return shareOut(
      jobs,
      ({ actor, done }) => (done ? undefined : this.#sessionByActor.get(actor)),
      (session, share) => this.#ask(session, share, trace),
    );
  }

  /** Looks for hosts until all turns are done or `waitMillis` is over, and always at least once. */
  async #retryUntilDone(jobs: readonly RemoteTurn[], trace: readonly TraceHeader[]): Promise<void> {
    const { name, waitMillis } = this.#via;
    const startedMillis = performance.now();
    for (let hasNotified = false; ; await sleep(PAUSE_MILLIS)) {
      await this.#place(jobs);
      await this.#askPlaced(jobs, trace);
      const left = jobs.filter(({ done }) => !done).map(({ actor }) => actor.name);
      if (left.length === 0) return;

      const waitedMillis = performance.now() - startedMillis;
      const what = `${waitMillis / 1000} s for a host for ${formatNames(left)} at ${name}`;
      if (waitedMillis >= waitMillis) throw new NoHost(`Waited ${what}: ${this.#lastError}.`);
      if (waitedMillis > NOTICE_MILLIS && !hasNotified) {
        hasNotified = true;
        this.#settings.notify(`Waiting up to ${what}: ${this.#lastError}.`);
      }
    }
  }

  /**
   * Finds a host for each actor that has none. If an actor's search fails, it goes to a host that
   * was found for another actor with the same offer.
   */
  async #place(jobs: readonly RemoteTurn[]): Promise<void> {
    const actors = jobs.flatMap(({ actor }) => (this.#sessionByActor.has(actor) ? [] : actor));
    const found = await Promise.all(
      actors.map(({ offer }) =>
        this.#transport.find(offer).catch((error: unknown) => {
          if (!(error instanceof HostLost)) throw error;
          this.#lastError = error.message;
          return undefined;
        }),
      ),
    );
    actors.forEach((actor, index) => {
      const others = found.filter(
        (host, at) => host !== undefined && actors[at]!.offer.key === actor.offer.key,
      );
      const host = found[index] ?? others[index % others.length];
      if (host === undefined) return;
      if (!this.#sessions.has(host)) {
        this.#sessions.set(host, new HostSession(host, this.#transport.open(host)));
      }
      this.#sessionByActor.set(actor, this.#sessions.get(host)!);
    });
  }

  async #ask(
    session: HostSession,
    jobs: readonly RemoteTurn[],
    trace: readonly TraceHeader[],
  ): Promise<void> {
    const { protocol, telemetry } = this.#settings;
    const starts = jobs
      .filter(({ actor }) => !session.started.has(actor))
      .map(({ actor }) => actor.start);
    // The timeout grows by a millisecond for each past turn that the host must take again.
    const timeoutMillis = starts.reduce(
      (sum, { history }) => sum + history.length,
      this.#via.timeoutMillis,
    );
    const askedMillis = telemetry ? performance.now() : 0;
    try {
      const response = await session.ask(
        { starts, turns: jobs.map(({ turn }) => turn), trace },
        timeoutMillis,
      );
      const { results, error, implementation, busyMicros } = response;
      telemetry?.recordLag(
        (performance.now() - askedMillis) / 1e3 - busyMicros / 1e6,
        this.#via.transport,
      );
      if (starts.length > 0) this.#noteImplementation(implementation);
      if (error) throw session.understand(() => turnErrorOf(error, jobs));
      jobs.forEach((job, index) => {
        const result = results[index]!;
        job.done = {
          output: session.understand(() => decodeOutput(protocol, result)),
          implementation,
          checkpoint: result.checkpoint,
        };
        session.started.add(job.actor);
      });
    } catch (error) {
      if (!(error instanceof HostLost)) throw error;
      this.#giveUp(session, error.message, jobs[0]!.turn.nowMicros);
    }
  }

  #noteImplementation(name: string): void {
    if (this.#implementations.has(name)) return;
    this.#implementations.add(name);
    this.#settings.warn(
      `${this.#via.name} is the program ${quote(name)}. It decides by its own rules, whichever solver the scenario names.`,
    );
  }

  /**
   * Drops a lost host. This fences it off: its session is never read again, whatever it goes on to
   * do.
   */
  #giveUp(session: HostSession, cause: string, nowMicros: number): void {
    session.close();
    this.#sessions.delete(session.host);
    for (const [actor, place] of this.#sessionByActor) {
      if (place === session) this.#sessionByActor.delete(actor);
    }
    this.#lastError = `host ${session.host} was given up, as ${cause}`;
    if (session.started.size === 0) return;
    const names = formatNames([...session.started].map(({ name }) => name));
    this.#settings.warn(
      `At ${formatClock(nowMicros)} host ${session.host} was given up (${cause}). It had ${names}.`,
    );
  }
}

function turnErrorOf(
  { actor: name, state, message, frames }: ActorError,
  jobs: readonly RemoteTurn[],
): TurnError {
  const actor = jobs.find((job) => job.actor.name === name)?.actor;
  if (!actor) throw new Error(`it has an error of ${name}, which had no turn`);
  actor.status = { state, waitsFor: undefined };
  return new TurnError(
    actor.index,
    Object.assign(new Error(message), { stack: frames.join('\n') }),
  );
}
