import { connect, credsAuthenticator, type NatsConnection } from '@nats-io/transport-node';
import { EnvironmentError, messageOf } from '../../errors.ts';
import { readKeyFile, secretOf, type Endpoint } from '../access.ts';

/** Hosts answer on these in one queue group, so that the broker spreads the actors among them. */
export const offerSubject = (key: string): string => `twinyard.offer.${key}`;
export const HOSTS_QUEUE = 'hosts';
export const sessionSubject = (host: string, session: string): string =>
  `twinyard.host.${host}.${session}`;

/** It reconnects for ever, and calls `onChange` when the connection is lost and when it is back. */
export async function connectTo(
  endpoint: Endpoint,
  onChange: (isConnected: boolean) => void,
): Promise<NatsConnection> {
  const { addresses, isEncrypted, user, name } = endpoint;
  const [ca, cert, key] = [endpoint.ca, endpoint.cert, endpoint.key].map((path) =>
    readKeyFile(path)?.toString(),
  );
  const credentials = readKeyFile(endpoint.credentials);
  const secret = secretOf(endpoint);
  const login = credentials
    ? { authenticator: credsAuthenticator(credentials) }
    : user
      ? { user, pass: secret }
      : { token: secret };

  const connection = await connect({
    servers: [...addresses],
    name: 'twinyard',
    ...login,
    ...(isEncrypted && { tls: { ca, cert, key } }),
    timeout: 10_000,
    maxReconnectAttempts: -1,
    reconnectTimeWait: 250,
    pingInterval: 10_000,
    noAsyncTraces: true,
  }).catch((error: unknown) => {
    // It is not kept as a cause, since it may hold the options.
    throw new EnvironmentError(`Cannot connect to ${name}: ${messageOf(error)}`);
  });

  void (async (): Promise<void> => {
    for await (const { type } of connection.status()) {
      if (type === 'disconnect' || type === 'reconnect') onChange(type === 'reconnect');
    }
  })();
  return connection;
}
