/** State mapping from the parts of a group to the group: sections 3 to 5 of Huber and Dangelmaier. */
import { commission, retire } from './allocation.ts';
import type { Group } from './config.ts';
import type { FlowSimulation, FlowState, Job, Node } from './state.ts';

export interface Stage {
  readonly lines: readonly { readonly node: Node; readonly share: number }[];
  /** A job's time in it when it need not wait, and the time from job to job when it is never idle. */
  readonly meanMicros: number;
  readonly gapMicros: number;
}

export function stagesOf({ nodes }: FlowState, group: Group): Stage[] {
  return group.stages.map((stage) => {
    const lines = stage.map(({ name, share }) => ({ node: nodes.get(name)!, share }));
    return {
      lines,
      meanMicros: Math.round(
        lines.reduce((sum, { node, share }) => sum + share * node.spec.meanMicros, 0),
      ),
      gapMicros: Math.round(
        1 / lines.reduce((sum, { node }) => sum + 1 / node.spec.meanGapMicros, 0),
      ),
    };
  });
}

/** A job is due when it would have left the last part. */
export function coarsen(state: FlowState, node: Node, simulation: FlowSimulation): void {
  const { nowMicros } = simulation;
  const { keepsNotes } = state.config;
  const stages = stagesOf(state, node.spec as Group);
  node.passed = stages.at(-1)!.lines[0]!.node.passed;
  // The group is down for as long as any stage has no line that works.
  const repairs = stages.map(({ lines }) =>
    Math.min(...lines.map((line) => (line.node.isDown ? line.node.repairedMicros : 0))),
  );
  node.repairedMicros = Math.max(...repairs);
  node.isDown = node.repairedMicros > nowMicros;

  let jobs: Job[] = [];
  for (const { lines, meanMicros, gapMicros } of stages) {
    const own = lines.flatMap(({ node: part }) =>
      retire(state, part, simulation).map((job) => {
        if (keepsNotes) {
          job.note = {
            part: part.spec.name,
            dueMicros: job.dueMicros,
            writtenMicros: nowMicros,
            inner: job.note,
          };
        }
        return job;
      }),
    );
    own.sort((a, b) => a.dueMicros - b.dueMicros);
    // The paper adds mean times alone, by which a whole queue leaves at once. With notes, each job also waits its turn.
    let lastMicros = own.at(-1)?.dueMicros ?? -Infinity;
    for (const job of jobs) {
      job.dueMicros = Math.max(job.dueMicros + meanMicros, keepsNotes ? lastMicros + gapMicros : 0);
      lastMicros = job.dueMicros;
    }
    jobs = [...own, ...jobs];
  }
  commission(state, node, jobs, simulation);
}
