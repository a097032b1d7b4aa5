import type { TimerChange } from '../../controllers/core/actor.ts';
import {
  cancel,
  createCalendar,
  peek,
  schedule,
  takeDue,
  type Calendar,
} from '../../plant/kernel/calendar.ts';

interface Timer {
  readonly actor: string;
  readonly serial: number;
  readonly name: string;
}

export interface TimersState {
  fired: number;
  readonly calendar: Calendar<Timer>;
  /** Calendar handles, by actor and serial number. */
  readonly handles: Map<string, Map<number, number>>;
}

/** The pending timers of all actors, in the run's time. */
export class Timers {
  readonly state: TimersState;

  constructor(state: TimersState = { fired: 0, calendar: createCalendar(), handles: new Map() }) {
    this.state = state;
  }

  /**
   * Starts or cancels an actor's timer. Returns the new timer, or `undefined` for a cancellation.
   */
  change(
    actor: string,
    { serial, delayMicros, name = '' }: TimerChange,
    nowMicros: number,
  ): Timer | undefined {
    const { calendar } = this.state;
    let handles = this.state.handles.get(actor);
    if (!handles) this.state.handles.set(actor, (handles = new Map<number, number>()));

    // The timer may have fired in the very round in which its actor cancelled it.
    const handle = handles.get(serial);
    if (handle !== undefined) cancel(calendar, handle);
    if (delayMicros === undefined) return void handles.delete(serial);

    const timer = { actor, serial, name };
    handles.set(serial, schedule(calendar, nowMicros + delayMicros, timer));
    return timer;
  }

  cancelAll(actor: string): void {
    const { calendar, handles } = this.state;
    for (const handle of handles.get(actor)?.values() ?? []) cancel(calendar, handle);
    handles.delete(actor);
  }

  /** When the next timer is due, or `Infinity`. */
  peek(): number {
    return peek(this.state.calendar);
  }

  takeDue(nowMicros: number): Timer | undefined {
    const timer = takeDue(this.state.calendar, nowMicros);
    if (!timer) return undefined;
    this.state.handles.get(timer.actor)!.delete(timer.serial);
    this.state.fired++;
    return timer;
  }
}
