/** Tables 1 and 2 of Huber and Dangelmaier, for the plain method and for the one with notes. */
import { mean, range } from 'd3-array';
import { flowModel, MODEL_NAMES } from '../../bench/flow-models.ts';
import type { ComponentState } from '../../proto/twinyard/v1/flow.ts';
import { simulate } from '../../services/testing/index.ts';

const REPLICATIONS = 20;

type Level = number | 'coarsest';

export async function detailStudy(): Promise<void> {
  for (const model of MODEL_NAMES) {
    for (const mapping of ['plain', 'noted']) {
      const errors = [];
      for (const level of [1, 'coarsest'] as const) {
        errors.push(await errorsOf(model, mapping, level));
      }
      console.log(model, mapping, JSON.stringify(errors));
    }
  }
}

/** In percent, each the mean over the replications. */
async function errorsOf(
  model: string,
  mapping: string,
  level: Level,
): Promise<Record<string, string>> {
  const trials: Record<string, number>[] = [];
  for (const replication of range(REPLICATIONS)) {
    const stateAfter = async (
      ...path: readonly (readonly [Level, days: number])[]
    ): Promise<readonly ComponentState[]> => {
      const twin = await simulate<'flow'>(flowModel(model) as never, {
        set: { replication, 'plant.levels': 'auto', 'plant.mapping': mapping },
      });
      for (const [each, days] of path) {
        twin.setDetail({ level: each });
        if (days > 0) twin.runFor(`${days}d`);
      }
      return twin.plant.components;
    };
    const [before, after] = [
      await stateAfter([0, 1]),
      await stateAfter([0, 1], [level, 0], [0, 0]),
    ];
    trials.push({
      path2: throughputError(
        await stateAfter([0, 2]),
        await stateAfter([0, 1], [level, 1], [0, 0]),
      ),
      path4: throughputError(
        await stateAfter([level, 2]),
        await stateAfter([level, 1], [0, 1], [level, 0]),
      ),
      throughput: throughputError(before, after),
      allocation: allocationError(before, after),
    });
  }
  return Object.fromEntries(
    Object.keys(trials[0]!).map((key) => [
      key,
      (100 * mean(trials, (trial) => trial[key])!).toFixed(2),
    ]),
  );
}

/** The mean over all components of the relative error of their counters. */
function throughputError(
  truth: readonly ComponentState[],
  mapped: readonly ComponentState[],
): number {
  return mean(truth, ({ passed }, index) => Math.abs(mapped[index]!.passed - passed) / passed)!;
}

/** The share of jobs that are on another component. */
function allocationError(
  truth: readonly ComponentState[],
  mapped: readonly ComponentState[],
): number {
  return mean(
    truth.flatMap(({ jobs }, index) =>
      jobs.map((job) => Number(!mapped[index]!.jobs.includes(job))),
    ),
  )!;
}
