/** A second model of a factory, which shares no code with the first and steps through each hour. */

const RULES = {
  fifo: (job) => job.ready,
  spt: (job) => job.steps[job.step].hours,
  edd: (job) => job.due,
  mwkr: (job) => -hoursLeft(job),
  mopnr: (job) => job.step - job.steps.length,
  'critical-ratio': (job, hour) => (job.due - hour) / hoursLeft(job),
};

export const HOURLY_RULES = Object.keys(RULES);

function hoursLeft(job) {
  return job.steps.slice(job.step).reduce((sum, { hours }) => sum + hours, 0);
}

/** For each order, the hour of its delivery and the hours that it spent on each thing. */
export function runHourly({ resources, orders, rule }) {
  const jobs = orders.map((order) => {
    return { ...order, step: 0, ready: order.start, left: 0, work: 0, queue: 0, shift: 0 };
  });

  for (let hour = 0; jobs.some((job) => job.step < job.steps.length); hour++) {
    const standing = resources.map((_, resource) =>
      jobs.filter((job) => job.ready <= hour && job.steps[job.step]?.resource === resource),
    );
    resources.forEach(({ machines, opens, length }, resource) => {
      const here = standing[resource];
      if ((hour + 24 - opens) % 24 >= length) return here.forEach((job) => job.shift++);

      const waiting = here.filter((job) => job.left === 0);
      waiting.sort((a, b) => RULES[rule](a, hour) - RULES[rule](b, hour));
      for (const job of waiting.slice(0, machines - (here.length - waiting.length))) {
        job.left = job.steps[job.step].hours;
      }
      for (const job of here) {
        job[job.left > 0 ? 'work' : 'queue']++;
        if (job.left > 0 && --job.left === 0) [job.step, job.ready] = [job.step + 1, hour + 1];
      }
    });
  }
  return jobs.map(({ ready, work, queue, shift }) => ({ delivered: ready, work, queue, shift }));
}
