/**
 * The TaskCommunicator over a network that fails.
 *
 * Messages to and from a `reliable` controller carry an id, counted for each sender and recipient.
 * The recipient acknowledges them, ignores an id that it has had, and holds one that comes ahead of
 * its turn. The sender sends again what is not acknowledged in time. Acknowledgements and retries
 * cross the same network. A crash ends an actor's connections, with all that was under way on them.
 */
import {
  createCalendar,
  peek,
  schedule,
  takeDue,
  type Calendar,
} from '../../../plant/kernel/calendar.ts';
import { MINUTE, SECOND } from '../../../proto/time.ts';
import type { Letter, Passage } from '../envelope.ts';
import type { MessageFault } from './injector.ts';
import {
  createNetworkState,
  FaultyNetwork,
  routeOf,
  type NetworkState,
  type Packet,
} from './network.ts';

/** The retry timeout starts at the first value and doubles with each retry, up to the second. */
const [FIRST_TIMEOUT_MICROS, MAX_TIMEOUT_MICROS] = [SECOND, MINUTE];

/** The sender's and the recipient's state for reliable messages in one direction. */
interface Connection {
  readonly serial: number;
  readonly sender: string;
  readonly recipient: string;

  nextId: number;
  readonly unacknowledged: Map<number, Packet>;
  timeoutMicros: number;
  isTiming: boolean;

  expectedId: number;
  readonly early: Map<number, Packet>;
}

export interface CommunicatorState {
  readonly network: NetworkState;
  /** The open connections, keyed by `routeOf(sender, recipient)`. */
  readonly connections: Map<string, Connection>;
  readonly timeouts: Calendar<Connection>;
  nextSerial: number;
}

export interface CommunicatorEnds {
  readonly nowMicros: number;
  /** Whether messages between this sender and recipient are numbered and acknowledged. */
  isReliable(sender: string, recipient: string): boolean;
  isDown(actor: string): boolean;
  faultFor(letter: Letter): MessageFault | undefined;
  /** Journals the letter, and delivers it unless its passage has a `fate`, such as `dropped`. */
  pass(letter: Letter, passage: Passage): void;
}

export function createCommunicatorState(): CommunicatorState {
  return {
    network: createNetworkState(),
    connections: new Map(),
    timeouts: createCalendar(),
    nextSerial: 1,
  };
}

export class Communicator {
  readonly state: CommunicatorState;
  readonly #ends: CommunicatorEnds;
  readonly #network: FaultyNetwork;

  constructor(state: CommunicatorState, ends: CommunicatorEnds) {
    this.state = state;
    this.#ends = ends;
    this.#network = new FaultyNetwork(state.network, {
      faultFor: (letter) => ends.faultFor(letter),
      hinder: (packet, stage, fate) => this.#pass(packet, stage, fate),
      arrive: (packet, stage) => this.#arrive(packet, stage),
    });
  }

  peek(): number {
    return Math.min(this.#network.peek(), peek(this.state.timeouts));
  }

  send(letter: Letter): void {
    const { sender, recipient } = letter;
    if (this.#ends.isDown(recipient) || !this.#ends.isReliable(sender, recipient)) {
      return this.#transmit({ letter, connection: 0, id: 0 }, '');
    }
    const connection = this.#connect(sender, recipient);
    const packet = { letter, connection: connection.serial, id: connection.nextId++ };
    connection.unacknowledged.set(packet.id, packet);
    this.#transmit(packet, '');
    this.#startTimeout(connection);
  }

  /** Handles one packet arrival or one retry timeout. Returns false if neither was due. */
  step(): boolean {
    const { nowMicros } = this.#ends;
    if (this.#network.step(nowMicros)) return true;
    const connection = takeDue(this.state.timeouts, nowMicros);
    if (!connection) return false;

    connection.isTiming = false;
    const overdue = [...connection.unacknowledged.values()];
    if (overdue.length > 0) {
      connection.timeoutMicros = Math.min(2 * connection.timeoutMicros, MAX_TIMEOUT_MICROS);
    }
    for (const packet of overdue) {
      if (connection.unacknowledged.has(packet.id)) this.#transmit(packet, 'retry');
    }
    this.#startTimeout(connection);
    return true;
  }

  disconnect(actor: string): void {
    for (const [route, { sender, recipient, unacknowledged }] of this.state.connections) {
      if (sender !== actor && recipient !== actor) continue;
      unacknowledged.clear();
      this.state.connections.delete(route);
    }
  }

  #connect(sender: string, recipient: string): Connection {
    const route = routeOf(sender, recipient);
    if (!this.state.connections.has(route)) {
      this.state.connections.set(route, {
        serial: this.state.nextSerial++,
        sender,
        recipient,
        nextId: 1,
        unacknowledged: new Map(),
        timeoutMicros: FIRST_TIMEOUT_MICROS,
        isTiming: false,
        expectedId: 1,
        early: new Map(),
      });
    }
    return this.state.connections.get(route)!;
  }

  #startTimeout(connection: Connection): void {
    if (connection.isTiming || connection.unacknowledged.size === 0) return;
    connection.isTiming = true;
    schedule(this.state.timeouts, this.#ends.nowMicros + connection.timeoutMicros, connection);
  }

  #transmit(packet: Packet, stage: Passage['stage']): void {
    if (this.#ends.isDown(packet.letter.recipient)) this.#pass(packet, stage, 'ignored');
    else this.#network.transmit(packet, stage, this.#ends.nowMicros);
  }

  #arrive(packet: Packet, stage: Passage['stage']): void {
    const { channel, sender, recipient } = packet.letter;
    if (this.#ends.isDown(recipient)) return this.#pass(packet, stage, 'ignored');
    if (packet.connection === 0) return this.#pass(packet, stage, '');

    const route = channel === 'ack' ? routeOf(recipient, sender) : routeOf(sender, recipient);
    const connection = this.state.connections.get(route);
    if (connection?.serial !== packet.connection) this.#pass(packet, stage, 'ignored');
    else if (channel === 'ack') this.#takeAck(connection, packet, stage);
    else this.#take(connection, packet, stage);
  }

  #take(connection: Connection, packet: Packet, stage: Passage['stage']): void {
    const { early, sender, recipient, serial } = connection;
    if (packet.id < connection.expectedId || early.has(packet.id)) {
      this.#pass(packet, stage, 'ignored');
    } else if (packet.id > connection.expectedId) {
      early.set(packet.id, packet);
      return this.#pass(packet, stage, 'held');
    } else {
      for (let next: Packet | undefined = packet; next; next = early.get(connection.expectedId)) {
        early.delete(connection.expectedId++);
        this.#pass(next, next === packet ? stage : 'late', '');
      }
    }
    const letter: Letter = {
      channel: 'ack',
      sender: recipient,
      recipient: sender,
      message: { type: 'Ack' },
    };
    this.#transmit({ letter, connection: serial, id: connection.expectedId - 1 }, '');
  }

  /** Handles an acknowledgement. It is cumulative: it covers every id up to its own. */
  #takeAck(connection: Connection, ack: Packet, stage: Passage['stage']): void {
    this.#pass(ack, stage, '');
    for (const id of connection.unacknowledged.keys()) {
      if (id > ack.id) break;
      connection.unacknowledged.delete(id);
      connection.timeoutMicros = FIRST_TIMEOUT_MICROS;
    }
  }

  #pass({ letter, id }: Packet, stage: Passage['stage'], fate: Passage['fate']): void {
    this.#ends.pass(letter, { id, stage, fate });
  }
}
