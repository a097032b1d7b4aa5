/** Posts messages to an MES. */
import { once } from 'node:events';
import { request as plainRequest, type IncomingMessage } from 'node:http';
import { request as secureRequest } from 'node:https';
import { readKeyFile, secretOf } from '../../access/credentials.ts';
import type { Via } from '../../access/endpoint.ts';
import { MAX_MESSAGE_BYTES } from './message.ts';
import { readBody } from './read-body.ts';

const [FIRST_PAUSE_MILLIS, MAX_PAUSE_MILLIS] = [250, 30_000];
const MAX_RETRY_AFTER_MILLIS = 86_400_000;

export interface HttpReply {
  readonly status: number;
  readonly body: Buffer;
  readonly contentType: string | undefined;
  /** The wait that the `Retry-After` header asks for, or 0 if there is none. */
  readonly retryMillis: number;
}

/**
 * Returns a function that posts XML to the endpoint, and rejects if no whole answer comes in time.
 * It follows no redirect, as that could send the token anywhere.
 */
export function posterFor(endpoint: Via): (xml: string, signal: AbortSignal) => Promise<HttpReply> {
  const [ca, cert, key] = [endpoint.ca, endpoint.cert, endpoint.key].map(readKeyFile);
  const [user, secret] = [endpoint.user, secretOf(endpoint)];
  const authorization = user
    ? `Basic ${Buffer.from(`${user}:${secret}`).toString('base64')}`
    : `Bearer ${secret}`;
  const headers = {
    'content-type': 'application/xml; charset=utf-8',
    ...(secret && { authorization }),
  };
  const send = endpoint.isEncrypted ? secureRequest : plainRequest;

  return async (xml, signal) => {
    const request = send(endpoint.urls[0]!, { method: 'POST', headers, ca, cert, key, signal });
    const timer = setTimeout(
      () => request.destroy(new Error('it has not answered in time')),
      endpoint.timeoutMillis,
    );
    try {
      const [response] = (await once(request.on('error', () => {}).end(xml), 'response')) as [
        IncomingMessage,
      ];
      const body = await readBody(response);
      if (!body) response.destroy();
      if (!body) throw new Error(`its answer has over ${MAX_MESSAGE_BYTES / 2 ** 20} MB`);
      const { 'content-type': contentType, 'retry-after': retryAfter = '' } = response.headers;
      return { status: response.statusCode!, body, contentType, retryMillis: millisOf(retryAfter) };
    } finally {
      clearTimeout(timer);
    }
  };
}

/**
 * Returns the wait before a retry, which doubles with each failure in a row, up to a limit. Random
 * jitter keeps many twins from retrying at once.
 */
export function backoffMillis(failures: number): number {
  const millis = Math.min(FIRST_PAUSE_MILLIS * 2 ** (failures - 1), MAX_PAUSE_MILLIS);
  return millis * (0.75 + Math.random() / 4);
}

/** Parses a `Retry-After` header, in seconds or as a date, into a wait. Returns 0 if it cannot. */
function millisOf(retryAfter: string): number {
  const millis = /^\d+$/.test(retryAfter)
    ? 1000 * Number(retryAfter)
    : Date.parse(retryAfter) - Date.now();
  return millis > 0 ? Math.min(millis, MAX_RETRY_AFTER_MILLIS) : 0;
}
