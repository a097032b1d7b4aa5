/**
 * How a controller gets back in step with its plant after a restart or a refusal: it stops trusting
 * its model, asks for a report, and rebuilds the model from that.
 */
import type { Message, Refused } from '../../proto/message.ts';
import { MINUTE, SECOND } from '../../proto/time.ts';
import type { ControllerTypes, Turn, View } from './define-controller.ts';

/** A controller's `resynchronise` part. Only `ask` and `report` must be given. */
export interface Resynchronisation<T extends ControllerTypes> {
  /** Sends the command that makes the plant report its state. */
  ask(turn: Turn<T>): void;
  /** The type of the message that answers `ask`. Its function in `maintain` rebuilds the model. */
  readonly report: T['message']['type'];
  /** Whether a report answers the latest `ask`. Without this, every report is taken. */
  isAnswer?(model: T['model'], report: T['message']): boolean;
  /** Messages that put the model out of step, beside `Refused` and `Restarted`. */
  readonly outOfStepOn?: readonly T['message']['type'][];
  /** Messages whose maintainers run even out of step, because the report does not cover them. */
  readonly alwaysMaintain?: readonly T['message']['type'][];
  /**
   * Whether every start begins with a report, which is the default. With `false` the model is in
   * step at the start of a run, and only `Restarted` makes the controller ask.
   */
  readonly atStart?: boolean;
  /**
   * The wait before asking, given how often the same refusal has come in a row. By default it is one
   * second, and doubles each time up to a minute.
   */
  retryMicros?(refusals: number): number;
  /** The controller gives up when the same refusal has come this often in a row. 10 by default. */
  readonly maxRefusals?: number;
  /** Messages that end a row of refusals. By default, all that have a maintainer. */
  readonly progressOn?: readonly T['message']['type'][];
  /**
   * Leaves the chart as it is written. It must then have states of its own that use the action
   * `askForReport`, the guards `isInStep` and `mayRetry`, and the delay `retryPeriod`.
   */
  readonly ownStates?: boolean;
  /** Completes "waits for …" while the model is out of step. "a report" by default. */
  waitsFor?(view: View<T>): string | undefined;
}

/** How far an actor's model can be trusted. It is plain data, saved beside the model. */
export interface Tracking {
  inStep: boolean;
  /** True from asking for a report until one has been taken. */
  isAsking: boolean;
  /** The last refusal since the plant made progress, and how often in a row it has come. */
  refusal: { readonly text: string; readonly times: number } | null;
}

export type Maintainer = (model: unknown, message: Message, nowMicros: number) => void;

/** A `resynchronise` part without the functions that need the controller's own types. */
export type AnyResynchronisation = Omit<Resynchronisation<ControllerTypes>, 'ask' | 'waitsFor'>;

/** What one type of message means to a controller that resynchronises. */
interface Handling {
  readonly role: 'news' | 'report' | 'upset';
  readonly maintain: Maintainer | undefined;
  readonly isAlwaysMaintained: boolean;
  readonly isProgress: boolean;
}

const DEFAULT_MAX_REFUSALS = 10;

export function createTracking(inStep: boolean): Tracking {
  return { inStep, isAsking: false, refusal: null };
}

/**
 * The types of the messages that put the model out of step. `Restarted` is only ever an actor's first
 * message, so it tells nothing to a controller that asks for a report at every start.
 */
export function upsetsOf({ atStart = true, outOfStepOn = [] }: AnyResynchronisation): string[] {
  return ['Refused', ...(atStart ? [] : ['Restarted']), ...outOfStepOn];
}

/** Applies one controller's `resynchronise` part to the mail and the `Tracking` of an actor. */
export class Resynchroniser {
  readonly #part: AnyResynchronisation;
  readonly #handlings = new Map<string, Handling>();

  constructor(part: AnyResynchronisation, maintainers: ReadonlyMap<string, Maintainer>) {
    const { report, alwaysMaintain = [], progressOn } = part;
    const upsets = upsetsOf(part);
    this.#part = part;
    for (const type of [...maintainers.keys(), ...upsets, ...(progressOn ?? [])]) {
      this.#handlings.set(type, {
        role: type === report ? 'report' : upsets.includes(type) ? 'upset' : 'news',
        maintain: maintainers.get(type),
        isAlwaysMaintained: alwaysMaintain.includes(type),
        isProgress: progressOn?.includes(type) ?? true,
      });
    }
  }

  /**
   * Folds a turn's mail into the model, and returns the mail in the order that the chart is to get it.
   * News that comes out of step is passed over, since the report tells of all that came before it.
   */
  maintain(
    tracking: Tracking,
    model: unknown,
    mail: readonly Message[],
    nowMicros: number,
  ): readonly Message[] {
    let upset: Message | undefined;
    for (const message of mail) {
      const handling = this.#handlings.get(message.type);
      if (handling === undefined) continue;
      if (handling.role === 'news') {
        if (!tracking.inStep && !handling.isAlwaysMaintained) continue;
        if (tracking.inStep && handling.isProgress) tracking.refusal = null;
      } else if (handling.role === 'upset') {
        if (message.type === 'Refused') noteRefusal(tracking, message as Refused);
        if (tracking.inStep) upset = message;
        tracking.inStep = false;
      } else {
        if (this.#part.isAnswer?.(model, message) === false) continue;
        tracking.inStep = true;
        tracking.isAsking = false;
      }
      handling.maintain?.(model, message, nowMicros);
    }
    if (upset === undefined || tracking.inStep || this.#part.ownStates) return mail;
    // The chart leaves `running` first, so that none of its actions works on the wrong model.
    return [upset, ...mail.toSpliced(mail.indexOf(upset), 1)];
  }
}

export function retryMicrosOf(part: AnyResynchronisation, { refusal }: Tracking): number {
  const refusals = Math.max(refusal?.times ?? 1, 1);
  return part.retryMicros?.(refusals) ?? Math.min(SECOND * 2 ** (refusals - 1), MINUTE);
}

export function mayRetry(part: AnyResynchronisation, { refusal }: Tracking): boolean {
  return (refusal?.times ?? 0) < (part.maxRefusals ?? DEFAULT_MAX_REFUSALS);
}

/** Refuses, on load, a `resynchronise` part with which the model could never get back in step. */
export function checkResynchronisation(
  { ask, report }: { readonly ask?: unknown; readonly report?: string },
  { maintain = {}, actions = {} }: { readonly maintain?: object; readonly actions?: object },
): void {
  if (typeof ask !== 'function' || typeof report !== 'string') {
    throw new Error('`resynchronise` needs a function `ask`, and the type of its `report`.');
  }
  if (!Object.hasOwn(maintain, report)) {
    throw new Error(`\`maintain\` needs a function ${report} that rebuilds the model from it.`);
  }
  if (Object.hasOwn(actions, 'askForReport')) {
    throw new Error('The action `askForReport` comes with `resynchronise`. Give yours as `ask`.');
  }
}

/** A refusal that comes out of step is of a command from before, and so does not lengthen the row. */
function noteRefusal(tracking: Tracking, { command, reason }: Refused): void {
  const text = `${command.type}: ${reason}`;
  const { inStep, refusal } = tracking;
  if (inStep) tracking.refusal = { text, times: refusal?.text === text ? refusal.times + 1 : 1 };
  else tracking.refusal ??= { text, times: 0 };
}
