import type { HubConfig, InboundRack } from './config.ts';
import type { HubState } from './state.ts';

/** From the next arrival on, the demand is that of another seed. Its ids are marked to be new. */
export function reseedDemand(state: HubState, { inbound }: HubConfig): void {
  const own = state.config.inbound;
  const next = own.find((rack, index) => index >= state.arrivedRacks && !rack.isAnnounced);
  const isLater = ({ isAnnounced, arrivalMicros }: InboundRack): boolean =>
    !isAnnounced && arrivalMicros > (next?.arrivalMicros ?? Infinity);
  const later = inbound.filter(isLater);
  const planned = own.filter(isLater);
  const isSame = (rack: InboundRack, index: number): boolean =>
    JSON.stringify(rack) === JSON.stringify(later[index]);
  if (planned.length === later.length && planned.every(isSame)) return;

  const kept = own.filter((rack) => !isLater(rack));
  const marked = <Item extends { readonly id: string }>(item: Item): Item => ({
    ...item,
    id: `${item.id}/${kept.length}`,
  });
  const added = later.map((rack): InboundRack => ({
    ...marked(rack),
    totes: rack.totes.map(marked),
  }));
  state.config = {
    ...state.config,
    inbound: [...kept, ...added].sort((a, b) => a.arrivalMicros - b.arrivalMicros),
  };
  state.totes = state.config.inbound.reduce((sum, { totes }) => sum + totes.length, 0);
}
