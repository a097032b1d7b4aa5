import { createMachine, type AnyStateMachine } from 'xstate';
import type { Message } from '../../proto/message.ts';
import { mapValues } from './chart-config.ts';
import { checkChart, unknownName } from './check-chart.ts';
import { ofEventAlone } from './compile-behaviour.ts';
import { compileChart } from './compile-chart.ts';
import { Interpreter } from './interpreter.ts';
import { instrument } from './outline.ts';
import { MAX_MICROSTEPS, type Delays, type Stepper } from './stepper.ts';
import { TableStepper } from './table-stepper.ts';

/** The functions that a chart refers to by name. */
export interface ChartBindings<Host> {
  readonly guards: Readonly<Record<string, (host: Host, event: Message) => boolean>>;
  readonly delaysMicros: Readonly<Record<string, (host: Host) => number>>;
  readonly actions: Readonly<Record<string, (host: Host, event: Message) => void>>;
}

/** XState neither saves nor restores its timers, so whoever steps a chart keeps them. */
export interface ChartTimers {
  startTimer(id: string | undefined, delayMicros: number, event: Message): void;
  /** Cancels the timers with this id. There may be none, as one may have fired or never started. */
  cancelTimer(id: string): void;
}

/** A machine that has been checked and bound to a controller's functions, and its steppers. */
export class Chart<Host> {
  /** The actor whose turn it is. Set it before stepping, since XState passes guards only context and event. */
  host!: Host & ChartTimers;
  readonly interpreter: Stepper;
  /** Compiled tables where they cover the chart, else the interpreter. Both give one result. */
  readonly fastest: Stepper;

  constructor(
    chart: AnyStateMachine,
    bindings: ChartBindings<Host>,
    onVisit?: (name: string) => void,
  ) {
    const options = { ...chart.config.options, maxIterations: MAX_MICROSTEPS };
    const bounded = createMachine({ ...chart.config, options }, chart.implementations as never);
    const machine = bounded.provide({
      guards: mapValues(bindings.guards, (guard) =>
        ofEventAlone(({ event }) => guard(this.host, event)),
      ),
      delays: mapValues(bindings.delaysMicros, (delay) => () => delay(this.host) / 1000),
      actions: mapValues(bindings.actions, (action) =>
        ofEventAlone(({ event }) => void action(this.host, event)),
      ),
    });
    checkChart(machine);
    failOnUnknownDelays(machine);
    if (onVisit) instrument(machine, onVisit);

    const delays: Delays = {
      start: (id, millis, event) => this.host.startTimer(id, checkedMicros(millis, event), event),
      cancel: (id) => this.host.cancelTimer(id),
    };
    const interpreter = new Interpreter(machine, delays);
    const leaves = compileChart(machine, delays);
    this.interpreter = interpreter;
    this.fastest = leaves ? new TableStepper(leaves, interpreter) : interpreter;
  }
}

function checkedMicros(delayMillis: number, event: Message): number {
  const micros = Math.round(delayMillis * 1000);
  if (typeof delayMillis === 'number' && delayMillis >= 0 && Number.isSafeInteger(micros)) {
    return micros;
  }
  throw new RangeError(`The delay of ${event.type} must be zero or more, not ${delayMillis} ms.`);
}

/** XState fires at once on a delay name that it does not know. Some names show only at run time. */
function failOnUnknownDelays(machine: AnyStateMachine): void {
  machine.implementations.delays = new Proxy(machine.implementations.delays, {
    get(delays, name: string) {
      if (!Object.hasOwn(delays, name)) throw unknownName('delay', name);
      return delays[name];
    },
  });
}
