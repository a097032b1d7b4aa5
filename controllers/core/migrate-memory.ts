/** Brings an actor's saved memory from an earlier `stateVersion` of its controller to the present one. */
import type { AnyStateMachine, StateValue } from 'xstate';
import type { ActorMemory } from './actor.ts';
import { stateNodesOf } from './check-chart.ts';
import type { ControllerDefinition, ControllerTypes } from './define-controller.ts';
import { stateName } from './outline.ts';
import { createTracking, type Tracking } from './resynchronisation.ts';
import { activePaths } from './stepper.ts';

/** What a controller's `migrate` is told, and what it may change beside the model. */
export interface ControllerMigration<Setup> {
  /** The `stateVersion` that the controller had when the snapshot was taken. */
  readonly fromVersion: number;
  /** The actor's setup as the present code builds it from the scenario. */
  readonly setup: Setup;
  /** The chart's saved context, to be changed in place. */
  readonly context: Record<string, unknown>;
  /**
   * Says that the state with the path `from`, such as `running.idle`, is now `to`. The states within
   * it, its history and its pending `after` timers move with it. No entry action runs.
   */
  renameState(this: void, from: string, to: string): void;
  /** @internal Whether the model is in step, to be changed in place. */
  readonly tracking: Tracking;
}

/** A chart as XState persists it. */
interface SavedChart {
  value: StateValue;
  context: Record<string, unknown>;
  historyValue: Record<string, { id: string }[]>;
}

/** Changes the chart and the timers of `memory` in place, and returns the whole with its new model. */
export function migrateMemory(
  controller: ControllerDefinition<ControllerTypes>,
  memory: ActorMemory,
  { fromVersion, setup }: { readonly fromVersion: number; readonly setup: unknown },
): ActorMemory {
  const { chart: machine } = controller;
  const chart = memory.chart as SavedChart | null;
  const tracking = memory.tracking ?? createTracking(true);
  const model = controller.migrate!(memory.model, {
    fromVersion,
    setup,
    tracking,
    context: chart ? (chart.context = { ...chart.context }) : {},
    renameState: (from, to) => void (chart && renameState(machine, chart, memory, from, to)),
  });
  // A state that has been given children is entered at its initial one.
  if (chart && !missingState(machine, chart)) {
    chart.value = machine.resolveState({ value: chart.value, context: chart.context })
      .value as never;
  }
  return { ...memory, model, ...(controller.resynchronise && { tracking }) };
}

/** Why the controller could not go on from this memory, if so. */
export function misfitOf(
  controller: ControllerDefinition<ControllerTypes>,
  { chart, model, timers }: ActorMemory,
  setup: unknown,
): string | undefined {
  const machine = controller.chart;
  const state = chart ? missingState(machine, chart as SavedChart) : undefined;
  if (state !== undefined) return `its chart has no state ${state}`;

  const taken = new Set(stateNodesOf(machine.root).flatMap((node) => [...node.transitions.keys()]));
  for (const { event } of timers.values()) {
    if (event.type.startsWith('xstate.after.') && !taken.has(event.type)) {
      return `its chart has no \`after\` for the pending timer ${event.type}`;
    }
  }
  const saved = Object.keys(model ?? {});
  const field = Object.keys(controller.model(setup) ?? {}).find((key) => !saved.includes(key));
  return field === undefined ? undefined : `its saved model has no field ${field}`;
}

function missingState(machine: AnyStateMachine, { value }: SavedChart): string | undefined {
  const known = stateNodesOf(machine.root).map(stateName);
  return activePaths(value).find((path) => !known.includes(path));
}

function renameState(
  machine: AnyStateMachine,
  chart: SavedChart,
  { timers }: ActorMemory,
  from: string,
  to: string,
): void {
  const moved = (path: string): string =>
    path === from || path.startsWith(`${from}.`) ? to + path.slice(from.length) : path;
  chart.value = valueOf(activePaths(chart.value).map((path) => moved(path).split('.')));

  // XState names a state `MACHINE.PATH`, and the event of its timer `xstate.after.DELAY.MACHINE.PATH`.
  const prefix = `${machine.id}.`;
  const movedId = (id: string): string => {
    const start = `.${id}`.indexOf(`.${prefix}`);
    const end = start + prefix.length;
    return start < 0 ? id : id.slice(0, end) + moved(id.slice(end));
  };
  for (const [serial, { id, event }] of timers) {
    if (!event.type.startsWith('xstate.after.')) continue;
    timers.set(serial, { id: id && movedId(id), event: { ...event, type: movedId(event.type) } });
  }
  chart.historyValue = Object.fromEntries(
    Object.entries(chart.historyValue).map(([id, states]) => [
      movedId(id),
      states.map((state) => ({ id: movedId(state.id) })),
    ]),
  );
}

/** The inverse of `activePaths`, for paths that are split at their dots. */
function valueOf(paths: readonly (readonly string[])[]): StateValue {
  if (paths.length === 1 && paths[0]!.length === 1) return paths[0]![0]!;
  const keys = [...new Set(paths.map(([key]) => key!))];
  const below = (key: string): string[][] =>
    paths.filter((path) => path[0] === key && path.length > 1).map((path) => path.slice(1));
  return Object.fromEntries(keys.map((key) => [key, valueOf(below(key))]));
}
