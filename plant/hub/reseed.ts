import type { HubConfig, InboundRack } from './config.ts';
import type { HubState } from './state.ts';

/** From the next arrival on, the demand is that of another seed. Its ids are marked to be new. */
export function reseedDemand(state: HubState, { inbound }: HubConfig): void {
  const own = state.config.inbound;
  const next = own[state.arrivedRacks];
  if (!next || JSON.stringify(own) === JSON.stringify(inbound)) return;

  const kept = own.filter(({ arrivalMicros }) => arrivalMicros <= next.arrivalMicros);
  const marked = <Item extends { readonly id: string }>(item: Item): Item => ({
    ...item,
    id: `${item.id}/${kept.length}`,
  });
  const added = inbound
    .filter(({ arrivalMicros }) => arrivalMicros > next.arrivalMicros)
    .map((rack): InboundRack => ({ ...marked(rack), totes: rack.totes.map(marked) }));
  state.config = { ...state.config, inbound: [...kept, ...added] };
  state.totes = state.config.inbound.reduce((sum, { totes }) => sum + totes.length, 0);
}
