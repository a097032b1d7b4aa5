import type { MethodDefinition } from '@grpc/grpc-js';
import { MAX_MESSAGE_BYTES } from '../wire.ts';

export const SERVICE = 'twinyard.v1.ControllerService';

const asItIs = (bytes: Uint8Array): Buffer =>
  Buffer.from(bytes.buffer, bytes.byteOffset, bytes.length);

/** The bytes pass through, as both links encode and check them in the same place. */
export const SESSION: MethodDefinition<Uint8Array, Uint8Array> = {
  path: `/${SERVICE}/Session`,
  requestStream: true,
  responseStream: true,
  requestSerialize: asItIs,
  requestDeserialize: asItIs,
  responseSerialize: asItIs,
  responseDeserialize: asItIs,
};

export const CHANNEL_OPTIONS = {
  'grpc.max_receive_message_length': MAX_MESSAGE_BYTES,
  'grpc.max_send_message_length': MAX_MESSAGE_BYTES,
  'grpc-node.max_session_memory': (2 * MAX_MESSAGE_BYTES) / 2 ** 20,
  'grpc.enable_channelz': 0,
};
