/** The factory's parts: the source of orders, the machines' breakdown clocks and the tally. */
import { arrivalSource, breakdownClock, restartLevel, tally, type Parts } from '../index.ts';
import { receiveOrder } from './orders.ts';
import { workedAt } from './rota.ts';
import { clockName, type FactoryPlantTypes, type FactoryState } from './state.ts';

export const factoryParts: Parts<FactoryPlantTypes> = {
  arrivals: arrivalSource({
    setup: ({ arrivals }) => ({
      items: arrivals,
      at: 'startMicros',
      // Another seed plans other orders only because it draws other stocks for the start of the run.
      // Those stocks are in a fork's past, so the orders that were planned for them stay.
      redraw: ({ items, arrived }) => items.slice(arrived),
    }),
    arrived: receiveOrder,
  }),
  clocks: breakdownClock({
    each: ({ layout, specs }) =>
      layout.resources.flatMap(({ id, machines }) => {
        const { breakdowns } = specs.get(id)!;
        if (!breakdowns) return [];
        const { between: uptime, repair } = breakdowns;
        return Array.from(
          { length: machines },
          (_, number) => [clockName(id, number), { uptime, repair, counts: 'work' }] as const,
        );
      }),
    hasKpis: false,
  }),
  tally: tally({}, { hasKpis: false }),
};

/** Restarts the levels that run on each resource's worked time, which the tally does not know. */
export function restartMachineLevels({ resources }: FactoryState, nowMicros: number): void {
  for (const { busy, down, rota } of resources.values()) {
    restartLevel(busy, workedAt(rota, nowMicros));
    restartLevel(down, workedAt(rota, nowMicros));
  }
}
