import { Actor, type ActorOptions, type TurnOutput } from '../../controllers/core/actor.ts';
import type { ControllerTypes } from '../../controllers/core/define-controller.ts';
import { createStreams, newStream, uniform, type Stream } from '../../plant/kernel/random.ts';
import type { Message } from '../../proto/message.ts';
import { copyPlainData } from '../codec/plain-data.ts';
import type { ActorStatus, Checkpoint } from './link.ts';
import { isCheckpoint } from './strict.ts';

export interface ActorSettings {
  readonly seed: number;
  readonly replication: number;
  readonly strict?: boolean | undefined;
}

/** An actor in this process, with its random stream. Both runs and hosts hold actors this way. */
export class LocalActor {
  readonly actor: Actor<ControllerTypes>;
  readonly #stream: Stream;
  readonly #strict: boolean;
  #turns = 0;

  constructor(
    options: ActorOptions<ControllerTypes>,
    { seed, replication, strict = false }: ActorSettings,
    from?: Checkpoint | null,
  ) {
    const setup = strict ? copyPlainData(options.setup, 'setup') : options.setup;
    const stream =
      from?.stream ?? newStream(createStreams(seed, replication), options.name, 'controller');
    this.#stream = stream;
    this.#strict = strict;
    this.actor = new Actor({ ...options, setup }, () => uniform(stream), strict);
    if (from) this.actor.restore(from.memory);
  }

  get status(): ActorStatus {
    const { state } = this.actor;
    try {
      return { state, waitsFor: this.actor.waitsFor };
    } catch (error) {
      // The status is read when a run has failed, so an error here must not hide that failure.
      return { state, waitsFor: `something that it cannot name: ${String(error)}` };
    }
  }

  /** The actor's live state, not a copy. Serialise it before the actor takes another turn. */
  get checkpoint(): Checkpoint {
    return { memory: this.actor.persist(), stream: this.#stream };
  }

  takeTurn(nowMicros: number, mail: readonly Message[]): TurnOutput {
    const { actor } = this;
    const output = actor.takeTurn(nowMicros, mail);
    if (this.#strict && isCheckpoint(++this.#turns)) {
      actor.restore(copyPlainData(actor.persist(), actor.actor));
    }
    return output;
  }
}
