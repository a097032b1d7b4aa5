/** Opens a terminal's state of version 1, which kept its arrivals and statistics without parts. */
import {
  addToSample,
  eventFor,
  type Level,
  type PartStates,
  type PlantMigration,
} from '../index.ts';
import type { LEVELS, TerminalPlantTypes, TerminalState, TOTALS } from './state.ts';

interface Version1 extends Omit<TerminalState, keyof PartStates<TerminalPlantTypes>> {
  readonly arrivedTrucks: number;
  readonly levels: Record<keyof typeof LEVELS, Level>;
  readonly totals: Record<keyof typeof TOTALS, number>;
  readonly measuredFromMicros: number;
}

export function migrateTerminal(
  saved: Version1,
  { replaceEvents }: PlantMigration<TerminalPlantTypes>,
  parts: PartStates<TerminalPlantTypes>,
): TerminalState {
  const { arrivedTrucks, measuredFromMicros: fromMicros, ...rest } = saved;
  const { timetable, levels, totals, cycles } = parts;
  // A snapshot of a fork has the trucks of the first seed, and not those of its own.
  timetable.items = [...saved.config.trucks];
  timetable.arrived = arrivedTrucks;
  replaceEvents<TerminalPlantTypes['event'] | { type: 'arrival' }>((event, handle) => {
    if (event.type !== 'arrival') return event;
    timetable.handle = handle;
    return eventFor(timetable, event);
  });

  Object.assign(levels, saved.levels, { fromMicros });
  Object.assign(totals, saved.totals, { fromMicros });
  cycles.fromMicros = fromMicros;
  for (const { arrivalMicros, deliveredMicros } of saved.consignments) {
    if (deliveredMicros === null || arrivalMicros < fromMicros) continue;
    addToSample(cycles.micros, deliveredMicros - arrivalMicros);
  }
  return { ...rest, ...parts };
}
