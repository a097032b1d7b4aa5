/** All that a run's faults do: to the plant, to its actors, and to the messages between them. */
import type { PlantFault } from '../../../plant/kernel/define-plant.ts';
import type { RandomStreams } from '../../../plant/kernel/random.ts';
import { restartOf, type Letter, type Passage } from '../envelope.ts';
import { Communicator, createCommunicatorState, type CommunicatorState } from './communicator.ts';
import {
  CRASH,
  Injector,
  type FaultRule,
  type InjectorState,
  type MessageFault,
} from './injector.ts';

/** What faults need of a run. */
export interface FaultTarget {
  readonly nowMicros: number;
  readonly actors: readonly string[];
  readonly reliableActors: ReadonlySet<string>;
  plantTargets(type: string): readonly string[];
  strikePlant(fault: PlantFault): boolean | void;
  /** The actor forgets everything, and its timers and its mail are lost. */
  crash(actor: string): void;
  pass(letter: Letter, passage?: Passage): void;
  /** Hears of every message that the network is given, and of the fault that strikes it if any. */
  readonly onTransmission?: ((letter: Letter, fault: MessageFault | undefined) => void) | undefined;
}

export interface DisturbancesState {
  readonly injector: InjectorState;
  readonly communicator: CommunicatorState;
  /** By actor that is down: when it restarts. */
  readonly restarts: Map<string, number>;
}

export class Disturbances {
  readonly injector: Injector;
  readonly #victim: FaultTarget;
  readonly #communicator: Communicator;
  readonly #restarts: Map<string, number>;

  constructor(
    victim: FaultTarget,
    rules: readonly FaultRule[],
    streams: RandomStreams,
    from?: DisturbancesState,
  ) {
    const injector = (this.injector = new Injector(streams));
    injector.strikes = from?.injector.strikes ?? 0;
    for (const rule of rules) injector.add(rule, victim.nowMicros, from?.injector.armed);

    const state = from?.communicator ?? createCommunicatorState();
    const { reliableActors } = victim;
    this.#victim = victim;
    this.#restarts = from?.restarts ?? new Map<string, number>();
    this.#communicator = new Communicator(state, {
      get nowMicros(): number {
        return victim.nowMicros;
      },
      // Where no message can be lost, acknowledgements would only cost time.
      isReliable: (sender, recipient) =>
        (injector.touchesMessages || state.connections.size > 0) &&
        (reliableActors.has(sender) || reliableActors.has(recipient)),
      isDown: (actor) => this.#restarts.has(actor),
      faultFor(letter) {
        const fault = injector.faultFor(letter, victim.nowMicros);
        victim.onTransmission?.(letter, fault);
        return fault;
      },
      pass: (letter, passage) => victim.pass(letter, passage),
    });
  }

  persist(): DisturbancesState {
    return {
      injector: this.injector.persist(),
      communicator: this.#communicator.state,
      restarts: this.#restarts,
    };
  }

  peek(): number {
    return Math.min(
      this.injector.nextMicros,
      this.#communicator.peek(),
      ...this.#restarts.values(),
    );
  }

  send(letter: Letter): void {
    this.#communicator.send(letter);
  }

  /** Does one thing that is due, and says whether there was one. */
  step(): boolean {
    const { nowMicros } = this.#victim;
    if (this.injector.strikeDue(nowMicros, this.#targetsOf, this.#strike)) return true;
    for (const [actor, micros] of this.#restarts) {
      if (micros > nowMicros) continue;
      this.#restarts.delete(actor);
      this.#victim.pass(restartOf(actor));
      return true;
    }
    return this.#communicator.step();
  }

  crash(actor: string, forMicros: number): void {
    const untilMicros = this.#victim.nowMicros + forMicros;
    this.#restarts.set(actor, Math.max(this.#restarts.get(actor) ?? 0, untilMicros));
    this.#communicator.disconnect(actor);
    this.#victim.crash(actor);
  }

  readonly #targetsOf = (type: string): readonly string[] =>
    type === CRASH ? this.#victim.actors : this.#victim.plantTargets(type);

  readonly #strike = (fault: PlantFault): boolean | void => {
    this.#victim.pass({ channel: 'fault', sender: '', recipient: fault.target, message: fault });
    return fault.type === CRASH
      ? this.crash(fault.target, fault.forMicros)
      : this.#victim.strikePlant(fault);
  };
}
