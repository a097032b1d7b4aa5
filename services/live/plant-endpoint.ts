/** The scenario's key `plant.endpoint`. */
import { checkIsSafe, type Via } from '../access/endpoint.ts';
import type { Scenario } from '../scenario/scenario.ts';
import { viaOf } from '../scenario/via.ts';
import { InputError } from '../text/errors.ts';

export const ENDPOINT = ['plant', 'endpoint'];

export function endpointIn({ document, endpoint: keys }: Scenario): Via | undefined {
  const endpoint = keys && viaOf(document, ENDPOINT, keys, ['grpc', 'opcua']);
  if (!endpoint) return undefined;
  if (endpoint.transport === 'grpc' && endpoint.addresses.length > 1) {
    throw new InputError(document.problem(ENDPOINT, 'takes one gRPC address.'));
  }
  checkIsSafe(endpoint, 'set plant.endpoint.insecure: true');
  return endpoint;
}
