import type { TurnOutput } from '../../controllers/core/actor.ts';
import type { TraceHeader } from '../../proto/twinyard/v1/controller.ts';
import { checkViaIsSafe, type Via } from '../access/endpoint.ts';
import { InProcessLink } from '../runtime/in-process.ts';
import type { ActorStatus, Link, SavedActor, TurnRequest } from '../runtime/link.ts';
import type { ActorSpec } from '../runtime/twin.ts';
import type { Telemetry } from '../telemetry/telemetry.ts';
import { HostPool, type RemoteTurn, type PoolSettings } from './host-pool.ts';
import { RemoteActor, type RemoteSettings } from './remote-actor.ts';
import { shareOut } from './share-out.ts';
import type { Transport } from './transport.ts';

interface Remote {
  readonly actor: RemoteActor;
  readonly pool: HostPool;
}

/**
 * A link that runs each actor where its `via` says, or else in this process. With telemetry, it
 * also measures the turns.
 */
export class DistributedLink implements Link {
  readonly #specs: readonly ActorSpec[];
  readonly #local: InProcessLink;
  readonly #telemetry: Telemetry | undefined;
  /** The remote actors, keyed by their index in actor order. */
  readonly #remotes = new Map<number, Remote>();
  /**
   * The host pools, keyed by the JSON of their `via`. Roles with the same `via` share a pool, so
   * that a host gets one request a round.
   */
  readonly #pools = new Map<string, HostPool>();
  /**
   * Whether a round's remote turns are unfinished. If so, some hosts may be a turn ahead of the
   * run.
   */
  #isInRound = false;

  static async connect(
    specs: readonly ActorSpec[],
    settings: RemoteSettings & PoolSettings,
  ): Promise<DistributedLink> {
    const link = new DistributedLink(specs, settings);
    try {
      for (const [index, spec] of specs.entries()) {
        const { via } = spec;
        if (!via) continue;
        const [actor, key] = [new RemoteActor(index, spec, settings), JSON.stringify(via)];
        if (!link.#pools.has(key)) {
          link.#pools.set(key, new HostPool(via, await transportOf(via), settings));
        }
        link.#remotes.set(index, { actor, pool: link.#pools.get(key)! });
      }
    } catch (error) {
      await link.close();
      throw error;
    }
    return link;
  }

  private constructor(specs: readonly ActorSpec[], settings: RemoteSettings & PoolSettings) {
    this.#specs = specs;
    this.#local = new InProcessLink(specs, settings);
    this.#telemetry = settings.telemetry;
  }

  /**
   * Takes a round's remote turns first, so that a round which no host answers has changed nothing.
   */
  async takeTurns(nowMicros: number, requests: readonly TurnRequest[]): Promise<TurnOutput[]> {
    const probe = this.#telemetry?.beginRound(nowMicros, requests.length);
    const trace = probe?.trace ?? [];
    const jobs = requests.map(({ actor: index, mail }): RemoteTurn | undefined => {
      const actor = this.#remotes.get(index)?.actor;
      return actor && { actor, turn: actor.turnOf(nowMicros, mail), done: undefined };
    });

    try {
      this.#isInRound = true;
      await shareOut(
        jobs.filter((job) => job !== undefined),
        ({ actor }) => this.#remotes.get(actor.index)!.pool,
        (pool, share) => pool.complete(share, trace),
      );
      this.#isInRound = false;
      return jobs.map((job, index) => {
        if (!job) return this.#takeLocally(nowMicros, requests[index]!, trace);
        job.actor.commit(job.turn, job.done!.implementation, job.done!.checkpoint);
        return job.done!.output;
      });
    } finally {
      probe?.end();
    }
  }

  async settle(): Promise<void> {
    await Promise.all([...this.#pools.values()].map((pool) => pool.inspect(!this.#isInRound)));
  }

  status(actor: number): ActorStatus {
    return this.#remotes.get(actor)?.actor.status ?? this.#local.status(actor);
  }

  inspect(actor: number): ReturnType<Link['inspect']> {
    return this.#local.inspect(actor);
  }

  crash(index: number): void {
    const { actor, pool } = this.#remotes.get(index) ?? {};
    actor?.forget();
    pool?.forget(actor!);
    this.#local.crash(index);
  }

  persist(): (SavedActor | null)[] {
    return this.#local
      .persist()
      .map((saved, index) => saved ?? this.#remotes.get(index)?.actor.persist() ?? null);
  }

  restore(saved: readonly (SavedActor | null)[]): void {
    this.#local.restore(saved.map((each, index) => (this.#remotes.has(index) ? null : each)));
    for (const [index, { actor }] of this.#remotes) if (saved[index]) actor.restore(saved[index]);
  }

  async close(): Promise<void> {
    await Promise.all([...this.#pools.values()].map((pool) => pool.close()));
  }

  #takeLocally(nowMicros: number, request: TurnRequest, trace: readonly TraceHeader[]): TurnOutput {
    const probe = this.#telemetry?.beginTurn(
      this.#specs[request.actor]!.name,
      nowMicros,
      request.mail.length,
      trace,
    );
    try {
      return this.#local.takeTurns(nowMicros, [request])[0]!;
    } finally {
      probe?.end();
    }
  }
}

async function transportOf(via: Via): Promise<Transport> {
  checkViaIsSafe(via);
  return via.transport === 'nats'
    ? (await import('./nats/transport.ts')).openNats(via)
    : (await import('./grpc/transport.ts')).openGrpc(via);
}
