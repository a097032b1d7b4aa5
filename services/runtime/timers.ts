import type { TimerChange } from '../../controllers/core/actor.ts';
import { cancel, createCalendar, peek, schedule, takeDue } from '../../plant/kernel/calendar.ts';

interface Timer {
  readonly actor: string;
  readonly serial: number;
}

/** The pending timers of all actors, in the run's time. */
export class Timers {
  fired = 0;
  readonly #calendar = createCalendar<Timer>();
  /** Calendar handles, by actor and serial number. */
  readonly #handles = new Map<string, Map<number, number>>();

  change(actor: string, { serial, delayMicros }: TimerChange, nowMicros: number): void {
    let handles = this.#handles.get(actor);
    if (!handles) this.#handles.set(actor, (handles = new Map<number, number>()));

    if (delayMicros !== undefined) {
      handles.set(serial, schedule(this.#calendar, nowMicros + delayMicros, { actor, serial }));
      return;
    }
    // The timer may have fired in the very round in which its actor cancelled it.
    const handle = handles.get(serial);
    if (handle !== undefined) cancel(this.#calendar, handle);
    handles.delete(serial);
  }

  /** When the next timer is due, or `Infinity`. */
  peek(): number {
    return peek(this.#calendar);
  }

  takeDue(nowMicros: number): Timer | undefined {
    const timer = takeDue(this.#calendar, nowMicros);
    if (!timer) return undefined;
    this.#handles.get(timer.actor)!.delete(timer.serial);
    this.fired++;
    return timer;
  }
}
