import type { ActorOptions } from '../../controllers/core/actor.ts';
import type {
  ControllerDefinition,
  ControllerTypes,
} from '../../controllers/core/define-controller.ts';
import { createStreams } from '../../plant/kernel/random.ts';
import { toSeconds } from '../../proto/time.ts';
import { copyPlainData } from '../codec/plain-data.ts';
import { StandaloneActor } from '../runtime/standalone-actor.ts';
import type { Duration } from '../scenario/faults.ts';
import { checkedSettings } from '../scenario/role-settings.ts';
import { MessageLog, microsOf } from './message-log.ts';

export interface IsolateOptions {
  /** The actor's name. The default is `controller`. */
  readonly name?: string;
  readonly solver?: string;
  readonly seed?: number;
  /** Values of the controller's `settings`, as a scenario would write them. */
  readonly settings?: Readonly<Record<string, unknown>>;
}

/** Starts a controller with no plant, to hand it observations of your own making. */
export function isolate<T extends ControllerTypes>(
  controller: ControllerDefinition<T>,
  setup: NoInfer<T['setup']>,
  { name = 'controller', solver, seed = 1, ...options }: IsolateOptions = {},
): IsolatedController<T> {
  const settings = checkedSettings(controller.settings, options.settings);
  return new IsolatedController(
    { name, controller, solver, settings, setup: copyPlainData(setup, 'setup') },
    seed,
  );
}

export class IsolatedController<T extends ControllerTypes> extends MessageLog<T['command']> {
  readonly #solo: StandaloneActor<T>;

  /** @internal */
  constructor(options: ActorOptions<T>, seed: number) {
    super();
    this.#solo = new StandaloneActor(options, createStreams(seed, 0), (envelope) =>
      this.envelopes.push(envelope),
    );
    this.#solo.takeTurn([]);
    this.#solo.advanceTo(0);
  }

  get nowSeconds(): number {
    return toSeconds(this.#solo.nowMicros);
  }

  /** The active state of the controller's statechart, such as `running.idle`. */
  get state(): string {
    return this.#solo.actor.state;
  }

  get model(): T['model'] {
    return this.#solo.actor.model;
  }

  /** Delivers these messages to the controller in one turn, and returns the commands it sends. */
  send(...mail: T['message'][]): T['command'][] {
    const { nowMicros: timeMicros, actor } = this.#solo;
    const start = this.envelopes.length;
    for (const message of mail) {
      const channel = message.type === 'Refused' ? 'refusal' : 'observation';
      this.envelopes.push({
        timeMicros,
        round: 0,
        channel,
        sender: 'test',
        recipient: actor.actor,
        message,
        passage: undefined,
      });
    }
    this.#solo.takeTurn(mail);
    this.#solo.advanceTo(timeMicros);
    return this.sent('command', start);
  }

  /** Lets simulated time pass, and returns the commands that the controller's timers lead to. */
  wait(duration: Duration): T['command'][] {
    const start = this.envelopes.length;
    this.#solo.advanceTo(this.#solo.nowMicros + microsOf(duration));
    return this.sent('command', start);
  }

  /** Returns the notes that the controller has sent to other actors so far. */
  notes(): T['note'][] {
    return this.sent('note');
  }
}
