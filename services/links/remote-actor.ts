import type { Message } from '../../proto/message.ts';
import type { Start, Turn } from '../../proto/twinyard/v1/controller.ts';
import { toJson } from '../codec/json-codec.ts';
import type { Protocol } from '../codec/protocol.ts';
import { STARTING } from '../runtime/in-process.ts';
import type { ActorStatus, SavedActor } from '../runtime/link.ts';
import type { ActorSettings } from '../runtime/local-actor.ts';
import type { ActorSpec } from '../runtime/twin.ts';
import { messageOf } from '../system/environment-error.ts';
import { InputError } from '../text/errors.ts';
import { BUNDLED } from './transport.ts';
import {
  decodeCheckpoint,
  decodeMail,
  encodeCheckpoint,
  encodeMail,
  IMPLEMENTATION,
  NO_BYTES,
} from './wire.ts';

/** A checkpoint is asked for after this many turns, or more where checkpoints are large. */
const MIN_HISTORY_TURNS = 1000;
const CHECKPOINT_BYTES_PER_TURN = 50;

export interface RemoteSettings extends ActorSettings {
  readonly kind: string;
  readonly protocol: Protocol;
}

/** What a run keeps of an actor on a host: enough to rebuild it on any other host. */
export class RemoteActor {
  /** The actor's index in actor order. */
  readonly index: number;
  readonly name: string;
  /** What a host must offer to run the actor. `key` is its module's hash, or `BUNDLED`. */
  readonly offer: { readonly key: string; readonly name: string };
  status: ActorStatus = STARTING;
  readonly #protocol: Protocol;
  readonly #start: Omit<Start, 'wasOn' | 'checkpoint' | 'history'>;
  /** The name of the program that has taken the actor's turns. Empty before the first turn. */
  #wasOn = '';
  #checkpoint = NO_BYTES;
  /** The turns since the checkpoint, whose outputs have applied. */
  #history: Turn[] = [];

  constructor(
    index: number,
    spec: ActorSpec,
    { kind, protocol, seed, replication, strict = false }: RemoteSettings,
  ) {
    const { name, role, solver = '', modules = [], settings = {} } = spec;
    const module = modules.at(-1);
    this.index = index;
    this.name = name;
    this.offer = module ? { key: module.sha256, name: module.name } : { key: BUNDLED, name: role };
    this.#protocol = protocol;
    this.#start = {
      actor: name,
      kind,
      role,
      solver,
      modules,
      setupJson: setupJsonOf(spec),
      settingsJson: Object.keys(settings).length > 0 ? JSON.stringify(settings) : '',
      seed,
      replication,
      strict,
    };
  }

  get start(): Start {
    return {
      ...this.#start,
      wasOn: this.#wasOn,
      checkpoint: this.#checkpoint,
      history: this.#history,
    };
  }

  turnOf(nowMicros: number, mail: readonly Message[]): Turn {
    const every = Math.max(
      MIN_HISTORY_TURNS,
      Math.ceil(this.#checkpoint.length / CHECKPOINT_BYTES_PER_TURN),
    );
    const save = (this.#history.length + 1) % every === 0;
    return {
      actor: this.name,
      nowMicros,
      mail: mail.map((message) => encodeMail(this.#protocol, message)),
      save,
    };
  }

  /** Records a turn that a host has taken. Call it only once the whole round has been answered. */
  commit(turn: Turn, implementation: string, checkpoint: Uint8Array): void {
    if (this.status === STARTING) {
      this.status = { state: `in ${implementation}`, waitsFor: undefined };
    }
    this.#wasOn = implementation;
    this.#history.push(turn);
    this.keep(checkpoint);
  }

  /** Replaces the history with a checkpoint of the actor as it is now. Empty bytes are ignored. */
  keep(checkpoint: Uint8Array): void {
    if (checkpoint.length > 0) [this.#checkpoint, this.#history] = [checkpoint, []];
  }

  forget(): void {
    [this.#wasOn, this.#checkpoint, this.#history, this.status] = ['', NO_BYTES, [], STARTING];
  }

  persist(): SavedActor | null {
    if (this.#wasOn === '') return null;
    const turns = this.#history.map(({ nowMicros, mail }) => {
      return { nowMicros, mail: mail.map((each) => decodeMail(this.#protocol, each)) };
    });
    if (this.#wasOn !== IMPLEMENTATION) {
      const base64 = Buffer.from(this.#checkpoint).toString('base64');
      return { foreign: { implementation: this.#wasOn, base64 }, checkpoint: null, turns };
    }
    return {
      checkpoint: this.#checkpoint.length > 0 ? decodeCheckpoint(this.#checkpoint) : null,
      turns,
    };
  }

  restore({ checkpoint, foreign, turns }: SavedActor): void {
    this.#wasOn = foreign?.implementation ?? IMPLEMENTATION;
    this.#checkpoint = checkpoint
      ? encodeCheckpoint(checkpoint)
      : Buffer.from(foreign?.base64 ?? '', 'base64');
    this.#history = turns.map(({ nowMicros, mail }) => this.turnOf(nowMicros, mail));
  }
}

function setupJsonOf({ name, setup }: ActorSpec): string {
  try {
    return toJson(setup ?? null, 'setup');
  } catch (error) {
    throw new InputError(`${name} cannot run elsewhere, because its ${messageOf(error)}.`);
  }
}
