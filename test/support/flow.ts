export const exponential = (mean) => ({ exponential: { mean } });

/** It has a sink `out`. */
export const flowScenario = (components, links, { routes, merges, plant, ...rest } = {}) => ({
  twinyard: 1,
  plant: { kind: 'flow', components: { ...components, out: { type: 'sink' } }, links, ...plant },
  controllers: { router: { routes, merges } },
  ...rest,
});

export const source = (interarrival, keys = {}) => ({ type: 'source', interarrival, ...keys });
export const machine = (time, keys = {}) => ({ type: 'machine', time, ...keys });
export const buffer = (capacity) => ({ type: 'buffer', capacity });

/** By component in use that holds any. */
export const jobsOf = (twin) =>
  Object.fromEntries(
    twin.plant.components
      .filter(({ jobs }) => jobs.length > 0)
      .map(({ name, jobs }) => [name, jobs]),
  );
export const passedOf = (twin) =>
  Object.fromEntries(twin.plant.components.map(({ name, passed }) => [name, passed]));
