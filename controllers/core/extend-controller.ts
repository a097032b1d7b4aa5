import type { KeysFor } from '../../proto/keys.ts';
import type { OfType } from '../../proto/message.ts';
import type { StateConfig } from './chart-config.ts';
import type { ChartConfig, Declared } from './define-chart.ts';
import {
  defineController,
  type ControllerDefinition,
  type ControllerTypes,
  type Solver,
  type Turn,
  type View,
} from './define-controller.ts';
import { extendChart } from './extend-chart.ts';
import { didYouMean, nearestName } from './nearest-name.ts';
import type { Maintainer } from './resynchronisation.ts';

/** The types of a controller that has been given a model and settings of an extension's own. */
export interface Extended<T extends ControllerTypes, Own, Settings> extends ControllerTypes {
  setup: T['setup'];
  model: T['model'] & { readonly own: Own };
  message: T['message'];
  command: T['command'];
  note: T['note'];
  subject: T['subject'];
  candidate: T['candidate'];
  settings: Declared<T, 'settings', object> & Settings;
}

/** The names of a controller's guards, actions or delays, as far as its type tells them. */
type NamesIn<Base, Part extends string> = keyof NonNullable<Base[Part & keyof Base]> & string;

/** What an extension's functions find in a view or a turn, beside all that the base's find. */
interface OwnView<Own, Settings> {
  readonly model: { readonly own: Own };
  readonly settings: Settings;
}

/**
 * Functions whose names the compiler collects in `Name`. With a plain `Record<Name, …>` it would
 * type their arguments before it has worked out what `ownModel` returns.
 */
type ByName<Name extends string, Value> = Record<string, Value> & Record<Name, unknown>;

/** The parts that an extension adds to a controller. One with a name that is taken replaces the original. */
interface ControllerExtension<
  T extends ControllerTypes,
  Own,
  Settings,
  Guard extends string,
  Action extends string,
  Delay extends string,
> {
  /** Makes the plain data that the extension remembers. Its functions find that in `model.own`. */
  readonly ownModel?: (setup: T['setup']) => Own;
  /** Further keys that a scenario may set under the controller's role. */
  readonly settings?: KeysFor<Settings>;
  /** Each runs after the controller's own maintainer for the message, and does not replace it. */
  readonly maintain?: {
    readonly [Type in T['message']['type']]?: (
      model: T['model'] & { readonly own: Own },
      message: OfType<T['message'], Type>,
      nowMicros: number,
    ) => void;
  };
  readonly guards?: ByName<
    Guard,
    (view: View<T> & OwnView<Own, Settings>, event: T['message']) => boolean
  >;
  readonly actions?: ByName<
    Action,
    (turn: Turn<T> & OwnView<Own, Settings>, event: T['message']) => void
  >;
  readonly delaysMicros?: ByName<Delay, (view: View<T> & OwnView<Own, Settings>) => number>;
  /** The first solver with a new name becomes the default. */
  readonly solvers?: Readonly<Record<string, Solver<T['candidate']>>>;
  readonly gauges?: Readonly<Record<string, (view: View<T> & OwnView<Own, Settings>) => number>>;
  candidates?(
    view: View<T> & OwnView<Own, Settings>,
    subject: T['subject'],
  ): readonly T['candidate'][];
  defineTask?(turn: Turn<T> & OwnView<Own, Settings>, picked: T['candidate']): void;
  waitsFor?(view: View<T> & OwnView<Own, Settings>): string | undefined;
}

type AnyController = ControllerDefinition<ControllerTypes>;

/** An extension without its types. */
interface AnyExtension extends Partial<Omit<AnyController, 'chart' | 'model'>> {
  readonly ownModel?: (setup: unknown) => object;
  readonly chart?: StateConfig;
}

const PARTS: readonly (keyof AnyExtension)[] = [
  ...(['ownModel', 'settings', 'chart', 'maintain', 'guards', 'actions', 'delaysMicros'] as const),
  ...(['solvers', 'gauges', 'candidates', 'defineTask', 'waitsFor'] as const),
];

