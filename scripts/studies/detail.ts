/** Tables 1 and 2 of Huber and Dangelmaier, for the plain method and for the one with notes. */
import { mean, range } from 'd3-array';
import { flowModel, MODEL_NAMES } from '../../bench/flow-models.ts';
import { flowReport } from '../../plant/flow/report.ts';
import type { FlowState } from '../../plant/flow/state.ts';
import type { Message } from '../../proto/message.ts';
import { DAY } from '../../proto/time.ts';
import type { ComponentState } from '../../proto/twinyard/v1/flow.ts';
import { CATALOG } from '../../services/cli/catalog.ts';
import { Run } from '../../services/runtime/run.ts';
import { loadScenario } from '../../services/scenario/load-scenario.ts';

const REPLICATIONS = 10;

export async function detailStudy(): Promise<void> {
  for (const model of MODEL_NAMES) {
    for (const mapping of ['plain', 'noted']) {
      const errors = [];
      for (const level of [1, Number.MAX_SAFE_INTEGER]) {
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
  level: number,
): Promise<Record<string, string>> {
  const trials: Record<string, number>[] = [];
  for (const replication of range(REPLICATIONS)) {
    const scenario = await loadScenario(CATALOG, { ...flowModel(model), replication }, [
      ['plant.levels', 'auto'],
      ['plant.mapping', mapping],
    ]);
    const stateAfter = (
      ...path: readonly (readonly [level: number, days: number])[]
    ): readonly ComponentState[] => {
      const run = new Run(scenario.twin, scenario);
      for (const [each, days] of path) {
        run.input('study', { type: 'detail', detail: { level: each } } as Message);
        for (const untilMicros = run.nowMicros + days * DAY; days > 0 && !run.step(untilMicros););
      }
      return flowReport(run.plantState as FlowState).components;
    };
    const [before, after] = [stateAfter([0, 1]), stateAfter([0, 1], [level, 0], [0, 0])];
    trials.push({
      path2: throughputError(stateAfter([0, 2]), stateAfter([0, 1], [level, 1], [0, 0])),
      path4: throughputError(stateAfter([level, 2]), stateAfter([level, 1], [0, 1], [level, 0])),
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
