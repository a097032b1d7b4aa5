import { Actor, type ActorOptions, type TurnOutput } from '../../controllers/core/actor.ts';
import type { ControllerTypes } from '../../controllers/core/define-controller.ts';
import { streamOf, uniform, type RandomStreams } from '../../plant/kernel/random.ts';
import { copyPlainData } from '../runtime/plain-data.ts';
import { isCheckpoint } from '../runtime/strict.ts';
import {
  TurnError,
  type ActorStatus,
  type Link,
  type LinkState,
  type TurnRequest,
} from './link.ts';

/** Runs the actors in this thread, and passes them messages as objects. */
export class InProcessLink implements Link {
  readonly #specs: readonly ActorOptions<ControllerTypes>[];
  #streams: RandomStreams;
  readonly #strict: boolean;
  /** Each is made on its first turn, so that an error in building its model fails that turn. */
  readonly #actors: (Actor<ControllerTypes> | undefined)[] = [];
  readonly #turnCounts: number[];

  constructor(
    specs: readonly ActorOptions<ControllerTypes>[],
    streams: RandomStreams,
    strict: boolean,
  ) {
    this.#specs = specs;
    this.#streams = streams;
    this.#strict = strict;
    this.#turnCounts = specs.map(() => 0);
  }

  takeTurns(nowMicros: number, requests: readonly TurnRequest[]): TurnOutput[] {
    return requests.map(({ actor: index, mail }) => {
      try {
        const actor = (this.#actors[index] ??= this.#create(index));
        const output = actor.takeTurn(nowMicros, mail);
        if (this.#strict && isCheckpoint(++this.#turnCounts[index]!)) {
          actor.restore(copyPlainData(actor.persist(), actor.actor));
        }
        return output;
      } catch (error) {
        throw new TurnError(index, error);
      }
    });
  }

  status(index: number): ActorStatus {
    const actor = this.#actors[index];
    const state = actor?.state ?? '(starting)';
    try {
      return { state, waitsFor: actor?.waitsFor };
    } catch (error) {
      // This is asked only of a run that has failed, and must not hide why.
      return { state, waitsFor: `something that it cannot name: ${String(error)}` };
    }
  }

  inspect(index: number): ReturnType<Link['inspect']> {
    const actor = this.#actors[index];
    return actor && { state: actor.state, model: actor.model };
  }

  crash(index: number): void {
    this.#actors[index] = undefined;
  }

  persist(): LinkState {
    const memories = this.#specs.map((_, index) => this.#actors[index]?.persist() ?? null);
    return { memories, streams: this.#streams };
  }

  restore({ memories, streams }: LinkState, keepsOwnSeed: boolean): void {
    if (!keepsOwnSeed) this.#streams = streams;
    memories.forEach((memory, index) => {
      if (memory) (this.#actors[index] = this.#create(index)).restore(memory);
    });
  }

  #create(index: number): Actor<ControllerTypes> {
    const spec = this.#specs[index]!;
    const setup = this.#strict ? copyPlainData(spec.setup, 'setup') : spec.setup;
    const stream = streamOf(this.#streams, spec.name, 'controller');
    return new Actor({ ...spec, setup }, () => uniform(stream), this.#strict);
  }
}
