/** The scenario's key `plant.endpoint`. */
import { InputError } from '../errors.ts';
import { checkIsSafe } from '../links/access.ts';
import type { Scenario } from '../scenario/load-scenario.ts';
import { viaOf, type Via } from '../scenario/via.ts';

const ENDPOINT = ['plant', 'endpoint'];

export function endpointIn({ document, endpoint: keys }: Scenario): Via | undefined {
  const endpoint = keys && viaOf(document, ENDPOINT, keys, ['grpc', 'opcua']);
  if (!endpoint) return undefined;
  if (endpoint.transport === 'grpc' && endpoint.addresses.length > 1) {
    throw new InputError(document.problem(ENDPOINT, 'takes one gRPC address.'));
  }
  checkIsSafe(endpoint, 'set plant.endpoint.insecure: true');
  return endpoint;
}

export function checkHasMachines({ kindName, document }: Scenario): void {
  if (kindName === 'factory') return;
  const cause = `opc.tcp:// is for the machines of a factory. A ${kindName} takes grpc://.`;
  throw new InputError(document.problem(ENDPOINT, cause));
}
