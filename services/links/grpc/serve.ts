import { createHash, timingSafeEqual } from 'node:crypto';
import { createSecureContext } from 'node:tls';
import {
  logVerbosity,
  Server,
  ServerCredentials,
  setLogVerbosity,
  status,
  type Metadata,
  type ServerDuplexStream,
} from '@grpc/grpc-js';
import { HealthImplementation } from 'grpc-health-check';
import { EnvironmentError, InputError, messageOf } from '../../errors.ts';
import type { Host, Serving } from '../../host/host.ts';
import { readKeyFile, secretOf, type Endpoint } from '../access.ts';
import { reflection } from './reflection.ts';
import { CHANNEL_OPTIONS, SERVICE, SESSION } from './service.ts';

type Call = ServerDuplexStream<Uint8Array, Uint8Array>;

export async function serveGrpc(endpoint: Endpoint, host: Host): Promise<Serving> {
  // It would log a failure to bind, which is reported below.
  if (!process.env.GRPC_VERBOSITY) setLogVerbosity(logVerbosity.NONE);
  // The pings end the sessions of a run whose machine is gone.
  const server = new Server({
    ...CHANNEL_OPTIONS,
    'grpc.keepalive_time_ms': 60_000,
    'grpc.keepalive_timeout_ms': 600_000,
  });
  const token = secretOf(endpoint);
  server.addService(
    { Session: SESSION },
    { Session: (call: Call) => serveSession(call, host, token) },
  );
  new HealthImplementation({ '': 'SERVING', [SERVICE]: 'SERVING' }).addToServer(server);
  reflection().addToServer(server);

  const [address] = endpoint.addresses as [string];
  const security = securityOf(endpoint);
  const port = await new Promise<number>((resolve, reject) => {
    server.bindAsync(address, security, (error, bound) => {
      if (error) reject(new EnvironmentError(`Cannot listen on ${address}: ${error.message}`));
      else resolve(bound);
    });
  });
  return {
    name: endpoint.name.replace(/\d+$/, String(port)),
    isConnected: true,
    failure: new Promise(() => {}),
    close: () => Promise.resolve(server.forceShutdown()),
  };
}

function securityOf({ isEncrypted, ca, cert, key }: Endpoint): ServerCredentials {
  if (!isEncrypted) return ServerCredentials.createInsecure();
  const pair = { cert_chain: readKeyFile(cert)!, private_key: readKeyFile(key)! };
  try {
    createSecureContext({ cert: pair.cert_chain, key: pair.private_key });
  } catch (error) {
    throw new InputError(`The certificate and its key cannot be used: ${messageOf(error)}`);
  }
  return ServerCredentials.createSsl(readKeyFile(ca) ?? null, [pair], ca !== undefined);
}

function serveSession(call: Call, host: Host, token: string | undefined): void {
  const refuse = (code: status, details: string): void =>
    void call.emit('error', { code, details });
  if (token !== undefined && !bears(call.metadata, token)) {
    return refuse(status.UNAUTHENTICATED, 'the token is missing or wrong. Set TWINYARD_TOKEN.');
  }
  const session = host.openSession();
  let answering: Promise<void> | undefined;
  call.on('data', (request: Uint8Array) => {
    if (answering) {
      return refuse(status.INVALID_ARGUMENT, 'a request came before the last was answered');
    }
    answering = session.answer(request).then((response) => {
      answering = undefined;
      if (response) call.write(response);
      else refuse(status.INVALID_ARGUMENT, 'the request is out of sequence');
    });
  });
  // A client may close its half of the stream with its last request.
  call.on('end', () => void Promise.resolve(answering).then(() => call.end()));
  call.on('close', () => session.close());
}

function bears(metadata: Metadata, token: string): boolean {
  const hash = (text: unknown): Buffer => createHash('sha256').update(String(text)).digest();
  return timingSafeEqual(hash(metadata.get('authorization')[0]), hash(`Bearer ${token}`));
}
