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

/** The parts of a run that faults act on. */
export interface FaultTarget {
  readonly nowMicros: number;
  readonly actors: readonly string[];
  readonly reliableActors: ReadonlySet<string>;
  plantTargets(type: string): readonly string[];
  strikePlant(fault: PlantFault): boolean | void;
  /** Crashes an actor: it forgets everything, and its timers and its mail are lost. */
  crash(actor: string): void;
  pass(letter: Letter, passage?: Passage): void;
  /** Called for every message that the network is given, with the fault that strikes it if any. */
  readonly onTransmission?: ((letter: Letter, fault: MessageFault | undefined) => void) | undefined;
}

export interface DisturbancesState {
  readonly injector: InjectorState;
  readonly communicator: CommunicatorState;
  /** The restart time in microseconds of each actor that is down, by actor name. */
  readonly restarts: Map<string, number>;
}

export class Disturbances {
  readonly injector: Injector;
  readonly #target: FaultTarget;
  readonly #communicator: Communicator;
  readonly #restarts: Map<string, number>;

  constructor(
    target: FaultTarget,
    rules: readonly FaultRule[],
    streams: RandomStreams,
    from?: DisturbancesState,
  ) {
    const injector = (this.injector = new Injector(streams));
    injector.strikes = from?.injector.strikes ?? 0;
    for (const rule of rules) injector.add(rule, target.nowMicros, from?.injector.armed);

    const state = from?.communicator ?? createCommunicatorState();
    const { reliableActors } = target;
    this.#target = target;
    this.#restarts = from?.restarts ?? new Map<string, number>();
    this.#communicator = new Communicator(state, {
      get nowMicros(): number {
        return target.nowMicros;
      },
      // Where no message can be lost, acknowledgements would only cost time.
      isReliable: (sender, recipient) =>
        (injector.touchesMessages || state.connections.size > 0) &&
        (reliableActors.has(sender) || reliableActors.has(recipient)),
      isDown: (actor) => this.#restarts.has(actor),
      faultFor(letter) {
        const fault = injector.faultFor(letter, target.nowMicros);
        target.onTransmission?.(letter, fault);
        return fault;
      },
      pass: (letter, passage) => target.pass(letter, passage),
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

  /** Handles one fault, restart, packet or timeout that is due. Returns false if none was. */
  step(): boolean {
    const { nowMicros } = this.#target;
    if (this.injector.strikeDue(nowMicros, this.#targetsOf, this.#strike)) return true;
    for (const [actor, micros] of this.#restarts) {
      if (micros > nowMicros) continue;
      this.#restarts.delete(actor);
      this.#target.pass(restartOf(actor));
      return true;
    }
    return this.#communicator.step();
  }

  crash(actor: string, forMicros: number): void {
    const untilMicros = this.#target.nowMicros + forMicros;
    this.#restarts.set(actor, Math.max(this.#restarts.get(actor) ?? 0, untilMicros));
    this.#communicator.disconnect(actor);
    this.#target.crash(actor);
  }

  readonly #targetsOf = (type: string): readonly string[] =>
    type === CRASH ? this.#target.actors : this.#target.plantTargets(type);

  readonly #strike = (fault: PlantFault): boolean | void => {
    this.#target.pass({ channel: 'fault', sender: '', recipient: fault.target, message: fault });
    return fault.type === CRASH
      ? this.crash(fault.target, fault.forMicros)
      : this.#target.strikePlant(fault);
  };
}
