/** The factory's whole observable state, for a dispatcher that has lost track. */
import { DISPATCHER } from '../../proto/factory-rules.ts';
import type { FactoryReport, ReportFactory } from '../../proto/twinyard/v1/factory.ts';
import { isOnShift } from './rota.ts';
import type { FactorySimulation, FactoryState } from './state.ts';

export function reportFactory(
  state: FactoryState,
  { request }: ReportFactory,
  simulation: FactorySimulation,
): void {
  simulation.emit(DISPATCHER, factoryReport(state, simulation.nowMicros, request));
}

export function factoryReport(state: FactoryState, nowMicros: number, request = 0): FactoryReport {
  const { jobs, openJobs, resources, stocks } = state;
  return {
    type: 'FactoryReport',
    request,
    orders: [...openJobs.values()].map(({ order, step, doing, sinceMicros }) => {
      return { order, step, isReleased: doing !== 'held', sinceMicros };
    }),
    closedOrders: jobs.flatMap(({ order, doing }) => (doing === 'closed' ? order.id : [])),
    resources: [...resources.values()].map(({ id, rota, machines }) => ({
      id,
      onShift: isOnShift(rota, nowMicros),
      machines: machines.map(({ operation, setup }) => ({
        order: operation?.job.order.id ?? '',
        setup: setup ?? '',
        isDown: operation?.job.doing === 'interrupted',
      })),
    })),
    stocks: [...stocks.values()].map(({ article, onHand, expected, bought }) => {
      return { article: article.id, onHand, expected, bought };
    }),
  };
}
