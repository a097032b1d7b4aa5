/** Opens a factory's state of version 1, which kept its arrivals and breakdowns without parts. */
import { eventFor, type PartStates, type PlantMigration } from '../index.ts';
import type { Arrival } from './config.ts';
import { clockName, type FactoryPlantTypes, type FactoryState, type Machine } from './state.ts';

interface Version1 extends Omit<FactoryState, keyof PartStates<FactoryPlantTypes>> {
  readonly arrivals: Arrival[];
  readonly arrivalHandle: number | null;
}

interface MachineVersion1 extends Machine {
  /** The work until the next failure, or null if that had yet to be drawn. */
  lifeMicros?: number | null;
}

export function migrateFactory(
  saved: Version1,
  { replaceEvents }: PlantMigration<FactoryPlantTypes>,
  parts: PartStates<FactoryPlantTypes>,
): FactoryState {
  const { arrivalHandle, ...rest } = saved;
  const { arrivals, clocks, tally } = parts;
  arrivals.items = saved.arrivals;
  arrivals.arrived = saved.jobs.length;
  arrivals.handle = arrivalHandle;
  replaceEvents<FactoryPlantTypes['event'] | { type: 'arrival' }>((event) =>
    event.type === 'arrival' ? eventFor(arrivals, event) : event,
  );

  tally.fromMicros = saved.wip.fromMicros;
  tally.addedLevels.push(saved.wip, saved.wipValue);
  for (const { id, machines, queue } of saved.resources.values()) {
    tally.addedLevels.push(queue);
    for (const machine of machines as MachineVersion1[]) {
      machine.clock = clocks.get(clockName(id, machine.number)) ?? null;
      if (machine.clock) machine.clock.turnMicros = machine.lifeMicros ?? null;
      delete machine.lifeMicros;
    }
  }
  return { ...rest, ...parts };
}
