/** Declaring a part: a building block of plants, with its own state, messages and output ports. */
import type { Message, OfType } from '../../proto/message.ts';
import type { PartEvent, PlantFault, PlantTypes, Simulation } from '../kernel/define-plant.ts';
import type { Floor, Pending } from '../kernel/floor.ts';
import type { Invariants } from '../kernel/invariants.ts';

/** The types that make up one kind of part. Use `never` for messages that it does not have. */
export interface PartTypes {
  /** What the part is built from. The plant derives it from its configuration. */
  setup: unknown;
  /** The part's own plain data. */
  state: object;
  command: Message;
  observation: Message;
  /** What the part puts on the calendar for itself, through `eventFor`. */
  event: Message;
  /** By output port: the value that the port carries. A plant must connect all but optional ports. */
  outputs: object;
}

/** Where a part sits in its plant. `assemblePlant` adds this to the part's state. */
export interface PartIdentity {
  /** The name of the part's field in the plant's state, or its key if that field is a Map. */
  readonly name: string;
  /** The type that the part's events have on the calendar. */
  readonly eventType: PartEvent['type'];
  /** The `stateVersion` of the part's definition that the state is laid out by. */
  stateVersion: number;
}

/** The state of a part, as a field of the plant's state. */
export type PartState<P extends PartTypes> = P['state'] & {
  readonly identity: PartIdentity;
  /** Carries the part's types for the compiler. No state has this property at run time. */
  readonly '~types'?: P;
};

/** What the kernel offers a part. The `simulation` of any plant is one. */
export interface PartSimulation<P extends PartTypes = PartTypes> extends Omit<
  Simulation<PlantTypes>,
  'schedule' | 'emit'
> {
  schedule(delayMicros: number, event: PartEvent): number;
  emit(actor: string, observation: P['observation']): void;
}

/** Sends a value out of an output port. The plant's handler has run by the time this returns. */
export type Send<P extends PartTypes> = <Port extends keyof P['outputs']>(
  port: Port,
  value: Required<P['outputs']>[Port],
) => void;

type PartHandlers<P extends PartTypes, Union extends Message> = {
  readonly [Type in Union['type']]: (
    part: PartState<P>,
    message: OfType<Union, Type>,
    simulation: PartSimulation<P>,
    send: Send<P>,
  ) => void;
};

interface PartFaultDefinition<P extends PartTypes> {
  /** The names of everything in the part that the fault can strike. */
  targets(part: PartState<P>): readonly string[];
  /** Returns false if the fault comes too late to have any effect. */
  strike(
    part: PartState<P>,
    fault: PlantFault,
    simulation: PartSimulation<P>,
    send: Send<P>,
  ): boolean | void;
}

/** What a part's `migrate` is told, and what it may change beside the state. */
interface PartMigration<P extends PartTypes> {
  /** The `stateVersion` that the part had when the snapshot was taken. */
  readonly fromVersion: number;
  /** The time of the snapshot. */
  readonly nowMicros: number;
  /** Replaces each pending event of this part by what `replace` returns. */
  replaceEvents<Saved = P['event']>(this: void, replace: (event: Saved) => P['event']): void;
}

export interface PartDefinition<P extends PartTypes> {
  /** Builds the part's state. It schedules nothing and draws nothing. */
  create(setup: P['setup']): P['state'];
  /** Schedules the part's first events, once the whole plant has been built. */
  start?(part: PartState<P>, simulation: PartSimulation<P>, send: Send<P>): void;
  /** The names of the output ports. */
  readonly outputs?: readonly (keyof P['outputs'] & string)[];
  /** Where several parts take a command, the command names its part in the field `part`. */
  readonly commands?: PartHandlers<P, P['command']>;
  readonly events?: PartHandlers<P, P['event']>;

  /** Begins the part's statistics anew, at the end of the warm-up. */
  restartStatistics?(part: PartState<P>, nowMicros: number): void;
  /**
   * In a fork with another seed: draws anew what the part drew ahead. `setup` is what the new seed's
   * configuration gives the part, or `undefined` if that has no part of this name.
   */
  reseed?(part: PartState<P>, setup: P['setup'] | undefined, simulation: PartSimulation<P>): void;
  /** Whether the part always has an event on the calendar, so that its plant needs `isAtRest`. */
  isEndless?(part: PartState<P>): boolean;

