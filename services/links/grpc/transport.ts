import { status, type Client, type Metadata, type ServiceError } from '@grpc/grpc-js';
import { service as health } from 'grpc-health-check';
import type { Endpoint } from '../../access/endpoint.ts';
import { EnvironmentError } from '../../system/environment-error.ts';
import {
  FIND_MILLIS,
  HostLost,
  PendingRequest,
  type Channel,
  type Transport,
} from '../transport.ts';
import { causeOf, clientOf, isFinal, metadataOf } from './client.ts';
import { SERVICE, SESSION } from './service.ts';

export function openGrpc(endpoint: Endpoint): Transport {
  const clients = new Map(
    endpoint.addresses.map((address) => [address, clientOf(address, endpoint)]),
  );
  const metadata = metadataOf(endpoint);
  let turn = 0;

  return {
    async find() {
      const address = endpoint.addresses[turn++ % clients.size]!;
      await checkHealth(clients.get(address)!, metadata, address);
      return address;
    },
    open: (address) => openChannel(clients.get(address)!, metadata, address),
    close: () => Promise.resolve(clients.forEach((client) => client.close())),
  };
}

/**
 * Resolves if a host is serving. A host need not have the health service: an answer that it lacks
 * one shows that it is alive.
 */
function checkHealth(client: Client, metadata: Metadata, address: string): Promise<void> {
  const { path, requestSerialize, responseDeserialize } = health.Check!;
  const deadline = Date.now() + FIND_MILLIS;
  return new Promise((resolve, reject) => {
    client.makeUnaryRequest(
      path,
      requestSerialize,
      responseDeserialize,
      { service: SERVICE },
      metadata,
      { deadline },
      (error, answer) => {
        if (error?.code === status.UNIMPLEMENTED || error?.code === status.NOT_FOUND) resolve();
        else if (error) reject(errorOf(error, address));
        else if ((answer as { status: string }).status === 'SERVING') resolve();
        else reject(new HostLost(`${address} says that it is not serving`));
      },
    );
  });
}

function openChannel(client: Client, metadata: Metadata, address: string): Channel {
  const { path, requestSerialize, responseDeserialize } = SESSION;
  const call = client.makeBidiStreamRequest(path, requestSerialize, responseDeserialize, metadata);
  const pending = new PendingRequest();
  call.on('data', (response: Uint8Array) => pending.answer(response));
  call.on('error', (error: ServiceError) => pending.fail(errorOf(error, address)));
  call.on('end', () => pending.fail(new HostLost('it has ended the session')));
  return {
    ask: (request, timeoutMillis) => pending.ask(timeoutMillis, () => call.write(request)),
    close: () => call.cancel(),
  };
}

function errorOf(error: ServiceError, address: string): Error {
  return isFinal(error)
    ? new EnvironmentError(`The host at ${address} answers ${causeOf(error)}`)
    : new HostLost(causeOf(error));
}
