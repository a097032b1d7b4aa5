/** A job order in a hub announces an inbound rack, or an outbound departure. */
import {
  bookTotes,
  isRebooked,
  type AnnouncedRack,
  type Departure,
} from '../../../controllers/hub/departures.ts';
import type { InboundTote } from '../../../plant/hub/config.ts';
import type { JobOrderEvent } from '../../../plant/hub/job-orders.ts';
import type { HubPlantTypes } from '../../../plant/hub/state.ts';
import { slotCount } from '../../../proto/hub-geometry.ts';
import type { HubObservation } from '../../../proto/twinyard/v1/hub.ts';
import type { Job, JobMaterial, JobOrder } from '../../../proto/twinyard/v1/job_order.ts';
import { invalid, unable } from '../../mes/job.ts';
import type {
  JobOrderContext,
  JobOrderHandler,
  JobRefusal,
  SentMessage,
} from '../../scenario/job-order-handler.ts';
import { quote } from '../../text/format.ts';

const [INBOUND, DEPARTURE] = ['inbound', 'departure'];
const MAX_PARCELS = 1000;

export class HubJobOrders implements JobOrderHandler {
  readonly whyUnstoppable = 'A rack that has arrived is sorted and shipped, whatever is said.';
  readonly catalogue = { materials: [], equipment: [], workMasters: [INBOUND, DEPARTURE] };
  readonly #context: JobOrderContext<HubPlantTypes>;
  /** The rack of each tote that the hub has had or expects, by the tote's id. */
  readonly #racks = new Map<string, string>();
  /** The timetable: the departures that are allowed to start, by the id of their job order. */
  readonly #departures = new Map<string, Departure>();

  constructor(context: JobOrderContext<HubPlantTypes>) {
    this.#context = context;
    for (const { id, totes } of context.run.plant.inbound.items) {
      for (const tote of totes) this.#racks.set(tote.id, id);
    }
  }

  check(order: JobOrder): JobRefusal | undefined {
    const work = order.workMaster.toLowerCase();
    if (work === INBOUND) return this.#objectToRack(order);
    if (work !== DEPARTURE) {
      return invalid(`The work master must be ${INBOUND} or ${DEPARTURE}, not ${quote(work)}.`);
    }
    const isWhole = order.materials.length === 1 && order.materials[0]!.definition !== '';
    if (!isWhole) {
      return invalid('A departure has one material, whose definition is the destination.');
    }
    return timeOf(order) === undefined ? invalid('A departure needs an end time.') : undefined;
  }

  release({ order }: Job): void {
    if (!isDeparture(order)) return this.#announce(order);
    const destination = order.materials[0]!.definition;
    this.#departures.set(order.id, { destination, atMillis: timeOf(order)! });
    this.#rebook(destination);
  }

