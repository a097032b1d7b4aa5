/** What B2MML's verbs, commands and statuses mean in terms of the statechart's methods. */
import { type JobRefusal } from '../../scenario/job-order-handler.ts';
import { invalid, isSameOrder, type Job, type JobOrder } from '../job.ts';
import type { Receiver } from '../receiver.ts';
import { isOver, type JobState, type JobOrderMethod } from '../statechart.ts';
import type { OrderEntry } from './read-orders.ts';

export type Verb = 'Process' | 'Sync' | 'Change' | 'Cancel';

/** The B2MML statuses of an order that is stored, and waits to be started. */
const NOT_RELEASED = ['Forecast', 'Waiting', 'Pending', 'Held', 'Suspended'];
const RELEASED = ['Released', 'Dispatched', 'Ready', 'Running'];
/**
 * The B2MML statuses of finished work. A schedule may go on listing such an order, which is not a
 * request to do it.
 */
const OVER = ['Completed', 'Closed', 'Aborted', 'Cancelled'];

export interface RequestOutcome {
  readonly id: string;
  /** The job's state after the request, or `undefined` if there is no such job. */
  readonly state?: JobState | undefined;
  readonly refusal?: JobRefusal | undefined;
}

/**
 * Applies one order of a B2MML message to the receiver, and returns the outcome. Asking for what
 * already holds succeeds, so that a sender may safely repeat itself.
 */
export function apply(receiver: Receiver, verb: Verb, entry: OrderEntry): RequestOutcome {
  const { id } = entry.order;
  const refusal =
    entry.fault === undefined ? carryOut(receiver, verb, entry) : invalid(entry.fault);
  return { id, state: receiver.jobs.get(id)?.state, refusal };
}

function carryOut(receiver: Receiver, verb: Verb, entry: OrderEntry): JobRefusal | undefined {
  const { order, status } = entry;
  const job = receiver.jobs.get(order.id);
  const command = verb === 'Cancel' ? 'Cancel' : entry.command;
  // An entry that only commands an existing job has its ID, but no materials.
  const isWhole = order.materials.length > 0;
  if (!job) {
    if (command === '' && OVER.includes(status)) return undefined;
    if (command === '' && status === 'Running') {
      return invalid(
        'It is listed as Running, but the twin does not have it. It may have been cleared.',
      );
    }
    const isNew = verb !== 'Change' && (isWhole || command === '');
    const isHeld = command === 'Hold' || (command === '' && NOT_RELEASED.includes(status));
    if (isNew && (isHeld || command === '' || command === 'Start')) {
      return receiver.call(isHeld ? 'Store' : 'StoreAndStart', order);
    }
    return receiver.call(methodOf(command, 'Running') ?? 'Update', order);
  }

  const mayDiffer = ['', 'Start', 'Hold'].includes(command) && !OVER.includes(status);
  const wanted = isWhole && verb !== 'Change' ? order : amended(job.order, entry);
  if (mayDiffer && !isSameOrder(job.order, wanted)) {
    const refusal = receiver.call(verb === 'Process' ? 'Store' : 'Update', wanted);
    if (refusal) return refusal;
  }
  const method = methodOf(command || commandFor(status, job), job.state);
  return method && receiver.call(method, order);
}

/** Returns the known order with the fields that the entry gives. The others stay as they are. */
function amended(known: JobOrder, { order, hasPriority }: OrderEntry): JobOrder {
  const { schedule, request } = known.source ?? {};
  const given = Object.entries(order).filter(([key, value]) =>
    key === 'priority'
      ? hasPriority
      : value !== '' && !(Array.isArray(value) && value.length === 0),
  );
  return { ...known, ...Object.fromEntries(given), source: { schedule, request } };
}

/**
 * Returns the command that brings a job to the status that the sender lists, or '' if none is
 * called for. It is used for an entry without a command.
 */
function commandFor(status: string, { state }: Job): string {
  const isWaiting = state === 'NotAllowedToStart' || state === 'AllowedToStart';
  if (status === 'Cancelled' && isWaiting) return 'Cancel';
  if (status === 'Cancelled' || status === 'Aborted') return isOver(state) ? '' : 'Abort';
  if (status === 'Held' || status === 'Suspended') return isOver(state) ? '' : 'Hold';
  if (NOT_RELEASED.includes(status)) return isWaiting ? 'Hold' : '';
  if (!RELEASED.includes(status)) return '';
  return isWaiting ? 'Start' : state === 'Interrupted' ? 'Resume' : '';
}

/**
 * Returns the statechart's method for a B2MML command. Returns `undefined` if the command is empty,
 * or the job is already in the state that it asks for.
 */
function methodOf(command: string, state: JobState): JobOrderMethod | undefined {
  const unless = (method: JobOrderMethod, ...reached: JobState[]): JobOrderMethod | undefined =>
    reached.includes(state) ? undefined : method;
  switch (command) {
    case '':
      return undefined;
    case 'Start':
      return unless('Start', 'AllowedToStart', 'Running', 'Ended');
    case 'Hold':
      return state === 'AllowedToStart'
        ? 'RevokeStart'
        : unless('Pause', 'NotAllowedToStart', 'Interrupted');
    case 'Pause':
      return unless('Pause', 'Interrupted');
    case 'Restart':
    case 'Resume':
      return state === 'NotAllowedToStart' && command === 'Restart'
        ? 'Start'
        : unless('Resume', 'Running');
    case 'Stop':
      return unless('Stop', 'Ended');
    case 'Abort':
      return unless('Abort', 'Aborted');
    case 'Reset':
      return 'Clear';
    default:
      return command as JobOrderMethod;
  }
}
