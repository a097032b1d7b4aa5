/** The hub's parts: the source of inbound racks, and the tally of its levels. */
import { arrivalSource, tally, type ArrivalSource, type Parts } from '../index.ts';
import type { InboundRack } from './config.ts';
import { arrive, endArrivals } from './doors.ts';
import type { HubPlantTypes } from './state.ts';

export const hubParts: Parts<HubPlantTypes> = {
  inbound: arrivalSource({
    setup: ({ inbound }) => ({ items: inbound, at: 'arrivalMicros', redraw: redrawRacks }),
    arrived: arrive,
    ended: endArrivals,
  }),
  tally: tally({}, { hasKpis: false }),
};

/**
 * In a fork, the next trailer and the racks of an MES stay. The racks after that trailer are those
 * of the new seed, with a mark on their ids, which earlier racks and totes may have had.
 */
function redrawRacks(
  { items, arrived }: ArrivalSource<InboundRack>,
  fresh: readonly InboundRack[],
): InboundRack[] {
  const coming = items.slice(arrived);
  const nextMicros = coming.find(({ isAnnounced }) => !isAnnounced)?.arrivalMicros ?? Infinity;
  const isLater = ({ isAnnounced, arrivalMicros }: InboundRack): boolean =>
    !isAnnounced && arrivalMicros > nextMicros;
  const later = fresh.filter(isLater);
  // A hub that started from a census has another past than its table, but the same future.
  if (JSON.stringify(later) === JSON.stringify(coming.filter(isLater))) return coming;

  const kept = coming.filter((rack) => !isLater(rack));
  const marked = <Item extends { readonly id: string }>(item: Item): Item => ({
    ...item,
    id: `${item.id}/${arrived + kept.length}`,
  });
  return [...kept, ...later.map((rack) => ({ ...marked(rack), totes: rack.totes.map(marked) }))];
}