  recall({ order }: Job): void {
    if (this.#departures.delete(order.id)) return this.#rebook(order.materials[0]!.definition);
    for (const { lot } of order.materials) this.#racks.delete(lot);
    this.#input({ type: 'rackRecalled', rack: order.id });
  }

  /** Lists a rack's totes that have been shipped, or those that were booked on a departure and made it. */
  actualsOf({ order }: Job): JobMaterial[] {
    const { dates } = this.#context;
    const { plant } = this.#context.run;
    if (!isDeparture(order)) {
      return order.materials.filter(({ lot }) => plant.shippedMicros.has(lot));
    }
    const atMicros = dates.toMicros(timeOf(order)!);
    const isAboard = ({ id, destination, departureMicros }: InboundTote): boolean =>
      departureMicros === atMicros &&
      destination === order.materials[0]!.definition &&
      (plant.shippedMicros.get(id) ?? Infinity) <= atMicros;
    return plant.inbound.items
      .flatMap(({ totes }) => totes.filter(isAboard))
      .map(({ id, destination, parcels }) => ({
        definition: destination,
        lot: id,
        use: '',
        quantity: parcels,
        unit: '',
      }));
  }

  recover(jobs: readonly Job[]): void {
    const { receiver, dates } = this.#context;
    const { plant, nowMicros } = this.#context.run;
    for (const { order } of jobs.filter((job) => isDeparture(job.order))) {
      this.#departures.set(order.id, {
        destination: order.materials[0]!.definition,
        atMillis: timeOf(order)!,
      });
    }
    for (const { order } of jobs.filter((job) => !isDeparture(job.order))) {
      if (plant.inboundRackIds.has(order.id)) continue;
      if (this.check(order)) receiver.report(order.id, 'failed', dates.toMillis(nowMicros));
      else this.#announce(order);
    }
  }

  onMessage({ message, timeMicros }: SentMessage): void {
    const { receiver, dates } = this.#context;
    const { plant } = this.#context.run;
    const observation = message as HubObservation;
    const atMillis = dates.toMillis(timeMicros);
    if (observation.type === 'RackArrived') receiver.report(observation.rack, 'began', atMillis);
    if (observation.type !== 'RackShipped') return;
    for (const tote of observation.totes) {
      const order = receiver.jobs.get(this.#racks.get(tote) ?? '')?.order;
      const isDone = order?.materials.every(({ lot }) => plant.shippedMicros.has(lot));
      if (isDone) receiver.report(order!.id, 'finished', atMillis);
    }
  }

  afterTick(): void {
    const { receiver, dates } = this.#context;
    const { nowMicros } = this.#context.run;
    for (const [id, { atMillis }] of this.#departures) {
      if (atMillis > dates.toMillis(nowMicros)) continue;
      this.#departures.delete(id);
      receiver.report(id, 'began', atMillis);
      receiver.report(id, 'finished', atMillis);
    }
  }

  #objectToRack(order: JobOrder): JobRefusal | undefined {
    const { receiver } = this.#context;
    const { plant } = this.#context.run;
    const { id, materials } = order;
    const slots = slotCount(plant.config.layout.rack);
    if (materials.length === 0 || materials.length > slots) {
      return invalid(
        `A rack has from 1 to ${slots} totes as its materials, not ${materials.length}.`,
      );
    }
    const isKnown = plant.inboundRackIds.has(id) || plant.racks.has(id);
    if (isKnown && !receiver.jobs.has(id)) return unable(`The hub has had a rack ${quote(id)}.`);
    const bookings = bookTotes(this.#rackOf(order), this.#timetable);
    for (const [index, { lot, definition, quantity = 0 }] of materials.entries()) {
      const tote = `Tote ${quote(lot)}`;
      if (lot === '' || definition === '') {
        return invalid('Each tote needs its ID as the lot, and its destination as the definition.');
      }
      if (!Number.isInteger(quantity) || quantity < 0 || quantity > MAX_PARCELS) {
        return invalid(`${tote} must hold a whole number of parcels, up to ${MAX_PARCELS}.`);
      }
      if (materials.findIndex((each) => each.lot === lot) < index) {
        return invalid(`${tote} is there twice.`);
      }
      const rack = this.#racks.get(lot) ?? id;
      if (rack !== id) return unable(`${tote} is of the rack ${quote(rack)}.`);
      if (bookings[index] === undefined) {
        return unable(
          `No departure for ${quote(definition)} is announced after the rack's arrival, and the order has no end time.`,
        );
      }
    }
    return undefined;
  }

  #announce(order: JobOrder): void {
    const { dates } = this.#context;
    const rack = this.#rackOf(order);
    const bookings = bookTotes(rack, this.#timetable);
    const arrivalMicros = dates.toMicros(rack.arrivalMillis);
    const totes = order.materials.map(({ lot: id, definition: destination, quantity = 0 }, at) => {
      const departureMicros = dates.toMicros(bookings[at]!);
      this.#racks.set(id, order.id);
      return { id, destination, departureMicros, origin: '', arrivalMicros, parcels: quantity };
    });
    this.#input({ type: 'rackAnnounced', rack: { id: order.id, arrivalMicros, totes } });
  }

  /** Totes that have yet to arrive follow the timetable, as far as it has a departure for them. */
  #rebook(destination: string): void {
    const timetable = this.#timetable;
    for (const job of this.#context.receiver.jobs.values()) {
      const { order, state } = job;
      if (state !== 'AllowedToStart' || isDeparture(order)) continue;
      if (!isRebooked(this.#rackOf(order), destination, timetable)) continue;
      this.recall(job);
      this.#announce(order);
    }
  }

  get #timetable(): Departure[] {
    return [...this.#departures.values()];
  }

  #rackOf({ startMillis = -Infinity, endMillis, materials }: JobOrder): AnnouncedRack {
    const { dates } = this.#context;
    const { nowMicros } = this.#context.run;
    return {
      arrivalMillis: Math.max(startMillis, dates.toMillis(nowMicros)),
      dueMillis: endMillis,
      destinations: materials.map(({ definition }) => definition),
    };
  }

  #input(event: JobOrderEvent): void {
    this.#context.input(event);
  }
}

function isDeparture({ workMaster }: JobOrder): boolean {
  return workMaster.toLowerCase() === DEPARTURE;
}

function timeOf({ startMillis, endMillis }: JobOrder): number | undefined {
  return endMillis ?? startMillis;
}
