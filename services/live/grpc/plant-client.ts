/** The client's side of plant.proto. */
import {
  status,
  type ClientDuplexStream,
  type Client,
  type Metadata,
  type ServiceError,
} from '@grpc/grpc-js';
import type {
  ControlRequest,
  ControlResponse,
  GetStateResponse,
  Hello,
} from '../../../proto/twinyard/v1/plant.ts';
import type { Via } from '../../access/endpoint.ts';
import type { Draft } from '../../codec/message-format.ts';
import { causeOf, clientOf, isFinal, metadataOf } from '../../links/grpc/client.ts';
import { EnvironmentError } from '../../system/environment-error.ts';
import { formatDuration } from '../../text/format.ts';
import { Unreachable } from '../patience.ts';
import { PLANT_SERVICE } from './plant-service.ts';

export class PlantClient {
  readonly #endpoint: Via;
  readonly #client: Client;
  readonly #metadata: Metadata;

  constructor(endpoint: Via) {
    this.#endpoint = endpoint;
    this.#client = clientOf(endpoint.addresses[0]!, endpoint);
    this.#metadata = metadataOf(endpoint);
  }

  control(hello: Hello): ControlStream {
    const { path, requestSerialize, responseDeserialize } = PLANT_SERVICE.Control;
    const call = this.#client.makeBidiStreamRequest(
      path,
      requestSerialize,
      responseDeserialize,
      this.#metadata,
    );
    call.write({ hello });
    return new ControlStream(call, this.#endpoint);
  }

  getState(inFull: boolean): Promise<GetStateResponse> {
    const { path, requestSerialize, responseDeserialize } = PLANT_SERVICE.GetState;
    const deadline = Date.now() + this.#endpoint.timeoutMillis * (inFull ? 6 : 1);
    return new Promise((resolve, reject) => {
      this.#client.makeUnaryRequest(
        path,
        requestSerialize,
        responseDeserialize,
        { inFull },
        this.#metadata,
        { deadline },
        (error, answer) => (error ? reject(errorOf(error, this.#endpoint)) : resolve(answer!)),
      );
    });
  }

  close(): void {
    this.#client.close();
  }
}

/** One Control stream: commands go to the plant, and its responses come back. */
export class ControlStream {
  readonly #call: ClientDuplexStream<Draft<ControlRequest>, ControlResponse>;
  readonly #responses: AsyncIterator<ControlResponse, undefined>;
  readonly #endpoint: Via;

  constructor(call: ClientDuplexStream<Draft<ControlRequest>, ControlResponse>, endpoint: Via) {
    this.#call = call.on('error', () => {});
    this.#responses = call[Symbol.asyncIterator]() as AsyncIterator<ControlResponse, undefined>;
    this.#endpoint = endpoint;
  }

  /**
   * Returns the plant's next response. Throws `Unreachable` if the stream breaks, ends or stays
   * silent past the timeout, and a plain `EnvironmentError` if the plant's error is final.
   */
  async next(): Promise<ControlResponse> {
    const { timeoutMillis } = this.#endpoint;
    let isOverdue = false;
    const timer = setTimeout(() => {
      isOverdue = true;
      this.cancel();
    }, timeoutMillis);
    try {
      const { value } = await this.#responses.next();
      if (value) return value;
    } catch (error) {
      if (!isOverdue) throw errorOf(error as ServiceError, this.#endpoint);
    } finally {
      clearTimeout(timer);
    }
    const silence = `it has been silent for ${formatDuration(timeoutMillis / 1000)}`;
    throw new Unreachable(isOverdue ? silence : 'it has ended the stream');
  }

  send(commands: ControlRequest['commands']): void {
    this.#call.write({ commands });
  }

  /**
   * Ends the stream, telling the plant that the client is done, and waits up to a second for it.
   */
  async finish(): Promise<void> {
    const ended = new Promise((resolve) => {
      this.#call.once('status', resolve);
      setTimeout(resolve, 1000).unref();
    });
    this.#call.end();
    const drain = async (): Promise<void> => {
      while (!(await this.#responses.next()).done);
    };
    await Promise.race([ended, drain().catch(() => {})]);
    this.cancel();
  }

  cancel(): void {
    this.#call.cancel();
  }
}

/**
 * Turns a gRPC error into `Unreachable` if a retry may help. That includes being turned away, since
 * a run that was killed holds its plant until the plant notices.
 */
function errorOf(error: ServiceError, { name }: Via): Error {
  const isGarbled = error.code === status.INTERNAL && /parsing/.test(error.details);
  return isFinal(error) || isGarbled
    ? new EnvironmentError(`The plant at ${name} answers ${causeOf(error)}`)
    : new Unreachable(causeOf(error));
}
