import type { SessionRequest, SessionResponse } from '../../proto/twinyard/v1/controller.ts';
import type { Draft } from '../codec/message-format.ts';
import { EnvironmentError, messageOf } from '../system/environment-error.ts';
import type { RemoteActor } from './remote-actor.ts';
import type { Channel } from './transport.ts';
import { MAX_MESSAGE_BYTES, PROTOCOL_VERSION, REQUEST, RESPONSE } from './wire.ts';

/** A run's end of a session with one host. It accepts only the response to the current request. */
export class HostSession {
  readonly host: string;
  /** The actors that the host has started in this session. */
  readonly started = new Set<RemoteActor>();
  readonly #channel: Channel;
  #sequence = 0;

  constructor(host: string, channel: Channel) {
    this.host = host;
    this.#channel = channel;
  }

  /**
   * Sends a request and returns the checked response. Rejects with `HostLost` if another host might
   * succeed, and otherwise with an `EnvironmentError`.
   */
  async ask(request: Draft<SessionRequest>, timeoutMillis: number): Promise<SessionResponse> {
    const sequence = ++this.#sequence;
    const encoded = REQUEST.encode({ protocolVersion: PROTOCOL_VERSION, sequence, ...request });
    if (encoded.length > MAX_MESSAGE_BYTES) {
      throw new EnvironmentError(
        `A request to host ${this.host} is over the limit of ${MAX_MESSAGE_BYTES / 2 ** 20} MB.`,
      );
    }
    const bytes = await this.#channel.ask(encoded, timeoutMillis);
    const response = this.understand(() => RESPONSE.decode(bytes));

    const { protocolVersion, refusal, error, results } = response;
    if (protocolVersion === 0) throw this.#malformed('it has no protocol version');
    if (protocolVersion !== PROTOCOL_VERSION) {
      throw new EnvironmentError(
        `Host ${this.host} speaks protocol version ${protocolVersion}, and this release ${PROTOCOL_VERSION}.`,
      );
    }
    if (refusal !== '') throw new EnvironmentError(`Host ${this.host} refuses: ${refusal}.`);
    if (response.sequence !== sequence) {
      throw this.#malformed(`it answers request ${response.sequence}, not ${sequence}`);
    }
    if (response.implementation === '') throw this.#malformed('it names no implementation');
    const turns = request.turns?.length ?? 0;
    if (!error && results.length !== turns) {
      throw this.#malformed(`the turns are ${turns} and the results ${results.length}`);
    }
    return response;
  }

  /**
   * Calls `read` to decode part of a response, and reports any error as the host's malformed reply.
   */
  understand<Part>(read: () => Part): Part {
    try {
      return read();
    } catch (error) {
      throw this.#malformed(messageOf(error));
    }
  }

  close(): void {
    this.#channel.close();
  }

  #malformed(cause: string): EnvironmentError {
    return new EnvironmentError(`Host ${this.host} sent a malformed reply: ${cause}.`);
  }
}
