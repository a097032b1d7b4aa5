/** Questions to the server. */
import { useEffect, useRef, useState } from 'preact/hooks';

const GONE =
  'The server does not answer. If `twinyard ui` has been stopped, start it again and reload.';

export type Parameters = Readonly<Record<string, string | number | readonly string[] | undefined>>;

export interface Answer<Value> {
  /** The last value received. While a new request is pending, it is still the earlier value. */
  readonly value?: Value | undefined;
  readonly error?: string | undefined;
  readonly isStale: boolean;
}

export function ask<Value>(name: string, parameters: Parameters): Promise<Value> {
  return request(urlOf(name, parameters));
}

export function tell<Value>(name: string, body: object = {}): Promise<Value> {
  const headers = { 'content-type': 'application/json' };
  return request(`/api/${name}`, { method: 'POST', headers, body: JSON.stringify(body) });
}

/**
 * Fetches from the server whenever the parameters change, but one request at a time, so that a drag
 * of the slider skips what the server had no time for. Without parameters, it fetches nothing.
 */
export function useAnswer<Value>(name: string, parameters: Parameters | undefined): Answer<Value> {
  const url = parameters && urlOf(name, parameters);
  const [last, setLast] = useState<{ url?: string; value?: Value | undefined; error?: string }>({});
  const isAsking = useRef(false);
  useEffect(() => {
    if (!url || url === last.url || isAsking.current) return;
    isAsking.current = true;
    void request<Value>(url)
      .then(
        (value) => ({ url, value }),
        (error: Error) => ({ url, value: last.value, error: error.message }),
      )
      .then((next) => {
        isAsking.current = false;
        setLast(next);
      });
  }, [url, last]);
  return { value: last.value, error: last.error, isStale: url !== last.url };
}

function urlOf(name: string, parameters: Parameters): string {
  const pairs = Object.entries(parameters).flatMap(([key, values]) =>
    [values ?? []].flat().map((value) => [key, String(value)]),
  );
  return `/api/${name}?${new URLSearchParams(pairs)}`;
}

async function request<Value>(url: string, options?: RequestInit): Promise<Value> {
  const response = await fetch(url, options).catch(() => Promise.reject(new Error(GONE)));
  const { value, error } = (await response.json()) as { value: Value; error?: string };
  if (error !== undefined) throw new Error(error);
  return value;
}
