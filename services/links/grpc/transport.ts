import { isIP } from 'node:net';
import { checkServerIdentity } from 'node:tls';
import { Client, credentials, Metadata, status, type ServiceError } from '@grpc/grpc-js';
import { service as health } from 'grpc-health-check';
import { EnvironmentError, InputError, messageOf } from '../../errors.ts';
import { hostOf, readKeyFile, secretOf, type Endpoint } from '../access.ts';
import { FIND_MILLIS, HostLost, Question, type Channel, type Transport } from '../transport.ts';
import { CHANNEL_OPTIONS, SERVICE, SESSION } from './service.ts';

const OPTIONS = {
  ...CHANNEL_OPTIONS,
  // A host that comes back is noticed within a second.
  'grpc.initial_reconnect_backoff_ms': 100,
  'grpc.max_reconnect_backoff_ms': 1000,
  'grpc.use_local_subchannel_pool': 1,
  // A retry would have gRPC keep what the stream has sent.
  'grpc.enable_retries': 0,
  // An HTTP proxy is no way to a controller on the local network.
  'grpc.enable_http_proxy': 0,
};

/** No other host and no later try would do better. */
const FINAL = [
  status.UNAUTHENTICATED,
  status.PERMISSION_DENIED,
  status.UNIMPLEMENTED,
  status.INVALID_ARGUMENT,
  status.UNKNOWN,
];

export function openGrpc(endpoint: Endpoint): Transport {
  const clients = new Map(
    endpoint.addresses.map((address) => [address, clientOf(address, endpoint)]),
  );
  const token = secretOf(endpoint);
  const metadata = new Metadata();
  if (token !== undefined) metadata.set('authorization', `Bearer ${token}`);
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

function clientOf(address: string, { isEncrypted, ca, key, cert, name }: Endpoint): Client {
  if (!isEncrypted) return new Client(address, credentials.createInsecure(), OPTIONS);
  const host = hostOf(address);
  const [caBytes, keyBytes, certBytes] = [ca, key, cert].map(readKeyFile);
  try {
    const security = credentials.createSsl(caBytes, keyBytes, certBytes, {
      checkServerIdentity: (_, certificate) => checkServerIdentity(host, certificate),
    });
    // gRPC would send an IP address as the server's name, which TLS does not allow.
    const serverName = isIP(host) !== 0 && { 'grpc.ssl_target_name_override': 'twinyard' };
    return new Client(address, security, { ...OPTIONS, ...serverName });
  } catch (error) {
    throw new InputError(`The certificates for ${name} cannot be used: ${messageOf(error)}`);
  }
}

/** A host need not have the health service. That it says so shows that it is alive. */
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
  const question = new Question();
  call.on('data', (response: Uint8Array) => question.answer(response));
  call.on('error', (error: ServiceError) => question.fail(errorOf(error, address)));
  call.on('end', () => question.fail(new HostLost('it has ended the session')));
  return {
    ask: (request, timeoutMillis) => question.ask(timeoutMillis, () => call.write(request)),
    close: () => call.cancel(),
  };
}

function errorOf({ code, details }: ServiceError, address: string): Error {
  const cause = `${status[code]}: ${details.replace(/\.? Resolution note:.*| \(\d{4}-\d\d-\d\dT.*?\)/g, '')}`;
  return FINAL.includes(code)
    ? new EnvironmentError(`The host at ${address} answers ${cause}`)
    : new HostLost(cause);
}
