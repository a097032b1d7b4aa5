/** The twin's job order receiver, with all that it must not lose. */
import type { RunListener, LiveRun } from '../live/live-run.ts';
import { encodeSavedPlant } from '../run/saved-plant.ts';
import type { JobProgress, TwinDates } from '../scenario/job-order-handler.ts';
import type { Scenario } from '../scenario/scenario.ts';
import { InputError } from '../text/errors.ts';
import { formatCount } from '../text/format.ts';
import type { Job } from './job.ts';
import type { ReceiverAccess } from './receiver-access.ts';
import { Receiver } from './receiver.ts';
import { writePlant, type SavedTwin } from './saved-twin.ts';
import type { JobOrderMethod } from './statechart.ts';

const MAX_RECEIPTS = 200_000;
const MIN_CENSUS_MILLIS = 2000;
/** One that takes less goes with every change of a job. */
const CHEAP_CENSUS_MILLIS = 2;
/** A census is put off until it takes no more than this share of the time. */
const CENSUS_SHARE = 0.05;
/** After a crash these are made good from the jobs. Any other needs the plant saved with it. */
const RECOVERABLE = ['Store', 'StoreAndStart', 'Start', 'began', 'finished', 'failed'];

export class JobOrderStore implements ReceiverAccess, RunListener {
  readonly receiver: Receiver;
  readonly dates: TwinDates;
  readonly saved: SavedTwin;
  /** Each hears of a change of state in time to put more into the same commit. */
  readonly recorders: ((job: Job) => void)[] = [];
  readonly #live: LiveRun;
  readonly #scenario: Scenario;
  readonly #watchers = new Set<(job: Job) => void>();
  readonly #changes: Job[] = [];
  #census = { messages: -1, dueMillis: 0, isCheap: true };

  /** Before the run's first instant. */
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
          get plant() {
            return run.plantState;
          },
          get nowMicros() {
            return run.nowMicros;
          },
          input: (event) => live.input('mes', event),
        }),
    });
    if (typeof this.receiver.handler?.release !== 'function') {
      throw new InputError(
        "The twin's `jobOrders` must return an object with a function `release`.",
      );
    }
    live.follow(this.receiver.handler);
    live.follow(this);
  }

  get nowMillis(): number {
    return this.dates.toMillis(this.#live.run.nowMicros);
  }

  /** Right after that, once there are recorders: gives the plant the orders that it had yet to save. */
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

  /** What was noted of a message that has had its effect. */
  receipt<Receipt>(key: string): Receipt | undefined {
    return this.saved.store.table<Receipt>('receipts').get(key);
  }

  /** Within `transact`, so that it is saved with that effect. */
  keepReceipt(key: string, receipt: unknown): void {
    const receipts = this.saved.store.table('receipts');
    receipts.set(key, receipt);
    if (receipts.size > MAX_RECEIPTS) receipts.delete(receipts.keys().next().value!);
  }

  afterTick(): void {
    const { messages, dueMillis } = this.#census;
    const hasMoved = this.#live.run.tally.messages !== messages;
    // A plant without a census cannot make good what it lacks, so it is saved with every change.
    const isBehind = !this.#scenario.kind.census && this.saved.store.hasChanges;
    if (messages < 0 || isBehind || (hasMoved && performance.now() > dueMillis)) this.save();
    else this.#commit();
    for (const job of this.#changes.splice(0)) for (const watcher of this.#watchers) watcher(job);
  }

  atEnd({ status }: { readonly status: string }): void {
    if (status !== 'failed') this.save();
  }

  /** Between two instants: commits the plant's state too. */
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

/** `startMillis` is the date of the run's time zero. */
function datesFrom(startMillis: number): TwinDates {
  return {
    toMillis: (micros) => startMillis + Math.floor(micros / 1000),
    toMicros: (millis) => (millis - startMillis) * 1000,
  };
}
