/** Checks what a plant has sent against plant.proto and the scenario. */
import type { Refused } from '../../../proto/message.ts';
import type { ControlResponse, PlantMessage } from '../../../proto/twinyard/v1/plant.ts';
import { PLANT, type Letter } from '../../runtime/envelope.ts';
import type { Twin } from '../../runtime/twin.ts';
import { quote } from '../../text/format.ts';
import { PLANT_PROTOCOL_VERSION } from './plant-service.ts';

export function faultOfWelcome({ welcome }: ControlResponse, kind: string): string | undefined {
  if (!welcome) return 'has not begun with a welcome';
  if (welcome.protocolVersion !== PLANT_PROTOCOL_VERSION) {
    return `speaks version ${welcome.protocolVersion} of the protocol, not ${PLANT_PROTOCOL_VERSION}`;
  }
  if (welcome.kind !== kind) return `is of the kind ${quote(welcome.kind)}, not ${quote(kind)}`;
  return welcome.speed > 0 && welcome.speed < Infinity
    ? undefined
    : `gives ${welcome.speed} as its speed`;
}

/** Decodes a plant's message into a letter. Throws if it is malformed or for an unknown actor. */
export function letterOf(
  { actor, observation, refused, reason }: PlantMessage,
  { actors, protocol }: Twin,
): Letter {
  if (!actors.some(({ name }) => name === actor)) {
    throw new Error(`it is for ${quote(actor)}, who is no actor of this scenario`);
  }
  const addresses = { sender: PLANT, recipient: actor };
  // The round trip finds what the encoding allows and the contract does not, such as a missing
  // part.
  if (observation) {
    const message = protocol.observation.roundTrip(protocol.observation.decode(observation));
    return { channel: 'observation', ...addresses, message };
  }
  if (!refused) throw new Error('it is neither an observation nor a refusal');
  const command = protocol.command.roundTrip(protocol.command.decode(refused));
  const message: Refused = { type: 'Refused', command, reason };
  return { channel: 'refusal', ...addresses, message };
}
