/** State mapping from a group to its parts: sections 3 to 5 of Huber and Dangelmaier. */
import { commission, retire } from './allocation.ts';
import { stagesOf, type Stage } from './coarsen.ts';
import type { Group } from './config.ts';
import type { FlowSimulation, FlowState, Job, Node } from './state.ts';

type Placement = Map<Node, Job[]>;

export function refine(state: FlowState, node: Node, simulation: FlowSimulation): void {
  // From the end backwards, as in the paper.
  const stages = stagesOf(state, node.spec as Group).reverse();
  const placement = place(retire(state, node, simulation), stages, simulation.nowMicros);
  mapCounters(stages, placement, node.passed, state.config.keepsNotes);
  for (const [part, jobs] of placement) commission(state, part, jobs, simulation);
}

/** Each job goes to the stage from which it would leave at the same time, or as near to that as there is room. */
function place(jobs: readonly Job[], stages: readonly Stage[], nowMicros: number): Placement {
  const placement: Placement = new Map(
    stages.flatMap(({ lines }) => lines.map(({ node }) => [node, []])),
  );
  const room = stages.map(({ lines }) =>
    lines.reduce((sum, { node }) => sum + node.spec.capacity, 0),
  );
  let total = 0;
  const throughMicros = stages.map(({ meanMicros }) => (total += meanMicros));

  const wishes = jobs.map((job) => {
    const { note, dueMicros } = job;
    const noted = stages.findIndex(({ lines }) =>
      lines.some(({ node }) => node.spec.name === note?.part),
    );
    const isStillThere = note !== null && nowMicros <= Math.max(note.dueMicros, note.writtenMicros);
    const timed = throughMicros.findIndex((micros) => dueMicros - nowMicros <= micros);
    // A job never goes back from where it was noted.
    const furthest = noted >= 0 ? noted : stages.length - 1;
    return {
      job,
      isStillThere,
      stage: isStillThere || timed < 0 ? furthest : Math.min(timed, furthest),
    };
  });

  let at = 0;
  for (const [index, { job, stage, isStillThere }] of wishes
    .sort((a, b) => a.stage - b.stage)
    .entries()) {
    const roomBehind = (): number => room.slice(at + 1).reduce((sum, each) => sum + each, 0);
    while (room[at] === 0 || (at < stage && roomBehind() >= jobs.length - index)) at++;
    const part = lineFor(job, stages[at]!, placement);
    const note = job.note?.part === part.spec.name ? job.note : null;
    const leftMicros = job.dueMicros - nowMicros - (throughMicros[at - 1] ?? 0);
    // A simplified part has a queue, and so may hold a job for longer than its mean.
    const limitMicros = 'stages' in part.spec ? Infinity : part.spec.meanMicros;
    job.dueMicros =
      note && isStillThere
        ? note.dueMicros
        : nowMicros + Math.max(0, Math.min(leftMicros, limitMicros));
    job.note = note?.inner ?? null;
    placement.get(part)!.push(job);
    room[at]!--;
  }
  return placement;
}

/** The line that it came from, or else the one that is furthest below its share under the dispatching rule. */
function lineFor({ note }: Job, { lines }: Stage, placement: Placement): Node {
  const open = lines.filter(({ node }) => placement.get(node)!.length < node.spec.capacity);
  const excess = ({ node, share }: Stage['lines'][number]): number =>
    (placement.get(node)!.length + 1) / (share + 1e-9);
  return (
    open.find(({ node }) => node.spec.name === note?.part) ??
    open.sort((a, b) => excess(a) - excess(b))[0]!
  ).node;
}

/**
 * A stage has passed what the next has passed or holds. The paper shares all of that out among parallel
 * lines. With notes, each keeps the count that it had, and only what has passed since is shared.
 */
function mapCounters(
  stages: readonly Stage[],
  placement: Placement,
  passedByLast: number,
  keepsNotes: boolean,
): void {
  let passed = passedByLast;
  for (const { lines } of stages) {
    const earlier = lines.reduce((sum, { node }) => sum + node.passed, 0);
    const isKept = keepsNotes && earlier <= passed;
    const toShare = isKept ? passed - earlier : passed;
    let [upTo, given] = [0, 0];
    for (const [index, { node, share }] of lines.entries()) {
      const due =
        index === lines.length - 1
          ? toShare
          : Math.min(toShare, Math.round(toShare * (upTo += share)));
      node.passed = (isKept ? node.passed : 0) + due - given;
      given = due;
      passed += placement.get(node)!.length;
    }
  }
}
