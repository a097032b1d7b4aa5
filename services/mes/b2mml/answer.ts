/** What the twin answers to a B2MML message. */
import { type JobRefusal } from '../../scenario/job-order-handler.ts';
import type { Timeline } from '../../scenario/timeline.ts';
import { hashOf } from '../../system/hashes.ts';
import { quote } from '../../text/format.ts';
import type { JobOrderStore } from '../job-order-store.ts';
import { invalid, type Job } from '../job.ts';
import { apply, type RequestOutcome, type Verb } from './apply.ts';
import { readMessage, type B2mmlMessage } from './message.ts';
import { patternsOf, testOf } from './query.ts';
import { entriesIn, holdsOrders } from './read-orders.ts';
import { SHOWN } from './show-jobs.ts';
import { confirmation, criteria, message, outline, type OriginalMessage } from './write.ts';
import { all, BadMessage, textAt } from './xml.ts';

const ANSWERS: Readonly<Record<string, string>> = { Process: 'Acknowledge', Change: 'Respond' };
const VERBS = ['Process', 'Sync', 'Change', 'Cancel'];
const KNOWN =
  'The twin takes Process, Sync, Change and Cancel of a JobList, WorkSchedule, OperationsSchedule or ' +
  `V0401 ProductionSchedule, and Get of a ${Object.keys(SHOWN).join(', ')}.`;

export interface B2mmlResponse {
  /** The HTTP status code. */
  readonly status: number;
  readonly xml: string;
}

interface Receipt {
  readonly content: string;
  readonly outcomes: readonly RequestOutcome[];
}

export async function answer(
  jobOrders: JobOrderStore,
  timeline: Timeline,
  bytes: Buffer,
  contentType?: string,
): Promise<B2mmlResponse> {
  let original: OriginalMessage | undefined;
  try {
    const request = readMessage(bytes, contentType);
    const { verb, noun, parts } = request;
    original = request.original;
    const isQuery = verb === 'Get' && Object.hasOwn(SHOWN, noun);
    if (!isQuery && !(VERBS.includes(verb) && holdsOrders(noun))) {
      throw new BadMessage(`${verb}${noun} is not taken. ${KNOWN}`);
    }
    if (isQuery) return await jobOrders.transact(({ jobs }) => show(request, [...jobs.values()]));
    if (parts.length === 0) throw new BadMessage(`The DataArea holds no ${noun}.`);
    return await take(jobOrders, timeline, request);
  } catch (error) {
    if (error instanceof BadMessage) return refusalOf(400, invalid(error.message), original);
    throw error;
  }
}

export function refusalOf(
  status: number,
  refusal: JobRefusal,
  original?: OriginalMessage,
): B2mmlResponse {
  return { status, xml: confirmation(original, [{ id: original?.id ?? '', refusal }]) };
}

async function take(
  jobOrders: JobOrderStore,
  timeline: Timeline,
  request: B2mmlMessage,
): Promise<B2mmlResponse> {
  const { noun, parts, head, original } = request;
  const isDeletion = all(head, 'ActionCriteria', 'ActionExpression').some(
    ({ attributes }) => attributes.actionCode === 'Delete',
  );
  const verb = isDeletion ? 'Cancel' : (request.verb as Verb);
  const lists = parts.map((part) => ({
    id: textAt(part, 'ID'),
    entries: entriesIn(part, timeline),
  }));
  const entries = lists.flatMap((list) => list.entries);

  // A resent message is recognised by its BODID, or by its content if it only submits orders.
  // Commands without a BODID may be meant anew: pause, resume, pause.
  const content = hashOf(JSON.stringify([verb, lists]));
  const isOnlyOrders =
    verb === 'Process' && entries.every(({ order }) => order.materials.length > 0);
  const identity = original?.id
    ? [original.id]
    : isOnlyOrders && [original?.createdMillis, content];
  const key = identity && `b2mml ${hashOf(JSON.stringify([original?.sender, identity]))}`;
  const outcomes = await jobOrders.transact((receiver) => {
    const earlier = key ? jobOrders.receipt<Receipt>(key) : undefined;
    if (earlier?.content === content) return earlier.outcomes;
    if (earlier) throw new BadMessage(`Another message has had the BODID ${quote(original!.id)}.`);
    const fresh = lists.flatMap((list) =>
      (verb === 'Cancel' && list.entries.length === 0
        ? entriesOf(list.id, receiver.jobs)
        : list.entries
      ).map((entry) => apply(receiver, verb, entry)),
    );
    if (key && fresh.some(({ refusal }) => !refusal)) {
      jobOrders.keepReceipt(key, { content, outcomes: fresh });
    }
    return fresh;
  });

  const reply = ANSWERS[request.verb];
  if (reply && noun !== 'ProductionSchedule') {
    const outlines = lists.map(({ id, entries }) =>
      outline(
        noun,
        id,
        entries.map(({ order }) => order.id),
      ),
    );
    return { status: 200, xml: message(reply, noun, criteria(original, outcomes), outlines) };
  }
  // A sender that gets only a ConfirmBOD may read no more than the HTTP status.
  const status = outcomes.some(({ refusal }) => refusal) ? 422 : 200;
  return { status, xml: confirmation(original, outcomes) };
}

/**
 * Returns an entry for each job order of a list or schedule. A Cancel that names a list by its ID
 * alone cancels all of its orders.
 */
function entriesOf(list: string, jobs: ReadonlyMap<string, Job>): Parameters<typeof apply>[2][] {
  const own = [...jobs.values()].filter(({ order }) => order.source?.schedule === list);
  if (own.length === 0) throw new BadMessage(`There is no job order of ${quote(list)}.`);
  return own.map(({ order }) => ({ order, command: '', status: '' }));
}

function show({ noun, parts, original }: B2mmlMessage, jobs: readonly Job[]): B2mmlResponse {
  const tests = parts.map(testOf);
  const found = jobs.filter((job) => tests.length === 0 || tests.some((test) => test(job)));
  if (found.length > 0) {
    return { status: 200, xml: message('Show', noun, criteria(original, []), SHOWN[noun]!(found)) };
  }
  // The schema does not allow a Show without a noun, so an empty result is a ConfirmBOD.
  const cause = 'No job order matches. An ID of * asks for all.';
  return parts.flatMap(patternsOf).some((pattern) => !pattern.includes('*'))
    ? refusalOf(404, { reason: 'UnknownJobOrder', cause }, original)
    : { status: 200, xml: confirmation(original, [], 'No job order matches.') };
}
