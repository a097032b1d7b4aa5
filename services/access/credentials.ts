/** Tokens and key files: reading our own, and checking what a client gives. */
import { createHash, timingSafeEqual } from 'node:crypto';
import { createSecureContext } from 'node:tls';
import { messageOf } from '../system/environment-error.ts';
import { InputError } from '../text/errors.ts';
import { readInputFile } from '../text/input-file.ts';
import type { Access, Endpoint } from './endpoint.ts';

const MAX_KEY_FILE_BYTES = 2 ** 20;

export function secretOf({
  secret,
  tokenVariable = 'TWINYARD_TOKEN',
}: Pick<Endpoint, 'secret' | 'tokenVariable'>): string | undefined {
  return secret ?? (process.env[tokenVariable]?.trim() || undefined);
}

/**
 * Returns a test of whether a client's token is the endpoint's. If the endpoint has no token, every
 * client passes.
 */
export function tokenCheck(endpoint: Endpoint): (given: unknown) => boolean {
  const token = secretOf(endpoint);
  const hash = (text: unknown): Buffer => createHash('sha256').update(String(text)).digest();
  return (given) =>
    token === undefined || (typeof given === 'string' && timingSafeEqual(hash(given), hash(token)));
}

/**
 * Returns a test of whether an `authorization` header holds the endpoint's token. It accepts
 * `Bearer` and also `Basic`, because many an MES can send the token only as a password.
 */
export function bearerCheck(endpoint: Endpoint): (authorization: unknown) => boolean {
  const isToken = tokenCheck(endpoint);
  return (authorization) => {
    const [, scheme = '', value] = /^(bearer|basic) (.*)/i.exec(String(authorization)) ?? [];
    if (scheme.toLowerCase() !== 'basic') return isToken(value);
    return isToken(Buffer.from(value!, 'base64').toString().replace(/^.*?:/, ''));
  };
}

export function readKeyFile(path: string | undefined): Buffer | undefined {
  return path === undefined ? undefined : readInputFile(path, MAX_KEY_FILE_BYTES);
}

export function readKeyPair(access: Access): { cert: Buffer; key: Buffer } {
  const pair = { cert: readKeyFile(access.cert)!, key: readKeyFile(access.key)! };
  try {
    createSecureContext(pair);
    return pair;
  } catch (error) {
    throw new InputError(`The certificate and its key cannot be used: ${messageOf(error)}`);
  }
}
