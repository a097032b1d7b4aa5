import type {
  ActorError,
  Inspection,
  SessionRequest,
  SessionResponse,
  Start,
  Turn,
  TurnResult,
} from '../../proto/twinyard/v1/controller.ts';
import type { Draft } from '../codec/message-format.ts';
import { NotPlainData } from '../codec/plain-data.ts';
import type { Protocol } from '../codec/protocol.ts';
import {
  decodeCheckpoint,
  decodeMail,
  encodeCheckpoint,
  encodeOutput,
  IMPLEMENTATION,
  NO_BYTES,
  PROTOCOL_VERSION,
  REQUEST,
  RESPONSE,
} from '../links/wire.ts';
import { STARTING } from '../runtime/in-process.ts';
import { LocalActor } from '../runtime/local-actor.ts';
import { messageOf } from '../system/environment-error.ts';
import { formatNames, quote } from '../text/format.ts';
import { userFrames } from '../text/user-frames.ts';
import type { Host, HostedRole } from './host.ts';

interface HostedActor {
  readonly actor: LocalActor;
  readonly protocol: Protocol;
  readonly strict: boolean;
}

/** An error that a controller threw, as opposed to one that keeps the host from running it. */
class ControllerError extends Error {
  readonly report: ActorError;

  constructor(actor: string, state: string, error: unknown) {
    super();
    this.report = { actor, state, message: messageOf(error), frames: userFrames(error) };
  }
}

/** One run's actors on this host. */
export class RunSession {
  readonly #host: Host;
  readonly #actors = new Map<string, HostedActor>();
  /**
   * The loaded roles, by name. A role's actors share its modules, as they do in the run's process.
   */
  readonly #roles = new Map<string, HostedRole>();
  #sequence = 0;

  constructor(host: Host) {
    this.#host = host;
  }

  /**
   * Handles an encoded request, and returns the encoded response. Returns `undefined` for a request
   * that is out of sequence, so that no turn is ever taken twice or skipped.
   */
  async answer(bytes: Uint8Array): Promise<Uint8Array | undefined> {
    const startedMillis = performance.now();
    let response: Draft<SessionResponse>;
    try {
      const request = REQUEST.decode(bytes);
      if (request.protocolVersion !== PROTOCOL_VERSION) {
        throw new Error(
          `it speaks protocol version ${PROTOCOL_VERSION}, and the run ${request.protocolVersion}`,
        );
      }
      if (request.sequence !== this.#sequence + 1) return undefined;
      this.#sequence++;
      if (request.starts.length > 0) await this.#startAll(request.starts);
      response = {
        results: request.turns.map((turn) => this.#take(turn, request.trace)),
        inspections: request.inspect.map((actor) => this.#inspect(actor)),
      };
    } catch (error) {
      response =
        error instanceof ControllerError ? { error: error.report } : { refusal: messageOf(error) };
    }
    return RESPONSE.encode({
      protocolVersion: PROTOCOL_VERSION,
      sequence: this.#sequence,
      implementation: IMPLEMENTATION,
      busyMicros: Math.round((performance.now() - startedMillis) * 1000),
      ...response,
    });
  }

  close(): void {
    if (this.#actors.size > 0) {
      this.#host.log(`Done with ${formatNames([...this.#actors.keys()])}.`);
    }
    this.#actors.clear();
  }

  async #startAll(starts: readonly Start[]): Promise<void> {
    for (const start of starts) {
      if (start.wasOn !== '' && start.wasOn !== IMPLEMENTATION) {
        throw new Error(`it cannot go on from where ${quote(start.wasOn)} left ${start.actor}`);
      }
      if (!this.#roles.has(start.role)) {
        this.#roles.set(start.role, await this.#host.roleFor(start));
      }
      this.#start(start, this.#roles.get(start.role)!);
    }
    const verb = starts.some(({ wasOn }) => wasOn) ? 'Restored' : 'Started';
    this.#host.log(`${verb} ${formatNames(starts.map(({ actor }) => actor))}.`);
  }

  #start(start: Start, { controller, protocol }: HostedRole): void {
    const { actor: name, solver, strict, history } = start;
    const setup: unknown = JSON.parse(start.setupJson);
    const settings = JSON.parse(start.settingsJson || '{}') as object;
    const checkpoint = start.checkpoint.length > 0 ? decodeCheckpoint(start.checkpoint) : null;
    try {
      const actor = new LocalActor(
        { name, controller, solver, setup, settings },
        start,
        checkpoint,
      );
      for (const { nowMicros, mail } of history) {
        actor.takeTurn(
          nowMicros,
          mail.map((each) => decodeMail(protocol, each)),
        );
      }
      this.#actors.set(name, { actor, protocol, strict });
    } catch (error) {
      throw new ControllerError(name, STARTING.state, error);
    }
  }

  #take({ actor: name, nowMicros, mail, save }: Turn, trace: SessionRequest['trace']): TurnResult {
    const { actor, protocol, strict } = this.#actorNamed(name);
    const messages = mail.map((each) => decodeMail(protocol, each));
    const probe = this.#host.telemetry?.beginTurn(name, nowMicros, mail.length, trace);
    try {
      const result = encodeOutput(protocol, actor.takeTurn(nowMicros, messages), strict);
      return save ? { ...result, checkpoint: saved(actor) } : result;
    } catch (error) {
      throw new ControllerError(name, actor.actor.state, error);
    } finally {
      probe?.end();
    }
  }

  #inspect(name: string): Inspection {
    const { actor } = this.#actorNamed(name);
    const { state, waitsFor = '' } = actor.status;
    return { actor: name, state, waitsFor, checkpoint: saved(actor) };
  }

  #actorNamed(name: string): HostedActor {
    const hosted = this.#actors.get(name);
    if (hosted) return hosted;
    throw new Error(`the actor ${quote(name)} has not been started`);
  }
}

/**
 * Encodes an actor's checkpoint. Returns no bytes if its model cannot be saved, in which case the
 * actor is restored from its history of turns.
 */
function saved(actor: LocalActor): Uint8Array {
  try {
    return encodeCheckpoint(actor.checkpoint);
  } catch (error) {
    if (error instanceof NotPlainData) return NO_BYTES;
    throw error;
  }
}