/**
 * A new controller that is `base` with further or other parts. `base` stays as it is, so a part that
 * replaces another can call the original, as in `hubController.actions.dispatch(turn, event)`.
 */
export function extendController<
  T extends ControllerTypes,
  Base,
  Own extends object = object,
  Settings extends object = object,
  Guard extends string = never,
  Action extends string = never,
  Delay extends string = never,
>(
  base: ControllerDefinition<T> & Base,
  extension: ControllerExtension<NoInfer<T>, Own, Settings, Guard, Action, Delay> & {
    /**
     * Merged into the chart, state by state. Its transitions are tried before the original ones,
     * and its entry and exit actions run after the original ones.
     */
    readonly chart?: NoInfer<
      Omit<
        ChartConfig<
          T,
          {
            guard: Guard | NamesIn<Base, 'guards'>;
            action: Action | NamesIn<Base, 'actions'>;
            delay: Delay | NamesIn<Base, 'delaysMicros'>;
          }
        >,
        'id' | 'context'
      >
    >;
  },
): ControllerDefinition<Extended<T, Own, Settings>> {
  return extend(base as unknown as AnyController, extension as unknown as AnyExtension) as never;
}

function extend(base: AnyController, extension: AnyExtension): AnyController {
  checkParts(base, extension);
  const { ownModel, chart, maintain = {}, solvers = {}, ...parts } = extension;
  const newSolvers = Object.entries(solvers).filter(([name]) => !Object.hasOwn(base.solvers, name));
  return defineController({
    ...base,
    ...parts,
    ...(ownModel && withOwnModel(base, ownModel)),
    chart: chart ? extendChart(base.chart, chart) : base.chart,
    maintain: chainMaintainers(base.maintain, maintain),
    guards: { ...base.guards, ...parts.guards },
    actions: { ...base.actions, ...parts.actions },
    delaysMicros: { ...base.delaysMicros, ...parts.delaysMicros },
    solvers: { ...Object.fromEntries(newSolvers), ...base.solvers, ...solvers },
    gauges: { ...base.gauges, ...parts.gauges },
    settings: { ...base.settings, ...parts.settings },
  });
}

/** The fields of an extension's part of a model, which count in the layout of a snapshot. */
export function ownFieldsOf(model: unknown): string[] {
  const { own } = (model ?? {}) as { own?: unknown };
  return typeof own === 'object' && own !== null ? Object.keys(own).sort() : [];
}

function checkParts(base: AnyController | undefined, extension: object): void {
  if (!base?.chart) throw new Error('extendController needs a controller as its first argument.');
  const unknown = Object.keys(extension).find((part) => !PARTS.includes(part as never));
  if (unknown === undefined) return;
  const hint = didYouMean(nearestName(unknown, PARTS)) || ` Use one of: ${PARTS.join(', ')}.`;
  throw new Error(`An extension has no part "${unknown}".${hint}`);
}

function chainMaintainers(base: object, added: object): AnyController['maintain'] {
  const chained = { ...base } as Record<string, Maintainer>;
  for (const [type, second] of Object.entries(added as Record<string, Maintainer>)) {
    const first = chained[type];
    chained[type] = (model, message, nowMicros) => {
      first?.(model, message, nowMicros);
      second(model, message, nowMicros);
    };
  }
  return chained;
}

/** The extension's data has a field to itself, so that no later field of the base can clash with it. */
function withOwnModel(
  base: AnyController,
  ownModel: (setup: unknown) => object,
): Pick<AnyController, 'model' | 'migrate'> {
  const attach = (model: unknown, setup: unknown, saved?: object): object => {
    const { own } = model as { own?: object };
    return Object.assign(model as object, { own: { ...own, ...ownModel(setup), ...saved } });
  };
  return {
    model: (setup) => attach(base.model(setup), setup),
    ...(base.migrate && {
      migrate: (saved, migration) =>
        attach(base.migrate!(saved, migration), migration.setup, (saved as { own?: object }).own),
    }),
  };
}
