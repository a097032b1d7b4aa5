/** A job order in a factory is a production order: its produced material is the article. */
import { BROKEN_OFF, itemsDone, type JobOrderEvent } from '../../../plant/factory/job-orders.ts';
import type { OperationTask } from '../../../plant/factory/operations.ts';
import { machineNames, type FactoryPlantTypes } from '../../../plant/factory/state.ts';
import type { Task } from '../../../plant/kernel/define-plant.ts';
import type { Order } from '../../../proto/twinyard/v1/factory.ts';
import type { Job, JobMaterial, JobOrder } from '../../../proto/twinyard/v1/job_order.ts';
import { invalid, unable } from '../../mes/job.ts';
import type {
  JobOrderContext,
  JobOrderHandler,
  JobRefusal,
  SentMessage,
} from '../../scenario/job-order-handler.ts';
import { quote } from '../../text/format.ts';
import { MAX_MICROS } from '../../text/parse-duration.ts';
import { suggest } from '../../text/suggest.ts';
import { productOf, type Product } from './product.ts';
import { workMicrosOf } from './routings.ts';

export class FactoryJobOrders implements JobOrderHandler {
  readonly catalogue: NonNullable<JobOrderHandler['catalogue']>;
  readonly #context: JobOrderContext<FactoryPlantTypes>;
  /** The scenario's orders, and the articles that others are made of. */
  readonly #ownOrders: ReadonlySet<string>;
  readonly #components: ReadonlySet<string>;
  /** Orders that a message of this instant may have started or cancelled. */
  readonly #touched = new Set<string>();
  #nextRow: number;

  constructor(context: JobOrderContext<FactoryPlantTypes>) {
    const { config, arrivals } = context.run.plant;
    const own = [...config.arrivals, ...config.withoutRouting];
    this.#context = context;
    this.#ownOrders = new Set(own.map(({ order }) => order.id));
    this.#components = new Set(
      config.layout.articles.flatMap(({ components }) => components.map(({ article }) => article)),
    );
    this.#nextRow = arrivals.items.reduce(
      (next, { order }) => Math.max(next, order.row + 1),
      own.length,
    );
    this.catalogue = {
      materials: [...config.routingOf.keys()],
      equipment: config.layout.resources.flatMap(machineNames),
      workMasters: [],
    };
  }

  check(order: JobOrder): JobRefusal | undefined {
    const { routingOf, layout } = this.#context.run.plant.config;
    const product = productOf(order);
    if (typeof product === 'string') return invalid(product);
    if (this.#ownOrders.has(order.id)) {
      return unable(`The scenario has an order ${quote(order.id)}.`);
    }
    const { definition, quantity } = product;
    const routing = layout.routings[routingOf.get(definition) ?? -1];
    if (!routing) {
      const hint = suggest(definition, this.catalogue.materials);
      return unable(`The factory has no routing for ${quote(definition)}. ${hint}`.trim());
    }
    const isEndless = workMicrosOf(routing, quantity) > MAX_MICROS;
    return isEndless ? unable(`${quantity} items would take over 10 years.`) : undefined;
  }

  release({ order: { id, startMillis, endMillis, priority }, order: whole }: Job): void {
    const { dates } = this.#context;
    const { plant } = this.#context.run;
    const { definition: article, quantity } = productOf(whole) as Product;
    const order: Order = {
      id,
      article,
      quantity,
      row: this.#nextRow++,
      routing: plant.config.routingOf.get(article)!,
      forStock: this.#components.has(article),
      ...(endMillis !== undefined && { dueMicros: dates.toMicros(endMillis) }),
      ...(priority !== 0 && { priority }),
    };
    const startMicros = startMillis === undefined ? 0 : dates.toMicros(startMillis);
    this.#input({ type: 'orderAnnounced', order, startMicros });
  }

  recall({ order }: Job): void {
    this.#input({ type: 'orderRecalled', order: order.id });
  }

  pause({ order }: Job): void {
    this.#input({ type: 'orderPaused', order: order.id });
  }

  resume({ order }: Job): void {
    this.#input({ type: 'orderResumed', order: order.id });
  }

  halt({ order }: Job): void {
    this.#input({ type: 'orderHalted', order: order.id });
  }

  /** Items count once they are through the last step. */
  actualsOf({ order, steps }: Job): JobMaterial[] {
    const { plant, nowMicros } = this.#context.run;
    const product = productOf(order) as Product;
    const job = plant.openJobs.get(order.id) ?? plant.pausedJobs.get(order.id);
    const last = job?.steps.at(-1);
    const isDone = last !== undefined && steps.some(({ id }) => id === String(last.operation));
    const made = job && job.steps[job.step] === last ? itemsDone(job, nowMicros) : 0;
    return [{ ...product, use: 'Produced', quantity: isDone ? product.quantity : made }];
  }

  recover(jobs: readonly Job[]): void {
    const known = this.#pendingOrders();
    const { receiver, dates } = this.#context;
    const { nowMicros } = this.#context.run;
    for (const job of jobs.filter(({ order }) => !known.has(order.id))) {
      if (this.check(job.order)) {
        receiver.report(job.order.id, 'failed', dates.toMillis(nowMicros));
      } else this.release(job);
    }
  }

  onMessage({ message }: SentMessage): void {
    if (message.type !== 'StartOperation' && message.type !== 'OrderCancelled') return;
    const { order } = message as typeof message & { order: string };
    if (this.#context.receiver.jobs.has(order)) this.#touched.add(order);
  }

  onTask(task: Task, endMicros: number): void {
    const { receiver, dates } = this.#context;
    const { plant } = this.#context.run;
    const { subject: id, resource: equipment, operation, kind } = task as OperationTask;
    if (kind === BROKEN_OFF || !receiver.jobs.has(id)) return;
    const [startMillis, endMillis] = [dates.toMillis(task.startMicros), dates.toMillis(endMicros)];
    const job = plant.openJobs.get(id)!;
    receiver.report(id, 'began', startMillis);
    receiver.addStep(id, { id: String(operation), equipment, startMillis, endMillis });
    if (job.step === job.steps.length - 1) receiver.report(id, 'finished', endMillis);
  }

  afterInstant(): void {
    if (this.#touched.size === 0) return;
    const { receiver, dates } = this.#context;
    const { plant, nowMicros } = this.#context.run;
    let pending: ReadonlySet<string> | undefined;
    for (const id of this.#touched) {
      const doing = plant.openJobs.get(id)?.doing;
      const state = receiver.jobs.get(id)?.state;
      if (doing === 'worked' || doing === 'interrupted') {
        receiver.report(id, 'began', dates.toMillis(nowMicros));
      } else if (!doing && (state === 'AllowedToStart' || state === 'Running')) {
        pending ??= this.#pendingOrders();
        if (!pending.has(id)) receiver.report(id, 'failed', dates.toMillis(nowMicros));
      }
    }
    this.#touched.clear();
  }

  #pendingOrders(): Set<string> {
    const { arrivals, jobs, openJobs, pausedJobs } = this.#context.run.plant;
    const toCome = arrivals.items.slice(jobs.length).map(({ order }) => order.id);
    return new Set([...toCome, ...openJobs.keys(), ...pausedJobs.keys()]);
  }

  #input(event: JobOrderEvent): void {
    this.#context.input(event);
  }
}
