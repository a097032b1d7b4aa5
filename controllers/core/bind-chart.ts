/** Binds a controller's chart to its named functions, and to those that are built in. */
import { Chart, type ChartBindings } from './chart.ts';
import type { ControllerDefinition, ControllerTypes, Turn } from './define-controller.ts';
import { mayRetry, retryMicrosOf, type Tracking } from './resynchronisation.ts';

/** What the built-in functions of `resynchronise` need of an actor, beyond its `Turn`. */
export interface ChartHost<T extends ControllerTypes> extends Turn<T> {
  readonly tracking: Tracking;
  askForReport(): void;
}

/** A `decideAll` that makes more decisions than this at one go is taken to be in a loop. */
const MAX_DECISIONS = 100_000;

const charts = new WeakMap<object, unknown>();

/** A controller's chart bound to its named functions. All of the controller's actors share it. */
export function chartOf<T extends ControllerTypes>(
  controller: ControllerDefinition<T>,
): Chart<ChartHost<T>> {
  if (!charts.has(controller)) charts.set(controller, bind(controller));
  return charts.get(controller) as Chart<ChartHost<T>>;
}

/** A copy of the controller that calls `onVisit` with each state and transition that it comes to. */
export function watched<T extends ControllerTypes>(
  controller: ControllerDefinition<T>,
  onVisit: (name: string) => void,
): ControllerDefinition<T> {
  const copy = { ...controller };
  charts.set(copy, bind(copy, onVisit));
  return copy;
}

/** A controller's own function wins over a built-in one of the same name. */
function bind<T extends ControllerTypes>(
  controller: ControllerDefinition<T>,
  onVisit?: (name: string) => void,
): Chart<ChartHost<T>> {
  const recovery = recoveryBindings(controller);
  const bindings: ChartBindings<ChartHost<T>> = {
    guards: { ...recovery.guards, ...controller.guards },
    delaysMicros: { ...recovery.delaysMicros, ...controller.delaysMicros },
    actions: {
      decide: (turn) => void turn.decide(),
      decideAll,
      ...recovery.actions,
      ...controller.actions,
    },
  };
  return new Chart(controller.chart, bindings, onVisit);
}

function recoveryBindings<T extends ControllerTypes>({
  resynchronise: part,
}: ControllerDefinition<T>): Partial<ChartBindings<ChartHost<T>>> {
  if (!part) return {};
  return {
    guards: {
      isInStep: ({ inStep }) => inStep,
      isOutOfStep: ({ inStep }) => !inStep,
      reportIsOutdated: ({ tracking }) => !tracking.inStep && !tracking.isAsking,
      mayRetry: ({ tracking }) => mayRetry(part, tracking),
    },
    delaysMicros: { retryPeriod: ({ tracking }) => retryMicrosOf(part, tracking) },
    actions: { askForReport: (host) => host.askForReport() },
  };
}

/** Decides until no candidate is left, or the solver chooses to wait. */
function decideAll<T extends ControllerTypes>(turn: Turn<T>): void {
  for (let decisions = 1; turn.decide(); decisions++) {
    if (decisions <= MAX_DECISIONS) continue;
    throw new Error(
      '`decideAll` has made 100,000 decisions at one go, and there are still candidates. ' +
        '`defineTask` must record its task in the model, so that `candidates` no longer lists it.',
    );
  }
}
