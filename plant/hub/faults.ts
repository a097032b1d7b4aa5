import type { PlantDefinition } from '../index.ts';
import type { HubConfig } from './config.ts';
import { robotName, type HubPlantTypes } from './state.ts';

type Hub = Required<PlantDefinition<HubPlantTypes>>;

export const hubResources: Hub['resources'] = {
  names(config) {
    const { rackMovers, toteBots, receivingDoors, shippingDoors } = config.layout;
    const others = [...rackMovers, ...toteBots, ...receivingDoors, ...shippingDoors];
    return [...robots(config), ...others.map(({ id }) => id)];
  },
  of(event) {
    if ('robot' in event) return event.robot.id;
    if ('door' in event) return event.door.id;
    if ('trip' in event) return 'mover' in event.trip ? event.trip.mover.id : event.trip.bot.id;
    return undefined;
  },
};

export const hubFaults: Hub['faults'] = {
  'failed-pick': {
    isInstant: true,
    targets: robots,
    strike(state, { target }) {
      for (const robot of state.robots.values()) if (robot.id === target) robot.picksToFail++;
    },
  },

  /** Records say that the tote is for another destination, until a robot reads its label. */
  'wrong-manifest': {
    isInstant: true,
    targets: ({ inbound }) => inbound.flatMap(({ totes }) => totes.map(({ id }) => id)),
    likelyTargets: ({ inbound }) => inbound.items[inbound.arrived]?.totes.map(({ id }) => id) ?? [],
    strike({ inbound, mislisted }, { target }) {
      for (const { totes } of inbound.items.slice(inbound.arrived)) {
        const tote = totes.find(({ id }) => id === target);
        if (!tote) continue;
        const other = totes.find((each) => each.destination !== tote.destination);
        mislisted.set(target, other?.destination ?? `not ${tote.destination}`);
        return true;
      }
      return false;
    },
  },
};

function robots({ layout }: HubConfig): string[] {
  return layout.cells.map((_, index) => robotName(index));
}
