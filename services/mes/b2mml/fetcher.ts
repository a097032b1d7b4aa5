/** Polls an MES for its schedules. */
import { setTimeout as sleep } from 'node:timers/promises';
import type { Via } from '../../access/endpoint.ts';
import type { Scenario } from '../../scenario/scenario.ts';
import { messageOf } from '../../system/environment-error.ts';
import { hashOf } from '../../system/hashes.ts';
import { quote } from '../../text/format.ts';
import type { JobOrderStore } from '../job-order-store.ts';
import { apply, type RequestOutcome } from './apply.ts';
import { backoffMillis, posterFor, type HttpReply } from './http-client.ts';
import { readMessage, rejectionIn } from './message.ts';
import type { Outbox } from './outbox.ts';
import { entriesIn, holdsOrders, type OrderEntry } from './read-orders.ts';
import { criteria, message, outline } from './write.ts';

const MAX_NOTICES = 5;

export interface FetchSettings {
  readonly jobOrders: JobOrderStore;
  readonly endpoint: Via;
  /** Where acknowledgements of new or changed orders go. Without an outbox, none are sent. */
  readonly outbox: Outbox | undefined;
  readonly signal: AbortSignal;
  readonly notify: (notice: string) => void;
}

export async function fetchSchedules(
  { mes, timeline }: Scenario,
  fetching: FetchSettings,
): Promise<void> {
  const { jobOrders, endpoint, outbox, signal, notify } = fetching;
  const noun = mes.scheduleAs;
  const post = posterFor(endpoint);
  for (let failures = 0; !signal.aborted;) {
    let reply: HttpReply | undefined;
    let entries: OrderEntry[] = [];
    try {
      reply = await post(
        message('Get', noun, [], [outline(noun, '*', noun === 'JobList' ? [] : ['*'])]),
        signal,
      );
      entries = partsOf(reply).flatMap((part) => entriesIn(part, timeline));
      if (failures > 0) notify(`${endpoint.name} gives schedules again.`);
      failures = 0;
    } catch (error) {
      if (failures++ === 0 && !signal.aborted) {
        notify(`No schedule from ${endpoint.name}: ${messageOf(error)}`);
      }
    }
    const outcomes = await jobOrders.transact(() => {
      const news = entries.flatMap((entry) => applyOnce(jobOrders, entry) ?? []);
      const outlines = [
        outline(
          noun,
          entries[0]?.order.source?.schedule ?? '',
          news.map(({ id }) => id),
        ),
      ];
      if (news.length > 0) {
        outbox?.add(message('Acknowledge', noun, criteria(undefined, news), outlines));
      }
      return news;
    });
    for (const { id, refusal } of outcomes.filter((each) => each.refusal).slice(0, MAX_NOTICES)) {
      notify(`Refused the job order ${quote(id)}: ${refusal!.cause}`);
    }
    const millis = Math.max(
      mes.every / 1000,
      reply?.retryMillis ?? 0,
      failures && backoffMillis(failures),
    );
    await sleep(millis, null, { signal }).catch(() => {});
  }
}

function partsOf({
  status,
  body,
  contentType,
}: HttpReply): ReturnType<typeof readMessage>['parts'] {
  if (status >= 300) throw new Error(`it answers ${status}.`);
  if (body.length === 0) return [];
  const answer = readMessage(body, contentType);
  const rejection = rejectionIn(answer);
  if (rejection) throw new Error(`it refuses: ${quote(rejection)}`);
  if (holdsOrders(answer.noun)) return answer.parts;
  if (answer.verb === 'Confirm') return [];
  throw new Error(`it answers with ${answer.verb}${answer.noun}.`);
}

/**
 * Applies a fetched order, and returns the outcome, or `undefined` if there is nothing new to
 * report. An order that is listed unchanged is not applied again, even if it has been cleared
 * since. An unchanged order that was refused is tried again, but reported only once it is accepted.
 */
function applyOnce(jobOrders: JobOrderStore, entry: OrderEntry): RequestOutcome | undefined {
  const key = `fetched ${hashOf(entry.order.id)}`;
  const content = hashOf(
    JSON.stringify({ ...entry, order: { ...entry.order, source: undefined } }),
  );
  const earlier = jobOrders.receipt<{ content: string; isRefused: boolean }>(key);
  if (earlier?.content === content && !earlier.isRefused) return undefined;
  const outcome = apply(jobOrders.receiver, 'Sync', entry);
  const isRefused = outcome.refusal !== undefined;
  if (earlier?.content === content && isRefused) return undefined;
  jobOrders.keepReceipt(key, { content, isRefused });
  return outcome;
}
