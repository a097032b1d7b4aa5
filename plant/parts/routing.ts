/** The handlers that take each command and event of an assembled plant to its part. */
import type { Message } from '../../proto/message.ts';
import {
  refuse,
  type PartEvent,
  type PlantDefinition,
  type PlantTypes,
  type Simulation,
} from '../kernel/define-plant.ts';
import { allParts, type AnyPart, type Fitting } from './fitting.ts';

/** A plant with its types erased. */
export type FlatPlant = PlantDefinition<PlantTypes>;

type Handler = (state: unknown, message: Message, simulation: Simulation<PlantTypes>) => void;

/** Gives each field of parts one handler, which unwraps the event and passes it to its part. */
export function routeEvents(fittings: readonly Fitting[]): Record<string, Handler> {
  const handlers: Record<string, Handler> = {};
  for (const fitting of fittings) {
    const { field, definition } = fitting;
    const { events } = definition;
    if (!events) continue;
    handlers[fitting.eventType] = (state, message, simulation) => {
      const { part, event } = message as PartEvent & { part: AnyPart };
      const handler = events[event.type];
      if (!handler) {
        throw new Error(`The part ${field} has no handler for its event ${event.type}.`);
      }
      handler(part, event, simulation, fitting.sender(state, part, simulation));
    };
  }
  return handlers;
}

/** Whether an event on the calendar is addressed to one of these parts. */
export function isPartEvent(
  fittings: readonly Fitting[],
  event: Message,
): event is PartEvent & { readonly part: AnyPart } {
  return fittings.some(({ eventType }) => eventType === event.type);
}

export function routeCommands(fittings: readonly Fitting[]): Record<string, Handler> {
  const takers = new Map<string, Fitting[]>();
  for (const fitting of fittings) {
    for (const type of Object.keys(fitting.definition.commands ?? {})) {
      takers.set(type, [...(takers.get(type) ?? []), fitting]);
    }
  }
  const handlers: Record<string, Handler> = {};
  for (const [type, candidates] of takers) {
    handlers[type] = (state, command, simulation) => {
      const [fitting, part] = addresseeOf(command, candidates, state);
      const send = fitting.sender(state, part, simulation);
      fitting.definition.commands![type]!(part, command, simulation, send);
    };
  }
  return handlers;
}

/** A command that only one part can take goes to that part. Any other names its part. */
function addresseeOf(
  command: Message & { readonly part?: string },
  candidates: readonly Fitting[],
  state: unknown,
): [Fitting, AnyPart] {
  const { type, part: name } = command;
  if (candidates.length === 1 && !candidates[0]!.isMap) return allParts(candidates, state)[0]!;
  if (name === undefined) refuse(`${type} must name its part in the field \`part\``);
  for (const fitting of candidates) {
    const part = fitting.partNamed(state, name);
    if (part) return [fitting, part];
  }
  return refuse(`there is no part ${name} that takes ${type}`);
}
