/**
 * Messages for the MES. Each is saved in the same commit as the change that it reports, and is kept
 * until the MES has received it.
 */
import { setTimeout as sleep } from 'node:timers/promises';
import type { Via } from '../../access/endpoint.ts';
import { messageOf } from '../../system/environment-error.ts';
import { formatCount, quote } from '../../text/format.ts';
import type { JobOrderStore } from '../job-order-store.ts';
import { backoffMillis, posterFor, type HttpReply } from './http-client.ts';
import { readMessage, rejectionIn } from './message.ts';
import { SHOWN } from './show-jobs.ts';
import { message } from './write.ts';

/**
 * The HTTP statuses which say that the message itself is wrong, so that a retry is useless. Any
 * other failure may be temporary, or be mended in the scenario.
 */
const FINAL_STATUSES = [400, 409, 413, 422];
const IDLE_MILLIS = 50;

export class Outbox {
  readonly #jobOrders: JobOrderStore;
  readonly #endpoint: Via;
  readonly #post: ReturnType<typeof posterFor>;
  readonly #waiting: Map<string, string>;
  #lastKey: number;

  /** Messages that the MES has refused get another try at each start. */
  constructor(jobOrders: JobOrderStore, endpoint: Via, noun: string) {
    const refused = jobOrders.saved.store.table<string>('refused');
    this.#jobOrders = jobOrders;
    this.#endpoint = endpoint;
    this.#post = posterFor(endpoint);
    this.#waiting = jobOrders.saved.store.table('outbox');
    for (const [key, xml] of refused) if (refused.delete(key)) this.#waiting.set(key, xml);
    this.#lastKey = [...this.#waiting.keys()].reduce((last, key) => Math.max(last, Number(key)), 0);
    jobOrders.recorders.push((job) => {
      const isNews = ['Running', 'Interrupted', 'Ended', 'Aborted'].includes(job.state);
      if (isNews) this.add(message('Process', noun, [], SHOWN[noun]!([job])));
    });
  }

  /** Queues a message. Call it within a tick of the run, so that it is saved with that tick. */
  add(xml: string): void {
    this.#waiting.set(String(++this.#lastKey), xml);
  }

  /**
   * Posts the queued messages in order, one at a time, until the signal aborts. A message that is
   * sent twice has the same BODID both times.
   */
  async deliver(signal: AbortSignal, notify: (notice: string) => void): Promise<void> {
    const { name } = this.#endpoint;
    const pause = (millis: number): Promise<unknown> =>
      sleep(millis, null, { signal }).catch(() => {});
    let sent: { key: string; isRefused: boolean } | undefined;
    for (let failures = 0; !signal.aborted;) {
      if (this.#waiting.size === 0) {
        await pause(IDLE_MILLIS);
        continue;
      }
      // What a transaction sees is on disk by the time that it has ended.
      const next = await this.#jobOrders.transact(() => this.#moveOn(sent));
      sent = undefined;
      if (!next) continue;
      const reply = await this.#post(next.xml, signal).catch((error: unknown) => messageOf(error));
      const isTaken = typeof reply !== 'string' && reply.status < 300 && !isWebPage(reply);
      if (typeof reply === 'string' || !(isTaken || FINAL_STATUSES.includes(reply.status))) {
        const cause =
          typeof reply === 'string'
            ? reply
            : `it answers ${reply.status}${isWebPage(reply) ? ' with a web page' : ''}`;
        if (failures++ === 0 && !signal.aborted) notify(`Reports wait for ${name}: ${cause}.`);
        await pause(
          Math.max(backoffMillis(failures), typeof reply === 'string' ? 0 : reply.retryMillis),
        );
        continue;
      }
      if (failures > 0) {
        notify(`${name} is back. ${formatCount(this.#waiting.size, 'report')} had waited.`);
      }
      failures = 0;
      const rejection = causeIn(reply) ?? (isTaken ? undefined : `status ${reply.status}`);
      if (rejection) notify(`${name} has refused a report, which is kept: ${quote(rejection)}`);
      sent = { key: next.key, isRefused: rejection !== undefined };
    }
  }

  #moveOn(
    sent: { key: string; isRefused: boolean } | undefined,
  ): { key: string; xml: string } | undefined {
    if (sent?.isRefused) {
      this.#jobOrders.saved.store.table('refused').set(sent.key, this.#waiting.get(sent.key));
    }
    if (sent) this.#waiting.delete(sent.key);
    const [key, xml] = this.#waiting.entries().next().value ?? [];
    return key === undefined ? undefined : { key, xml: xml! };
  }
}

/** Whether a reply is HTML, such as the login form of a proxy that has dropped the report. */
function isWebPage({ body }: HttpReply): boolean {
  return /^\s*<(!doctype )?html/i.test(body.toString('utf8', 0, 200));
}

/**
 * Returns the cause of a rejection in the MES's reply. Returns `undefined` if there is none, or if
 * the reply is not B2MML, which it need not be.
 */
function causeIn({ body, contentType }: HttpReply): string | undefined {
  try {
    return rejectionIn(readMessage(body, contentType));
  } catch {
    return undefined;
  }
}
