/** What `simulate` and `fuzz` can be given, and what that tells the compiler of the twin. */
import type { z } from 'zod';
import type { ControllerTypes, Solver } from '../../controllers/core/define-controller.ts';
import type { QueuedOperation } from '../../controllers/factory/dispatcher/queues.ts';
import type { JobMove } from '../../controllers/flow/moves.ts';
import type { Move } from '../../controllers/hub/cell/moves.ts';
import type { RackVisit } from '../../controllers/hub/hub/visits.ts';
import type { ForkliftJob } from '../../controllers/terminal/jobs.ts';
import type { PlantTypes } from '../../plant/kernel/define-plant.ts';
import type { Invariants } from '../../plant/kernel/invariants.ts';
import type { Message, Refused } from '../../proto/message.ts';
import type * as factory from '../../proto/twinyard/v1/factory.ts';
import type * as flow from '../../proto/twinyard/v1/flow.ts';
import type * as hub from '../../proto/twinyard/v1/hub.ts';
import type * as terminal from '../../proto/twinyard/v1/terminal.ts';
import type { FuzzReport, FuzzSettings } from '../fuzz/fuzz.ts';
import { catalogWith } from '../kinds/bundled-kinds.ts';
import type { factorySchema } from '../kinds/factory/schema.ts';
import type { flowSchema } from '../kinds/flow/schema.ts';
import type { hubSchema } from '../kinds/hub/schema.ts';
import type { terminalSchema } from '../kinds/terminal/schema.ts';
import type { Fault } from '../scenario/faults.ts';
import { loadScenario } from '../scenario/load-scenario.ts';
import { type Scenario } from '../scenario/scenario.ts';
import type {
  BuiltTwinDefinition,
  KeyedTwinDefinition,
  Roles,
  TwinDefinition,
} from '../scenario/twin-definition.ts';
import { checkKeys } from '../text/known-keys.ts';
import type { SimulatedTwin, SimulateOptions } from './simulated-twin.ts';

const CATALOG = catalogWith(() => import('../index.ts'));

export interface TwinTypes {
  /** The type of `twin.plant` in a test. `config` is the type of the keys that it may change. */
  plant: unknown;
  config: unknown;
  command: Message;
  roles: Roles;
}

/** The types of a bundled controller. Its model is private, so that is left untyped. */
interface Role<
  Incoming extends Message,
  Command extends Message,
  Note extends Message,
  Candidate extends object,
> extends ControllerTypes {
  message: Incoming | Note | Refused<Command>;
  command: Command;
  note: Note;
  candidate: Candidate;
}

type HubKeys = z.input<typeof hubSchema.plant>;
type FactoryKeys = z.input<typeof factorySchema.plant>;
type TerminalKeys = z.input<typeof terminalSchema.plant>;
type FlowKeys = z.input<typeof flowSchema.plant>;

interface Bundled {
  flow: {
    plant: flow.FlowReport;
    config: FlowKeys;
    command: flow.FlowCommand;
    roles: { router: Role<flow.FlowObservation, flow.FlowCommand, never, JobMove> };
  };
  hub: {
    plant: hub.HubReport;
    config: HubKeys;
    command: hub.HubCommand;
    roles: {
      hub: Role<hub.HubObservation, hub.HubCommand, hub.HubNote, RackVisit>;
      cell: Role<hub.HubObservation, hub.HubCommand, hub.HubNote, Move>;
      robot: Role<hub.HubObservation, hub.HubCommand, never, never>;
    };
  };
  factory: {
    plant: factory.FactoryReport;
    config: FactoryKeys;
    command: factory.FactoryCommand;
    roles: {
      dispatcher: Role<factory.FactoryObservation, factory.FactoryCommand, never, QueuedOperation>;
    };
  };
  terminal: {
    plant: terminal.TerminalReport;
    config: TerminalKeys;
    command: terminal.TerminalCommand;
    roles: {
      dispatcher: Role<terminal.TerminalObservation, terminal.TerminalCommand, never, ForkliftJob>;
    };
  };
}

type BundledKind = keyof Bundled;

/** A scenario as an object. It needs no format version here. */
interface ScenarioOf<Plant> {
  readonly plant: Plant;
  readonly [key: string]: unknown;
}

