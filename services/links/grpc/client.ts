/** What all of Twinyard's gRPC clients have in common. */
import { isIP } from 'node:net';
import { checkServerIdentity } from 'node:tls';
import { Client, credentials, Metadata, status, type ServiceError } from '@grpc/grpc-js';
import { readKeyFile, secretOf } from '../../access/credentials.ts';
import { hostOf, type Endpoint } from '../../access/endpoint.ts';
import { messageOf } from '../../system/environment-error.ts';
import { InputError } from '../../text/errors.ts';
import { CHANNEL_OPTIONS } from './service.ts';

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

/** The status codes for which neither another host nor a later try would do better. */
const FINAL = [
  status.UNAUTHENTICATED,
  status.PERMISSION_DENIED,
  status.UNIMPLEMENTED,
  status.INVALID_ARGUMENT,
  status.UNKNOWN,
];

export function clientOf(address: string, { isEncrypted, ca, key, cert, name }: Endpoint): Client {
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

export function metadataOf(endpoint: Endpoint): Metadata {
  const token = secretOf(endpoint);
  const metadata = new Metadata();
  if (token !== undefined) metadata.set('authorization', `Bearer ${token}`);
  return metadata;
}

export function isFinal({ code }: ServiceError): boolean {
  return FINAL.includes(code);
}

export function causeOf({ code, details }: ServiceError): string {
  return `${status[code]}: ${details.replace(/\.? Resolution note:.*| \(\d{4}-\d\d-\d\dT.*?\)/g, '')}`;
}
