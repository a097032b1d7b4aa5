/** A role's `via`: where its actors run, if not in the run's own process. */
import { z } from 'zod';
import { endpointOf, type TransportName, type Via } from '../access/endpoint.ts';
import type { KeyPath } from '../tables/input-document.ts';
import { InputError } from '../text/errors.ts';
import type { ScenarioDocument } from './document.ts';
import { duration, positiveDuration } from './durations.ts';

/** The longest `timeout` or `wait`. It must be under 24 days, the limit of a Node timer. */
const MAX_MICROS = 7 * 86_400e6;
const isBrief = (micros: number): boolean => micros <= MAX_MICROS;
const file = z.string().min(1).optional();

/**
 * Expands one URL, or a list of them, to `{ url }`. Setting a key beneath that short form makes the
 * document move the URLs to `file`, so they are taken from there too.
 */
function expand(value: unknown): unknown {
  if (typeof value !== 'object' || Array.isArray(value)) return { url: value };
  const { file: url, ...keys } = value as Record<string, unknown>;
  return url === undefined ? keys : { url, ...keys };
}

export const viaSchema = z.preprocess(
  expand,
  z.strictObject({
    url: z.preprocess((urls) => (Array.isArray(urls) ? urls.join() : urls), z.string().min(1)),
    timeout: positiveDuration.refine(isBrief, 'must be at most 7 days.').prefault('10s'),
    wait: duration.refine(isBrief, 'must be at most 7 days.').prefault('30s'),
    ca: file,
    cert: file,
    key: file,
    credentials: file,
    insecure: z.boolean().default(false),
  }),
);

export type ViaKeys = z.output<typeof viaSchema>;

export function viaOf(
  document: ScenarioDocument,
  at: KeyPath,
  keys: ViaKeys,
  transports?: readonly TransportName[],
): Via {
  if (document.confinement?.allowsVia === false) {
    throw new InputError(document.problem(at, 'is not followed by workers.'));
  }
  const { url, timeout, wait, insecure } = keys;
  const [ca, cert, key, credentials] = (['ca', 'cert', 'key', 'credentials'] as const).map(
    (name) => keys[name] && document.resolveFile([...at, name], keys[name]),
  );
  try {
    const endpoint = endpointOf(url, { ca, cert, key, credentials, insecure }, transports);
    return { ...endpoint, timeoutMillis: timeout / 1000, waitMillis: wait / 1000 };
  } catch (error) {
    throw error instanceof InputError ? new InputError(document.problem(at, error.message)) : error;
  }
}