export interface TestOptions<T extends TwinTypes> {
  readonly seed?: number;
  /** Keys of the scenario's `plant` section to change. */
  readonly plant?: Partial<T['config']>;
  /** Any other values of the scenario to change, keyed by dotted path. */
  readonly set?: Readonly<Record<string, unknown>>;
  /** Replacements, keyed by role: a whole controller, or a solver for the role's controller. */
  readonly controllers?: {
    readonly [Name in keyof T['roles']]?:
      Solver<T['roles'][Name]['candidate']> | { readonly chart: unknown };
  };
  /** Invariants to check after every instant, in addition to the plant's own. */
  readonly invariants?: Invariants<T['plant']>;
}

/** The type of `simulate` or `fuzz`, with one overload for each way to give the twin under test. */
export interface OfSubject<Name extends keyof Signatures<TwinTypes>> {
  <T extends PlantTypes, R extends Roles>(
    twin: TwinDefinition<T, R>,
    options?: NoInfer<Signatures<Own<T, R>>[Name][0]>,
  ): Signatures<Own<T, R>>[Name][1];
  <T extends PlantTypes, R extends Roles>(
    twin: KeyedTwinDefinition<T, R>,
    options?: NoInfer<Signatures<Keyed<T, R, T['config']>>[Name][0]>,
  ): Signatures<Keyed<T, R, T['config']>>[Name][1];
  <T extends PlantTypes, R extends Roles, Values, Settings>(
    twin: BuiltTwinDefinition<T, R, Values, Settings>,
    options?: NoInfer<Signatures<Keyed<T, R, Values>>[Name][0]>,
  ): Signatures<Keyed<T, R, Values>>[Name][1];
  (
    hub: 'hub' | 'cell' | ScenarioOf<HubKeys>,
    options?: Signatures<Bundled['hub']>[Name][0],
  ): Signatures<Bundled['hub']>[Name][1];
  (
    factory: 'factory' | ScenarioOf<FactoryKeys>,
    options?: Signatures<Bundled['factory']>[Name][0],
  ): Signatures<Bundled['factory']>[Name][1];
  (
    terminal: 'terminal' | ScenarioOf<TerminalKeys>,
    options?: Signatures<Bundled['terminal']>[Name][0],
  ): Signatures<Bundled['terminal']>[Name][1];
  (
    flow: 'line' | 'conveyor' | ScenarioOf<FlowKeys>,
    options?: Signatures<Bundled['flow']>[Name][0],
  ): Signatures<Bundled['flow']>[Name][1];
  /** Takes a scenario's file or folder. Name its kind to get the types, as in `<'hub'>`. */
  <Kind extends BundledKind>(
    path: string,
    options?: Signatures<Bundled[Kind]>[Name][0],
  ): Signatures<Bundled[Kind]>[Name][1];
}

/** The options and the return type of `simulate` and of `fuzz`, each as a pair. */
interface Signatures<T extends TwinTypes> {
  simulate: [SimulateOptions<T>, Promise<SimulatedTwin<T>>];
  fuzz: [TestOptions<T> & FuzzSettings, Promise<FuzzReport>];
}

interface Own<T extends PlantTypes, R extends Roles> {
  plant: T['state'];
  config: T['config'];
  command: T['command'];
  roles: R;
}

/** A test gives declared keys as a scenario would write them, such as `'2s'` for a duration. */
interface Keyed<T extends PlantTypes, R extends Roles, Values> extends Omit<Own<T, R>, 'config'> {
  config: Record<keyof Values, unknown>;
}

export type Subject = string | ScenarioOf<unknown> | TwinDefinition;

export function checkOptions(options: object, ownKeys: readonly string[]): void {
  const shared = ['seed', 'plant', 'set', 'controllers', 'invariants', 'faults'];
  checkKeys(options, [...shared, ...ownKeys], 'option');
}

export function loadSubject(
  subject: Subject,
  options: TestOptions<TwinTypes>,
  faults?: readonly Fault[],
): Promise<Scenario> {
  const { seed, plant = {}, set = {}, controllers, invariants = {} } = options;
  const twin =
    typeof subject === 'object' && ('config' in subject || 'keys' in subject) ? subject : undefined;
  const source =
    typeof subject === 'string' ? subject : { twinyard: 1, ...(twin ? { plant: {} } : subject) };
  const overrides = [
    ...Object.entries(plant).map(([key, value]) => [`plant.${key}`, value] as const),
    ...Object.entries({ seed, faults }).filter(([, value]) => value !== undefined),
    ...Object.entries(set),
  ];
  return loadScenario(CATALOG, source, overrides, { twin, controllers, invariants });
}
