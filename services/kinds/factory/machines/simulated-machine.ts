/**
 * A stand-in for a machine that is a job order receiver. It works on one job at a time, and forgets
 * all when it stops.
 */
import type { FactoryConfig } from '../../../../plant/factory/config.ts';
import { machineNames } from '../../../../plant/factory/state.ts';
import { toMicros } from '../../../../proto/time.ts';
import type { JobMaterial } from '../../../../proto/twinyard/v1/job_order.ts';
import type { PacedClock } from '../../../live/paced-clock.ts';
import { invalid, parseQuantity, unable, type Job, type JobOrder } from '../../../mes/job.ts';
import type { ReceiverAccess } from '../../../mes/receiver-access.ts';
import { Receiver } from '../../../mes/receiver.ts';
import type {
  JobOrderHandler,
  JobRefusal,
  TwinDates,
} from '../../../scenario/job-order-handler.ts';
import { quote } from '../../../text/format.ts';
import { productOf } from '../product.ts';

/** The parameter by which a job order says how long it should take. */
export const PLANNED_SECONDS = 'PlannedSeconds';

export interface MachineEnvironment {
  readonly config: FactoryConfig;
  readonly clock: PacedClock;
  readonly dates: TwinDates;
}

export function simulatedMachines(environment: MachineEnvironment): Map<string, ReceiverAccess> {
  return new Map(
    environment.config.layout.resources.flatMap((resource) =>
      machineNames(resource).map(
        (name) => [name, new SimulatedMachine(name, resource.id, environment)] as const,
      ),
    ),
  );
}

class SimulatedMachine implements ReceiverAccess, JobOrderHandler {
  readonly receiver: Receiver;
  readonly catalogue: NonNullable<JobOrderHandler['catalogue']>;
  readonly #resource: string;
  readonly #environment: MachineEnvironment;
  readonly #watchers = new Set<(job: Job) => void>();
  /** The microseconds of work left, keyed by job order ID. The first job is on the machine. */
  readonly #queue = new Map<string, number>();
  #work:
    { readonly id: string; readonly endMicros: number; readonly timer: NodeJS.Timeout } | undefined;

  constructor(name: string, resource: string, environment: MachineEnvironment) {
    this.catalogue = { materials: [], equipment: [name], workMasters: [] };
    this.#resource = resource;
    this.#environment = environment;
    this.receiver = new Receiver({
      jobs: new Map(),
      handler: () => this,
      nowMillis: () => this.#nowMillis(),
      onChange: (job) => this.#watchers.forEach((watcher) => watcher(job)),
    });
  }

  transact<Result>(work: (receiver: Receiver) => Result): Promise<Result> {
    const result = work(this.receiver);
    this.#goOn();
    return Promise.resolve(result);
  }

  watch(watcher: (job: Job) => void): () => void {
    this.#watchers.add(watcher);
    return () => this.#watchers.delete(watcher);
  }

  check(order: JobOrder): JobRefusal | undefined {
    const product = productOf(order);
    if (typeof product === 'string') return invalid(product);
    const isKnown = this.#microsOf(order) >= 0;
    return isKnown
      ? undefined
      : unable(`${this.#resource} has no time for ${quote(product.definition)}.`);
  }

  release({ order }: Job): void {
    this.#queue.set(order.id, this.#microsOf(order));
  }

  recall({ order }: Job): void {
    this.#queue.delete(order.id);
  }

  pause({ order }: Job): void {
    this.#queue.set(order.id, this.#work!.endMicros - this.#environment.clock.nowMicros);
    this.#standStill();
  }

  resume(): void {}

  halt(job: Job): void {
    this.#standStill();
    this.recall(job);
  }

  /** Returns what a job has produced, which is nothing if it was broken off. */
  actualsOf({ order }: Job): JobMaterial[] {
    return this.#queue.has(order.id)
      ? []
      : [{ ...(productOf(order) as JobMaterial), use: 'Produced' }];
  }

  #goOn(): void {
    const { clock } = this.#environment;
    const [id, micros = 0] = this.#queue.entries().next().value ?? [];
    if (id === undefined || this.#work) return;
    this.receiver.report(id, 'began', this.#nowMillis());
    if (this.receiver.jobs.get(id)!.state === 'Running') {
      this.#workUntil(id, clock.nowMicros + micros);
    }
  }

  #workUntil(id: string, endMicros: number): void {
    const millis = -1000 * this.#environment.clock.secondsSince(endMicros);
    const finish = (): void => {
      if (this.#environment.clock.nowMicros < endMicros) return this.#workUntil(id, endMicros);
      this.#work = undefined;
      this.#queue.delete(id);
      this.receiver.report(id, 'finished', this.#nowMillis());
      this.#goOn();
    };
    this.#work = { id, endMicros, timer: setTimeout(finish, Math.min(millis, 2 ** 30)).unref() };
  }

  #standStill(): void {
    clearTimeout(this.#work?.timer);
    this.#work = undefined;
  }

  /**
   * Returns how long an order takes: its `PlannedSeconds`, or else the time of the first step of
   * its article's routing that this machine can do. Returns `NaN` if there is neither.
   */
  #microsOf(order: JobOrder): number {
    const planned = order.parameters.find(({ id }) => id === PLANNED_SECONDS);
    if (planned) return toMicros(parseQuantity(planned.value));
    const { layout, routingOf } = this.#environment.config;
    const { definition, quantity } = productOf(order) as Required<JobMaterial>;
    const way = layout.routings[routingOf.get(definition) ?? -1]?.steps
      .flatMap(({ alternatives }) => alternatives)
      .find(({ resource }) => resource === this.#resource);
    return way ? way.setupMicros + quantity * way.itemMicros : NaN;
  }

  #nowMillis(): number {
    return this.#environment.dates.toMillis(this.#environment.clock.nowMicros);
  }
}
