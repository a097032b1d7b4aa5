import type { MethodDefinition } from '@grpc/grpc-js';
import { messageFormatOf, type Draft } from '../../codec/message-format.ts';
import { loadProtoFile } from '../../codec/protocol.ts';
import { MAX_MESSAGE_BYTES } from '../wire.ts';

export const SERVICE = 'twinyard.v1.ControllerService';

const asItIs = (bytes: Uint8Array): Buffer =>
  Buffer.from(bytes.buffer, bytes.byteOffset, bytes.length);

/**
 * The `Session` method. It passes bytes through unparsed, because the NATS and gRPC links encode
 * and check them in the same place.
 */
export const SESSION: MethodDefinition<Uint8Array, Uint8Array> = {
  path: `/${SERVICE}/Session`,
  requestStream: true,
  responseStream: true,
  requestSerialize: asItIs,
  requestDeserialize: asItIs,
  responseSerialize: asItIs,
  responseDeserialize: asItIs,
};

/** A gRPC method whose sender may leave fields out, and whose receiver gets them all filled in. */
export type GrpcMethod<Request, Response> = Omit<
  MethodDefinition<Request, Response>,
  `${string}Serialize`
> & {
  readonly requestSerialize: (request: Draft<Request>) => Buffer;
  readonly responseSerialize: (response: Draft<Response>) => Buffer;
};

/** Loads a service from a .proto file, and returns a function that looks up its methods by name. */
export function methodsIn(
  file: string,
  service: string,
): <Request, Response>(name: string) => GrpcMethod<Request, Response> {
  const root = loadProtoFile(file);
  return <Request, Response>(name: string): GrpcMethod<Request, Response> => {
    const method = root.lookupService(service).methods[name]!;
    const request = messageFormatOf<Request>(root, method.requestType);
    const response = messageFormatOf<Response>(root, method.responseType);
    return {
      path: `/twinyard.v1.${service}/${name}`,
      requestStream: method.requestStream === true,
      responseStream: method.responseStream === true,
      requestSerialize: request.encode,
      requestDeserialize: request.decode,
      responseSerialize: response.encode,
      responseDeserialize: response.decode,
    };
  };
}

export const CHANNEL_OPTIONS = {
  'grpc.max_receive_message_length': MAX_MESSAGE_BYTES,
  'grpc.max_send_message_length': MAX_MESSAGE_BYTES,
  'grpc-node.max_session_memory': (2 * MAX_MESSAGE_BYTES) / 2 ** 20,
  'grpc.enable_channelz': 0,
};
