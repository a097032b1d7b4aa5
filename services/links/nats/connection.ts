import { checkServerIdentity, type PeerCertificate } from 'node:tls';
import {
  connect,
  credsAuthenticator,
  PermissionViolationError,
  type NatsConnection,
} from '@nats-io/transport-node';
import { readKeyFile, secretOf } from '../../access/credentials.ts';
import { hostOf, type Endpoint } from '../../access/endpoint.ts';
import { EnvironmentError, messageOf } from '../../system/environment-error.ts';

/**
 * The subject on which runs ask for a host with this offer. Hosts answer in one queue group, so
 * that the broker spreads the actors among them.
 */
export const offerSubject = (key: string): string => `twinyard.offer.${key}`;
export const HOSTS_QUEUE = 'hosts';
export const sessionSubject = (host: string, session: string): string =>
  `twinyard.host.${host}.${session}`;

export interface ConnectionWatcher {
  /** Called when the connection to the broker is lost, and when it is back. */
  onChange(isConnected: boolean): void;
  /** Called when the broker's permissions forbid a subject. */
  onDenied(error: EnvironmentError): void;
}

/** Connects to a NATS broker. Once connected, the client reconnects for ever after a loss. */
export async function connectTo(
  endpoint: Endpoint,
  watcher: ConnectionWatcher,
): Promise<NatsConnection> {
  const { addresses, isEncrypted, insecure, user, name } = endpoint;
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
    ...(isEncrypted && { tls: tlsOf(endpoint) }),
    // A broker on loopback may tell of others that are not.
    ignoreClusterUpdates: !isEncrypted && !insecure,
    timeout: 10_000,
    maxReconnectAttempts: -1,
    reconnectTimeWait: 250,
    pingInterval: 10_000,
    noAsyncTraces: true,
  }).catch((error: unknown) => {
    // The error is not kept as a cause, since it may hold the options and their secrets.
    throw new EnvironmentError(`Cannot connect to ${name}: ${messageOf(error)}`);
  });

  void (async (): Promise<void> => {
    for await (const status of connection.status()) {
      const { type } = status;
      if (type === 'disconnect' || type === 'reconnect') watcher.onChange(type === 'reconnect');
      if (type === 'error' && status.error instanceof PermissionViolationError) {
        watcher.onDenied(new EnvironmentError(`${name}: ${status.error.message}`));
      }
    }
  })();
  return connection;
}

function tlsOf({ addresses, ...files }: Endpoint): object {
  const [ca, cert, key] = [files.ca, files.cert, files.key].map((path) =>
    readKeyFile(path)?.toString(),
  );
  return {
    ca,
    cert,
    key,
    // For a broker that is given by its IP address, the client would ask for "localhost".
    checkServerIdentity(name: string, certificate: PeerCertificate): Error | undefined {
      const names = name === 'localhost' ? addresses.map(hostOf) : [name];
      const errors = names.map((each) => checkServerIdentity(each, certificate));
      return errors.includes(undefined) ? undefined : errors[0];
    },
  };
}