  /** Numbers to add to the plant's KPIs. No two parts of a plant may use the same name. */
  kpis?(part: PartState<P>, nowMicros: number): Record<string, number>;
  /** Figures and lanes to draw over the plant's own. */
  floor?(part: PartState<P>, nowMicros: number, pending: readonly Pending<P['event']>[]): Floor;
  /** Sentences about work in the part that can never move again. With any, the run has stalled. */
  deadlock?(part: PartState<P>): readonly string[] | undefined;
  readonly invariants?: Invariants<PartState<P>>;
  /** The part's own kinds of fault, by type. */
  readonly faults?: Readonly<Record<string, PartFaultDefinition<P>>>;
  /** Gives the part's resources the faults `breakdown` and `slow`, which put off their events. */
  readonly resources?: {
    names(part: PartState<P>): readonly string[];
    /** The resource whose task the event ends, if any. */
    of(part: PartState<P>, event: P['event']): string | undefined;
  };

  /** The version of the layout of the state and the events, from 1. Raise it when either changes. */
  readonly stateVersion?: number;
  /** Updates a state of an earlier `stateVersion` in place, because the plant may refer to it. */
  migrate?(saved: PartState<P>, migration: PartMigration<P>): void;
}

/** How a plant sets a part up, and a handler of the plant's for each of the part's output ports. */
export type Connections<T extends PlantTypes, P extends PartTypes> = {
  readonly [Port in keyof P['outputs']]: (
    state: T['state'],
    value: Required<P['outputs']>[Port],
    simulation: Simulation<T>,
    part: PartState<P>,
  ) => void;
} & PartOptions &
  (
    | {
        /** The setup of the one part that the field holds. */
        setup(config: T['config']): P['setup'];
      }
    | {
        /** For a field that is a Map of parts: the name and the setup of each. */
        each(config: T['config']): readonly (readonly [name: string, setup: P['setup']])[];
      }
  );

export interface PartOptions {
  /** Set this to false to keep the part's KPIs out of the plant's. */
  readonly hasKpis?: boolean;
}

/** A part that has been connected to a plant, as `assemblePlant` takes it. */
export interface Part<T extends PlantTypes, P extends PartTypes> {
  readonly definition: PartDefinition<P>;
  readonly connections: Connections<T, P>;
}

/** Declares a kind of part. Returns the function with which a plant connects one. */
export function definePart<P extends PartTypes>(
  definition: PartDefinition<P>,
): <T extends PlantTypes>(connections: NoInfer<Connections<T, P>>) => Part<T, P> {
  checkNames(definition, DEFINITION_KEYS, 'A part has no');
  const known = ['setup', 'each', 'hasKpis', ...(definition.outputs ?? [])];
  return (connections) => {
    checkNames(connections, known, 'The part has no port or option');
    if ('setup' in connections === 'each' in connections) {
      throw new TypeError('A part is connected with either `setup` or `each`.');
    }
    return { definition, connections };
  };
}

/** Addresses an event to a part, for `simulation.schedule`. */
export function eventFor<P extends PartTypes>(
  part: { readonly identity: PartIdentity; readonly '~types'?: P },
  event: NoInfer<P['event']>,
): PartEvent {
  return { type: part.identity.eventType, part, event };
}

const DEFINITION_KEYS: readonly (keyof PartDefinition<PartTypes>)[] = [
  ...(['create', 'start', 'outputs', 'commands', 'events', 'restartStatistics', 'reseed'] as const),
  ...(['isEndless', 'kpis', 'floor', 'deadlock', 'invariants', 'faults', 'resources'] as const),
  ...(['stateVersion', 'migrate'] as const),
];

/** Modules are loaded without a type check, where a misspelt name would silently turn a thing off. */
export function checkNames(given: object, known: readonly string[], lead: string): void {
  const unknown = Object.keys(given).find((name) => !known.includes(name));
  if (unknown === undefined) return;
  throw new TypeError(`${lead} \`${unknown}\`. The choices are ${known.join(', ')}.`);
}
