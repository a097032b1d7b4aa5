/** Finds jobs that will never move, and says what each waits for. */
import {
  activeNodes,
  isWaitingForInput,
  roomIn,
  type FlowState,
  type Link,
  type Node,
} from './state.ts';

/** The nodes that the first job could go to, if all are full. The router must have said which those are. */
function blockers({ readyMicros, heldFor, outlets }: Node): Node[] | undefined {
  const links = outlets[0]?.isControlled ? heldFor : outlets;
  if (readyMicros === null || !links || links.some(mayOpen)) {
    return undefined;
  }
  return links.map(({ inlet }) => inlet.node);
}

function mayOpen({ inlet }: Link): boolean {
  const { spec, jobs } = inlet.node;
  return roomIn(inlet) > 0 || (spec.workLimit !== undefined && jobs.length < spec.capacity);
}

/** A cycle, if all that this node waits for, however far on, is blocked too. */
export function lookForCycle(start: Node): Node[] | null {
  const reached = new Set([start]);
  for (const node of reached) {
    const next = blockers(node);
    if (!next?.length) return null;
    for (const other of next) reached.add(other);
  }
  const chain = chainFrom(start);
  return chain.slice(chain.indexOf(waitOf(chain.at(-1)!).next!));
}

/** No job is under way or to come, and none waits for a mere decision. */
export function isAtStandstill(state: FlowState): boolean {
  return (
    state.timedNodes === 0 &&
    activeNodes(state).every((node) => node.readyMicros === null || blockers(node))
  );
}

/** Once the sources have run dry, what waits for the rest of a batch or for a part is only left over. */
export function describeDeadlock(state: FlowState): string[] | undefined {
  const { cycle, jobsToCreate } = state;
  if (!cycle && (jobsToCreate === 0 || !isAtStandstill(state))) return undefined;
  const chain =
    cycle ?? chainFrom(activeNodes(state).find(({ readyMicros }) => readyMicros !== null)!);
  const first = waitOf(chain.at(-1)!).next;
  const names = first && [...chain.slice(chain.indexOf(first)), first].map(({ spec }) => spec.name);
  return [
    ...(names ? [`The cycle is ${names.join(' → ')}.`] : []),
    ...chain.map((node) => waitOf(node).sentence),
  ];
}

export function describeJobsLeft(state: FlowState): string[] {
  const holding = activeNodes(state).filter(({ jobs }) => jobs.length > 0);
  return [
    `jobs in the network: ${state.wip.value}`,
    ...holding.map((node) => waitOf(node).sentence),
  ];
}

function chainFrom(start: Node): Node[] {
  const chain = new Set([start]);
  for (const node of chain) chain.add(waitOf(node).next ?? node);
  return [...chain];
}

function waitOf(node: Node): { next?: Node | undefined; sentence: string } {
  const {
    spec: { name },
    jobs,
    inlets,
    readyMicros,
  } = node;
  const full = blockers(node);
  if (full) {
    return {
      next: full[0],
      sentence: `${name} holds ${jobs[0]!.id}, and waits for room in ${full.map(({ spec }) => spec.name).join(' or ')}`,
    };
  }
  if (readyMicros !== null) {
    return { sentence: `${name} holds ${jobs[0]!.id}, and waits for the router` };
  }
  if (jobs.length > 0 && !isWaitingForInput(node)) {
    return { sentence: `${name} is at work on ${jobs[0]!.id}` };
  }
  const next = inlets.find(({ inlet }) => roomIn(inlet) > 0)?.source;
  return {
    next,
    sentence: next ? `${name} waits for a job from ${next.spec.name}` : `${name} has no more jobs`,
  };
}
