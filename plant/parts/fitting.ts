/** A part as it is fitted into one field of a plant's state, with its types erased. */
import type { PartEvent, PlantTypes, Simulation } from '../kernel/define-plant.ts';
import {
  checkNames,
  type Part,
  type PartDefinition,
  type PartState,
  type PartTypes,
  type Send,
} from './define-part.ts';

export type AnyPart = PartState<PartTypes>;

type Port = (state: unknown, value: unknown, simulation: unknown, part: AnyPart) => void;

export class Fitting {
  readonly field: string;
  readonly eventType: PartEvent['type'];
  readonly definition: PartDefinition<PartTypes>;
  readonly hasKpis: boolean;
  /** Whether the field holds a Map of parts by name, and not a single part. */
  readonly isMap: boolean;
  readonly #connections: Part<PlantTypes, PartTypes>['connections'];

  constructor(field: string, { definition, connections }: Part<PlantTypes, PartTypes>) {
    this.field = field;
    this.eventType = `parts.${field}`;
    this.definition = definition;
    this.hasKpis = connections.hasKpis ?? true;
    this.isMap = 'each' in connections;
    this.#connections = connections;
  }

  /** The setup of each of the field's parts, by name. */
  setups(config: unknown): Map<string, unknown> {
    const connections = this.#connections;
    if ('setup' in connections) return new Map([[this.field, connections.setup(config)]]);
    const entries = connections.each(config);
    const setups = new Map(entries);
    if (setups.size === entries.length) return setups;
    throw new Error(`Two of the parts in \`${this.field}\` have the same name.`);
  }

  /** Builds the field's parts, none of which has started. */
  create(config: unknown): AnyPart[] {
    const { eventType, definition } = this;
    const { stateVersion = 1 } = definition;
    return [...this.setups(config)].map(([name, setup]) =>
      Object.assign(definition.create(setup), { identity: { name, eventType, stateVersion } }),
    );
  }

  /** The parts that this field of a plant's state holds. */
  partsIn(state: unknown): AnyPart[] {
    const held = (state as Record<string, unknown>)[this.field];
    return this.isMap ? [...(held as Map<string, AnyPart>).values()] : [held as AnyPart];
  }

  partNamed(state: unknown, name: string): AnyPart | undefined {
    const held = (state as Record<string, unknown>)[this.field];
    if (this.isMap) return (held as Map<string, AnyPart>).get(name);
    return name === this.field ? (held as AnyPart) : undefined;
  }

  /** Joins the output ports of one part to the plant's handlers. */
  sender(state: unknown, part: AnyPart, simulation: Simulation<PlantTypes>): Send<PartTypes> {
    const ports = this.#connections as unknown as Partial<Record<string, Port>>;
    return (port, value) => {
      const handler = ports[port];
      if (handler) handler(state, value, simulation, part);
      else checkNames({ [port]: true }, this.definition.outputs ?? [], 'The part has no output');
    };
  }
}

export function fittingsOf(parts: object): Fitting[] {
  return Object.entries(parts as Record<string, Part<PlantTypes, PartTypes>>).map(
    ([field, part]) => {
      if (part?.definition) return new Fitting(field, part);
      throw new TypeError(`The part \`${field}\` is not connected. Call it with its \`setup\`.`);
    },
  );
}

/** Builds the fields of a plant's state that hold its parts. */
export function createFields(
  fittings: readonly Fitting[],
  config: unknown,
): Record<string, unknown> {
  return Object.fromEntries(
    fittings.map((fitting) => {
      const parts = fitting.create(config);
      const byName = new Map(parts.map((part) => [part.identity.name, part]));
      return [fitting.field, fitting.isMap ? byName : parts[0]];
    }),
  );
}

/** Every part in a plant's state, in the order in which the plant lists them. */
export function allParts(fittings: readonly Fitting[], state: unknown): [Fitting, AnyPart][] {
  return fittings.flatMap((fitting) =>
    fitting.partsIn(state).map((part): [Fitting, AnyPart] => [fitting, part]),
  );
}

/** The fittings whose parts define this optional member. */
export function having(
  fittings: readonly Fitting[],
  member: keyof PartDefinition<PartTypes>,
): Fitting[] {
  return fittings.filter(({ definition }) => definition[member] !== undefined);
}
