import type { ActorOptions, TurnOutput } from '../../controllers/core/actor.ts';
import type { ControllerTypes } from '../../controllers/core/define-controller.ts';
import { appended, NOTHING } from '../../controllers/core/short-list.ts';
import {
  TurnError,
  type ActorStatus,
  type Link,
  type SavedActor,
  type TurnRequest,
} from './link.ts';
import { LocalActor, type ActorSettings } from './local-actor.ts';

export const STARTING: ActorStatus = { state: '(starting)', waitsFor: undefined };

/** Runs the actors in this thread, and passes them messages as objects. */
export class InProcessLink implements Link {
  readonly #specs: readonly ActorOptions<ControllerTypes>[];
  readonly #settings: ActorSettings;
  /**
   * The actors, in actor order. Each is created on its first turn, so that an error in building its
   * model fails that turn.
   */
  readonly #actors: (LocalActor | undefined)[] = [];

  constructor(specs: readonly ActorOptions<ControllerTypes>[], settings: ActorSettings) {
    this.#specs = specs;
    this.#settings = settings;
  }

  takeTurns(nowMicros: number, requests: readonly TurnRequest[]): readonly TurnOutput[] {
    let outputs: readonly TurnOutput[] = NOTHING;
    for (const { actor: index, mail } of requests) {
      try {
        this.#actors[index] ??= new LocalActor(this.#specs[index]!, this.#settings);
        outputs = appended(outputs, this.#actors[index].takeTurn(nowMicros, mail));
      } catch (error) {
        throw new TurnError(index, error);
      }
    }
    return outputs;
  }

  status(index: number): ActorStatus {
    return this.#actors[index]?.status ?? STARTING;
  }

  inspect(index: number): ReturnType<Link['inspect']> {
    const actor = this.#actors[index]?.actor;
    return actor && { state: actor.state, solver: actor.solver, model: actor.model };
  }

  crash(index: number): void {
    this.#actors[index] = undefined;
  }

  persist(): (SavedActor | null)[] {
    return this.#specs.map((_, index) => {
      const actor = this.#actors[index];
      return actor ? { checkpoint: actor.checkpoint, turns: [] } : null;
    });
  }

  restore(saved: readonly (SavedActor | null)[]): void {
    saved.forEach((each, index) => {
      if (!each) return;
      try {
        const actor = new LocalActor(this.#specs[index]!, this.#settings, each.checkpoint);
        for (const { nowMicros, mail } of each.turns) actor.takeTurn(nowMicros, mail);
        this.#actors[index] = actor;
      } catch (error) {
        throw new TurnError(index, error);
      }
    });
  }
}
