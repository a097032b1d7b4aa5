/** Opens a hub's state of version 1, which kept its arrivals and statistics without parts. */
import { eventFor, type PartStates, type PlantMigration } from '../index.ts';
import type { HubPlantTypes, HubState } from './state.ts';

interface Version1 extends Omit<HubState, 'inbound' | 'tally'> {
  readonly arrivedRacks: number;
  readonly arrivalHandle: number | null;
  readonly measuredFromMicros: number;
}

export function migrateHub(
  saved: Version1,
  { replaceEvents }: PlantMigration<HubPlantTypes>,
  { inbound, tally }: PartStates<HubPlantTypes>,
): HubState {
  const { arrivedRacks, arrivalHandle, measuredFromMicros, ...rest } = saved;
  inbound.items = [...saved.config.inbound];
  inbound.arrived = arrivedRacks;
  inbound.handle = arrivalHandle;
  replaceEvents<HubPlantTypes['event'] | { type: 'arrival' }>((event) =>
    event.type === 'arrival' ? eventFor(inbound, event) : event,
  );

  const workers = [...saved.robots.values(), saved.rackMovers, saved.toteBots];
  tally.addedLevels.push(saved.totesInHub, ...workers.map(({ busy }) => busy));
  tally.fromMicros = measuredFromMicros;
  return { ...rest, inbound, tally };
}
