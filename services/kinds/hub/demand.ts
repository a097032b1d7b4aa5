import type { HubPlantTypes } from '../../../plant/hub/state.ts';
import type { Demand } from '../../scenario/twin-definition.ts';

export const hubDemand: Demand<HubPlantTypes> = {
  noun: 'tote',
  idsOf: ({ inbound }) => inbound.flatMap(({ totes }) => totes.map(({ id }) => id)),
  keep(built, ids) {
    const inbound = built.config.inbound.flatMap((rack) => {
      const totes = rack.totes.filter(({ id }) => ids.has(id));
      return totes.length > 0 ? { ...rack, totes } : [];
    });
    return { ...built, config: { ...built.config, inbound } };
  },
};
