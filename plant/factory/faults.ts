import type { PlantDefinition } from '../index.ts';
import type { FactoryConfig } from './config.ts';
import { interrupt } from './operations.ts';
import { withdraw } from './orders.ts';
import { machineNames, type FactoryPlantTypes, type FactoryState, type Machine } from './state.ts';

/** The factory has its own breakdowns, because time on a machine is counted by shift and cause. */
export const factoryFaults: Required<PlantDefinition<FactoryPlantTypes>>['faults'] = {
  breakdown: {
    targets: machinesAndResources,
    strike(state, { target, forMicros }, simulation) {
      for (const machine of machinesOf(state, target)) {
        const untilMicros = simulation.nowMicros + forMicros;
        machine.downUntilMicros = Math.max(machine.downUntilMicros, untilMicros);
        interrupt(state, machine, simulation);
      }
    },
  },

  slow: {
    targets: machinesAndResources,
    strike(state, { target, forMicros, factor }, { nowMicros }) {
      for (const machine of machinesOf(state, target)) {
        machine.slow = { untilMicros: nowMicros + forMicros, factor };
      }
    },
  },

  /** Not an order for a component, as others would wait for that for ever. */
  cancel: {
    isInstant: true,
    targets: ({ arrivals }) => arrivals.flatMap(({ order }) => (order.forStock ? [] : order.id)),
    likelyTargets: ({ openJobs }) =>
      [...openJobs.values()].flatMap(({ order }) => (order.forStock ? [] : order.id)),
    strike(state, { target }, simulation) {
      state.cancellations.add(target);
      const job = state.openJobs.get(target);
      if (job?.doing === 'held' || job?.doing === 'queued') withdraw(state, job, simulation);
      return job !== undefined || !state.jobs.some(({ order }) => order.id === target);
    },
  },
};

function machinesAndResources({ layout }: FactoryConfig): string[] {
  const own = layout.resources.filter(({ machines }) => machines > 0);
  return [...new Set(own.flatMap((resource) => [resource.id, ...machineNames(resource)]))];
}

function machinesOf({ resources }: FactoryState, target: string): Machine[] {
  return [...resources.values()].flatMap(({ id, machines }) =>
    machines.filter(({ name }) => id === target || name === target),
  );
}
