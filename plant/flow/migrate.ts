/** Opens a flow network's state of version 1, whose nodes kept their own arrivals and failures. */
import { eventFor, type PartStates, type PlantMigration } from '../index.ts';
import type { FlowPlantTypes, FlowState, Node, NodeEvent } from './state.ts';

type FlowParts = PartStates<FlowPlantTypes>;

interface Version1 extends Omit<FlowState, keyof FlowParts> {
  readonly measured: Record<'fromMicros' | 'completed' | 'created' | 'lost' | 'flowMicros', number>;
}

interface NodeVersion1 extends Node {
  /** The handle of the node's next failure or repair, and the time of that. */
  failureHandle?: number | null;
  turnMicros?: number;
  /** The number of jobs that a source had made. */
  created?: number;
}

type EventVersion1 = FlowPlantTypes['event'] | NodeEvent<'arrival'> | NodeEvent<'upOrDown'>;

export function migrateFlow(
  saved: Version1,
  { replaceEvents }: PlantMigration<FlowPlantTypes>,
  parts: FlowParts,
): FlowState {
  Object.assign(parts.measured, saved.measured);
  parts.measured.addedLevels.push(saved.wip);
  for (const node of saved.nodes.values()) migrateNode(node, parts);
  replaceEvents<EventVersion1>((event) => {
    if (event.type === 'arrival') return eventFor(event.node.arrivals!, { type: 'arrival' });
    if (event.type !== 'upOrDown') return event;
    const { node } = event;
    return node.clock ? eventFor(node.clock, { type: 'turn' }) : { type: 'groupRepaired', node };
  });
  return { ...saved, ...parts };
}

/** Changes the node in place, because links and events refer to it. */
function migrateNode(node: NodeVersion1, { sources, clocks, measured }: FlowParts): void {
  const { spec, isDown, failureHandle = null, turnMicros = 0, created = 0 } = node;
  const arrivals = sources.get(spec.name) ?? null;
  const clock = clocks.get(spec.name) ?? null;
  if (arrivals) {
    Object.assign(arrivals, { arrived: created, handle: node.handle });
    arrivals.isPaused = node.handle === null;
    node.handle = null;
  }
  if (clock) {
    Object.assign(clock, { isDown, turnMicros, handle: failureHandle });
    Object.assign(clock.down, node.levels.down);
  }
  const repairHandle = clock ? null : failureHandle;
  Object.assign(node, { arrivals, clock, repairHandle, repairedMicros: turnMicros });
  delete node.failureHandle;
  delete node.turnMicros;
  delete node.created;
  measured.addedLevels.push(...Object.values(node.levels));
}
