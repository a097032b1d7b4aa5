/** A network that loses, delays, doubles and reorders messages as the injector says. */
import {
  createCalendar,
  peek,
  schedule,
  takeDue,
  type Calendar,
} from '../../../plant/kernel/calendar.ts';
import type { Letter, Passage } from '../envelope.ts';
import type { MessageFault } from './injector.ts';

export interface Packet {
  readonly letter: Letter;
  /**
   * The serial number of the communicator's connection, in which `id` numbers the packet. Both are
   * 0 on a message that is not acknowledged.
   */
  readonly connection: number;
  readonly id: number;
}

interface Transit {
  readonly packet: Packet;
  readonly stage: Passage['stage'];
  hasArrived: boolean;
}

export interface NetworkState {
  readonly underWay: Calendar<Transit>;
  /** The reordered message that waits for the next message on its route to pass it, by route. */
  readonly overtaken: Map<string, Transit>;
}

export interface NetworkEnds {
  faultFor(letter: Letter): MessageFault | undefined;
  /** Reports that a fault has dropped or delayed the packet. */
  hinder(packet: Packet, stage: Passage['stage'], fate: 'dropped' | 'delayed'): void;
  arrive(packet: Packet, stage: Passage['stage']): void;
}

export function createNetworkState(): NetworkState {
  return { underWay: createCalendar(), overtaken: new Map() };
}

export function routeOf(sender: string, recipient: string): string {
  return `${sender}\0${recipient}`;
}

export class FaultyNetwork {
  readonly state: NetworkState;
  readonly #ends: NetworkEnds;

  constructor(state: NetworkState, ends: NetworkEnds) {
    this.state = state;
    this.#ends = ends;
  }

  peek(): number {
    return peek(this.state.underWay);
  }

  transmit(packet: Packet, stage: Passage['stage'], nowMicros: number): void {
    const { underWay, overtaken } = this.state;
    const { channel, sender, recipient } = packet.letter;
    const route = routeOf(sender, recipient) + (channel === 'ack' ? '\0' : '');
    const passed = overtaken.get(route);
    overtaken.delete(route);

    const fault = this.#ends.faultFor(packet.letter);
    if (fault && fault.type !== 'drop') {
      const again = fault.type === 'duplicate' ? 'duplicate' : 'late';
      const transit: Transit = { packet, stage: again, hasArrived: false };
      schedule(underWay, nowMicros + fault.byMicros, transit);
      if (fault.type === 'reorder') overtaken.set(route, transit);
    }
    if (!fault || fault.type === 'duplicate') this.#ends.arrive(packet, stage);
    else this.#ends.hinder(packet, stage, fault.type === 'drop' ? 'dropped' : 'delayed');
    if (passed) this.#complete(passed);
  }

  /** Completes one delayed or duplicated packet's transit. Returns false if none was due. */
  step(nowMicros: number): boolean {
    const transit = takeDue(this.state.underWay, nowMicros);
    if (transit) this.#complete(transit);
    return transit !== undefined;
  }

  #complete(transit: Transit): void {
    if (transit.hasArrived) return;
    transit.hasArrived = true;
    this.#ends.arrive(transit.packet, transit.stage);
  }
}
