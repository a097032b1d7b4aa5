import { Actor, type ActorOptions, type TimerFired } from '../../controllers/core/actor.ts';
import type { ControllerTypes } from '../../controllers/core/define-controller.ts';
import { newStream, uniform, type RandomStreams } from '../../plant/kernel/random.ts';
import type { Message } from '../../proto/message.ts';
import { PLANT, type Envelope, type Letter } from './envelope.ts';
import { Timers } from './timers.ts';

const MAX_ROUNDS = 10_000;

/** One actor with its timers, and no plant. The caller supplies its mail. */
export class StandaloneActor<T extends ControllerTypes> {
  nowMicros = 0;
  actor: Actor<T>;
  readonly #create: () => Actor<T>;
  readonly #onMessage: (envelope: Envelope) => void;
  #timers = new Timers();
  #round = 0;

  /** `onMessage` is called for each timer that fires and each command or note that is sent. */
  constructor(
    options: ActorOptions<T>,
    streams: RandomStreams,
    onMessage: (envelope: Envelope) => void,
  ) {
    this.#create = () => {
      const stream = newStream(streams, options.name, 'controller');
      return new Actor(options, () => uniform(stream));
    };
    this.#onMessage = onMessage;
    this.actor = this.#create();
  }

  crash(): void {
    this.actor = this.#create();
    this.#timers = new Timers();
  }

  /**
   * Moves the clock to `timeMicros`, taking a turn for the timers that fall due on the way. At that
   * instant itself, it stops once `round` rounds have been taken.
   */
  advanceTo(timeMicros: number, round = Infinity): void {
    for (let due; (due = this.#timers.peek()) <= timeMicros;) {
      this.#moveTo(due);
      if (due === timeMicros && this.#round >= round) break;
      this.takeTurn([]);
    }
    this.#moveTo(timeMicros);
    if (round < Infinity) this.#round = round;
  }

  /** Gives the actor one turn with this mail, followed by any timers that are due. */
  takeTurn(mail: readonly Message[]): void {
    const { actor: sender } = this.actor;
    const fired: TimerFired[] = [];
    for (let timer; (timer = this.#timers.takeDue(this.nowMicros));) {
      fired.push({ type: 'TimerFired', serial: timer.serial, name: timer.name });
      this.#pass({ channel: 'timer', sender, recipient: sender, message: fired.at(-1)! });
    }
    if (++this.#round > MAX_ROUNDS && mail.length === 0) {
      throw new Error(`${sender} keeps the clock from moving with timers of no length.`);
    }

    const { commands, notes, timers } = this.actor.takeTurn(this.nowMicros, [...mail, ...fired]);
    for (const message of commands) {
      this.#pass({ channel: 'command', sender, recipient: PLANT, message });
    }
    for (const { to, note } of notes) {
      this.#pass({ channel: 'note', sender, recipient: to, message: note });
    }
    for (const change of timers) this.#timers.change(sender, change, this.nowMicros);
  }

  #moveTo(timeMicros: number): void {
    if (timeMicros > this.nowMicros) this.#round = 0;
    this.nowMicros = timeMicros;
  }

  #pass(letter: Letter): void {
    this.#onMessage({
      ...letter,
      timeMicros: this.nowMicros,
      round: this.#round,
      passage: undefined,
    });
  }
}
