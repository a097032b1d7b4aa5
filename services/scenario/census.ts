/** A twin's census together with its form in bytes. */
import type protobuf from 'protobufjs';
import type { PlantTypes } from '../../plant/kernel/define-plant.ts';
import { messageFormatOf } from '../codec/message-format.ts';
import { decodePlainData, encodePlainData } from '../codec/plain-data.ts';
import type { CensusDefinition } from './live-options.ts';

export interface Census extends CensusDefinition<PlantTypes> {
  encode(this: void, census: object): Buffer;
  decode(this: void, bytes: Uint8Array): object;
}

/** `root` is the twin's parsed `proto`, if it has one. */
export function censusOf(
  definition: CensusDefinition<PlantTypes>,
  root: protobuf.Root | undefined,
): Census {
  const { message } = definition;
  if (message !== undefined) return { ...definition, ...messageFormatOf<object>(root!, message) };
  return {
    ...definition,
    encode: (census) => encodePlainData(census, 'census'),
    decode: (bytes) => decodePlainData(bytes) as object,
  };
}
