/** The public face of a bundled controller, which hides the layout of its model. */
import {
  completeController,
  type ControllerDefinition,
  type ControllerParts,
  type ControllerTypes,
  type Solver,
  type Turn,
  type View,
} from './define-controller.ts';

/** The names that a bundled controller keeps from release to release. */
export interface BundledNames {
  guard: string;
  action: string;
  delay: string;
  solver: string;
  gauge: string;
}

/** A controller whose type lists its named parts, so that an extension can call or replace them. */
export interface BundledController<
  T extends ControllerTypes,
  Names extends BundledNames,
> extends ControllerDefinition<T> {
  readonly guards: Readonly<
    Record<Names['guard'], (view: View<T>, event: T['message']) => boolean>
  >;
  readonly actions: Readonly<Record<Names['action'], (turn: Turn<T>, event: T['message']) => void>>;
  readonly delaysMicros: Readonly<Record<Names['delay'], (view: View<T>) => number>>;
  readonly solvers: Readonly<Record<Names['solver'], Solver<T['candidate']>>>;
  readonly gauges: Readonly<Record<Names['gauge'], (view: View<T>) => number>>;
}

/**
 * `defineController` for a bundled controller. It leaves the chart to be checked and compiled when
 * the first actor is made, because every user's module imports all of the bundled controllers.
 * `Public` is `T` with the model left opaque.
 */
export function defineBundled<
  T extends Public,
  Public extends ControllerTypes,
  Names extends BundledNames,
>(
  parts: ControllerParts<T> & Partial<BundledController<T, Names>>,
): BundledController<Public, Names> {
  return completeController<T>({ delaysMicros: {}, gauges: {}, ...parts }) as never;
}
