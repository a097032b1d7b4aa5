/** An ISA-95 job order receiver: it takes each job order through the statechart. */
import type { JobStep } from '../../proto/twinyard/v1/job_order.ts';
import type {
  JobLog,
  JobOrderHandler,
  JobProgress,
  JobRefusal,
} from '../scenario/job-order-handler.ts';
import { InputError } from '../text/errors.ts';
import { formatNumber, quote } from '../text/format.ts';
import { MAX_MICROS } from '../text/parse-duration.ts';
import { invalid, isSameOrder, unable, unknown, type Job, type JobOrder } from './job.ts';
import { isOver, step, takesOrder, type JobOrderMethod } from './statechart.ts';

/** The most jobs that a receiver holds: all that OPC UA's `MaxDownloadableJobOrders` can say. */
export const MAX_JOBS = 65_535;
const MAX_ID_LENGTH = 250;
const MAX_ORDER_CHARACTERS = 100_000;

export interface ReceiverSettings {
  /** The jobs, keyed by order ID, in order of arrival. The receiver changes this map in place. */
  readonly jobs: Map<string, Job>;
  handler(receiver: JobLog): JobOrderHandler;
  nowMillis(): number;
  /** Called after a job has changed. `cause` is absent if only a step has been added. */
  onChange(job: Job, cause?: JobOrderMethod | JobProgress): void;
}

export class Receiver implements JobLog {
  readonly jobs: Map<string, Job>;
  readonly handler: JobOrderHandler;
  readonly #settings: ReceiverSettings;

  constructor(settings: ReceiverSettings) {
    this.jobs = settings.jobs;
    this.#settings = settings;
    this.handler = settings.handler(this);
  }

  /**
   * Calls a method of the statechart on a job order. Returns the refusal, or `undefined` on
   * success. Storing an identical order again succeeds and changes nothing.
   */
  call(method: JobOrderMethod, given: JobOrder): JobRefusal | undefined {
    const { id } = given;
    const job = this.jobs.get(id);
    const next = step(job?.state ?? 'Removed', method);
    if (!next) return job ? refusalOf(method, job, given) : unknown(id);

    const order = takesOrder(method) ? given : job!.order;
    const { effects, state } = next;
    const lacking = effects.find((effect) => !this.handler[effect]);
    if (lacking) {
      const why = lacking === 'recall' ? undefined : this.handler.whyUnstoppable;
      return unable(why ?? `This plant cannot ${lacking} a job, which ${method} would need.`);
    }
    if (takesOrder(method) || method === 'Start') {
      const refusal = this.#faultOf(order) ?? this.handler.check?.(order);
      if (refusal) return typeof refusal === 'string' ? unable(refusal) : refusal;
    }
    if (!job && !this.#makeRoom()) {
      return unable(`There are ${formatNumber(MAX_JOBS)} open job orders, which is the limit.`);
    }

    const changed: Job = { steps: [], actuals: [], ...job, order, state };
    const endedMillis = this.#settings.nowMillis();
    const whole = effects.includes('halt') ? this.#ended(changed, endedMillis) : changed;
    this.#put(isOver(state) ? { ...whole, endedMillis } : whole, method);
    for (const effect of effects) this.handler[effect]!(effect === 'recall' ? job! : changed);
    return undefined;
  }

  report(id: string, progress: JobProgress, atMillis = this.#settings.nowMillis()): void {
    if (!['began', 'finished', 'failed'].includes(progress)) {
      throw new InputError(
        `A job's progress is began, finished or failed, not ${quote(String(progress))}.`,
      );
    }
    if (progress === 'finished') this.report(id, 'began', atMillis);
    const job = this.jobs.get(id);
    const next = job && step(job.state, progress);
    if (!next) return;
    const changed = { ...job, state: next.state };
    const isStart = progress === 'began';
    this.#put(
      isStart ? { ...changed, startedMillis: atMillis } : this.#ended(changed, atMillis),
      progress,
    );
  }

  /**
   * Records a finished step of a running job. A step that is done again, after the twin was killed,
   * replaces the earlier record.
   */
  addStep(id: string, done: JobStep): void {
    const job = this.jobs.get(id);
    if (job?.state !== 'Running') return;
    this.#put({ ...job, steps: [...job.steps.filter((each) => each.id !== done.id), done] });
  }

  #ended(job: Job, endedMillis: number): Job {
    return { ...job, endedMillis, actuals: this.handler.actualsOf?.(job) ?? [] };
  }

  #put(job: Job, cause?: JobOrderMethod | JobProgress): void {
    if (job.state === 'Removed') this.jobs.delete(job.order.id);
    else this.jobs.set(job.order.id, job);
    this.#settings.onChange(job, cause);
  }

  /**
   * Makes room for one more job, and returns whether it could. Many an MES never clears finished
   * jobs, so at the limit the oldest of those is cleared.
   */
  #makeRoom(): boolean {
    if (this.jobs.size < MAX_JOBS) return true;
    for (const job of this.jobs.values()) {
      if (isOver(job.state)) return this.call('Clear', job.order) === undefined;
    }
    return false;
  }

  #faultOf(order: JobOrder): JobRefusal | undefined {
    const { id, startMillis, endMillis, priority } = order;
    if (id.trim() === '') return invalid('A job order needs an ID.');
    if (id.length > MAX_ID_LENGTH || /\p{Cc}/u.test(id)) {
      return invalid(`An ID has at most ${MAX_ID_LENGTH} characters, and no control characters.`);
    }
    if (JSON.stringify(order).length > MAX_ORDER_CHARACTERS) {
      return invalid(`A job order has at most ${formatNumber(MAX_ORDER_CHARACTERS)} characters.`);
    }
    if (!Number.isSafeInteger(priority)) return invalid('The priority must be a whole number.');
    if ((endMillis ?? Infinity) < (startMillis ?? -Infinity)) {
      return invalid('The end time is before the start time.');
    }
    const nowMillis = this.#settings.nowMillis();
    const isFar = (millis = nowMillis): boolean =>
      Math.abs(millis - nowMillis) > (3 * MAX_MICROS) / 1000;
    if (!isFar(startMillis) && !isFar(endMillis)) return undefined;
    return invalid(
      `A time is over 30 years from the twin's, ${new Date(nowMillis).toISOString()}.`,
    );
  }
}

function refusalOf(
  method: JobOrderMethod,
  { order, state }: Job,
  given: JobOrder,
): JobRefusal | undefined {
  const name = `Job order ${quote(order.id)}`;
  if (method !== 'Store' && method !== 'StoreAndStart') {
    return {
      reason: 'InvalidStatus',
      cause: `${name} is ${state}, which does not allow ${method}.`,
    };
  }
  if (!isSameOrder(order, given)) return unable(`${name} exists, and differs from this one.`);
  if (method === 'Store' || state !== 'NotAllowedToStart') return undefined;
  return { reason: 'InvalidStatus', cause: `${name} is stored already. Call Start.` };
}
