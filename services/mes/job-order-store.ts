/** The twin's job order receiver, which saves its jobs, receipts and plant to survive a crash. */
import type { RunListener, LiveRun } from '../live/live-run.ts';
import { encodeSavedPlant } from '../run/saved-plant.ts';
import type { JobOrderHandler, JobProgress, TwinDates } from '../scenario/job-order-handler.ts';
import type { Scenario } from '../scenario/scenario.ts';
import { InputError } from '../text/errors.ts';
import { formatCount } from '../text/format.ts';
import { checkKeys, keysOf } from '../text/known-keys.ts';
import type { Job } from './job.ts';
import type { ReceiverAccess } from './receiver-access.ts';
import { Receiver } from './receiver.ts';
import { writePlant, type SavedTwin } from './saved-twin.ts';
import type { JobOrderMethod } from './statechart.ts';

const MAX_RECEIPTS = 200_000;
const MIN_CENSUS_MILLIS = 2000;
/** A census that takes less than this is saved whenever a job changes state. */
const CHEAP_CENSUS_MILLIS = 2;
/** A census is put off until it takes no more than this share of the time. */
const CENSUS_SHARE = 0.05;
/**
 * The changes of a job that `recover` can redo from the saved jobs after a crash. Any other change
 * needs the plant's state saved in the same commit.
 */
const RECOVERABLE = ['Store', 'StoreAndStart', 'Start', 'began', 'finished', 'failed'];

export class JobOrderStore implements ReceiverAccess, RunListener {
  readonly receiver: Receiver;
  readonly dates: TwinDates;
  readonly saved: SavedTwin;
  /** Callbacks for each change of a job's state. They run in time to add to the same commit. */
  readonly recorders: ((job: Job) => void)[] = [];
  readonly #live: LiveRun;
  readonly #scenario: Scenario;
  readonly #watchers = new Set<(job: Job) => void>();
  readonly #changes: Job[] = [];
  #census = { messages: -1, dueMillis: 0, isCheap: true };

  /** Construct the store before the run's first instant. */
  constructor(live: LiveRun, scenario: Scenario, saved: SavedTwin) {
    const { run } = live;
    const dates = (this.dates = datesFrom(saved.twin.startMillis));
    this.saved = saved;
    this.#live = live;
    this.#scenario = scenario;
    this.receiver = new Receiver({
      jobs: saved.store.table('jobs'),
      nowMillis: () => this.nowMillis,
      onChange: (job, cause) => this.#note(job, cause),
      handler: (receiver) =>
        scenario.kind.jobOrders!({
          receiver,
          dates,
          run: {
            get plant() {
              return run.plantState;
            },
            get nowMicros() {
              return run.nowMicros;
            },
          },
          input: (event) => live.input('mes', event),
        }),
    });
    checkHandler(this.receiver.handler);
    live.follow(this.receiver.handler);
    live.follow(this);
  }

  get nowMillis(): number {
    return this.dates.toMillis(this.#live.run.nowMicros);
  }

  /**
   * Gives the plant the active orders that its saved state lacks. Call it right after the
   * constructor, once the recorders have been added.
   */
  recover(): void {
    const { handler, jobs } = this.receiver;
    const active = [...jobs.values()].filter(
      ({ state }) => state === 'AllowedToStart' || state === 'Running',
    );
    handler.recover?.(active);
    const failed = active.filter(({ order }) => jobs.get(order.id)!.state === 'Aborted').length;
    if (failed > 0) {
      this.#live.notify(
        `${formatCount(failed, 'job order')} no longer fit the scenario, and are aborted.`,
      );
    }
  }

  transact<Result>(work: (receiver: Receiver) => Result): Promise<Result> {
    return this.#live.between(() => work(this.receiver));
  }

  watch(watcher: (job: Job) => void): () => void {
    this.#watchers.add(watcher);
    return () => this.#watchers.delete(watcher);
  }

  /** Returns the receipt of a message that was already applied, or `undefined` if none is kept. */
  receipt<Receipt>(key: string): Receipt | undefined {
    return this.saved.store.table<Receipt>('receipts').get(key);
  }

  /**
   * Records that a message has been applied. Call it within `transact`, so that the receipt is
   * saved together with the message's effect.
   */
  keepReceipt(key: string, receipt: unknown): void {
    const receipts = this.saved.store.table('receipts');
    receipts.set(key, receipt);
    if (receipts.size > MAX_RECEIPTS) receipts.delete(receipts.keys().next().value!);
  }

  afterTick(): void {
    const { messages, dueMillis } = this.#census;
    const hasMoved = this.#live.run.tally.messages !== messages;
    // A plant without a census cannot recover lost changes, so it is saved with every change.
    const isBehind = !this.#scenario.kind.census && this.saved.store.hasChanges;
    if (messages < 0 || isBehind || (hasMoved && performance.now() > dueMillis)) this.save();
    else this.#commit();
    for (const job of this.#changes.splice(0)) for (const watcher of this.#watchers) watcher(job);
  }

  atEnd({ status }: { readonly status: string }): void {
    if (status !== 'failed') this.save();
  }

  /** Commits all changes together with the plant's state. Call it only between two instants. */
  save(): void {
    const { kernelState, plantState, nowMicros, tally } = this.#live.run;
    const { census } = this.#scenario.kind;
    const startedMillis = performance.now();
    writePlant(
      this.saved,
      census
        ? census.encode(census.take(plantState, nowMicros))
        : encodeSavedPlant(this.#scenario, kernelState),
    );
    const isCheap = performance.now() - startedMillis < CHEAP_CENSUS_MILLIS;
    this.#commit();
    const pauseMillis = Math.max(
      MIN_CENSUS_MILLIS,
      (performance.now() - startedMillis) / CENSUS_SHARE,
    );
    this.#census = { messages: tally.messages, dueMillis: startedMillis + pauseMillis, isCheap };
  }

  #commit(): void {
    const { store, twin } = this.saved;
    if (!store.hasChanges) return;
    const { nowMicros } = this.#live.run;
    store.table('meta').set('twin', { ...twin, nowMicros, wallMillis: Date.now() });
    store.commit();
  }

  #note(job: Job, cause: JobOrderMethod | JobProgress | undefined): void {
    if (!cause) return;
    if (this.#census.isCheap || !RECOVERABLE.includes(cause)) this.#census.messages = -1;
    this.#changes.push(job);
    for (const recorder of this.recorders) recorder(job);
  }
}

/** Converts between a run's time and dates. `startMillis` is the date of the run's time zero. */
function datesFrom(startMillis: number): TwinDates {
  return {
    toMillis: (micros) => startMillis + Math.floor(micros / 1000),
    toMicros: (millis) => (millis - startMillis) * 1000,
  };
}

const HANDLER_PARTS = keysOf<JobOrderHandler>({
  ...{ check: 0, release: 0, recall: 0, pause: 0, resume: 0, halt: 0, whyUnstoppable: 0 },
  ...{ actualsOf: 0, recover: 0, catalogue: 0 },
  ...{ onMessage: 0, onTask: 0, afterInstant: 0, afterTick: 0 },
});

/** A misspelt method would never be called, and its jobs would never end. A class may have more. */
function checkHandler(handler: Partial<JobOrderHandler> | undefined): void {
  if (typeof handler?.release !== 'function') {
    throw new InputError("The twin's `jobOrders` must return an object with a function `release`.");
  }
  if (handler.constructor === Object) checkKeys(handler, HANDLER_PARTS, "job order handler's part");
}
