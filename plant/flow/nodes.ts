/** What happens within one node: jobs enter, take their time and become ready to leave. */
import {
  arrivalsLeft,
  changeLevel,
  drawMicros,
  resumeArrivals,
  type Distribution,
} from '../index.ts';
import { isWorkstation } from './config.ts';
import type { FlowSimulation, FlowState, Inlet, Job, Node } from './state.ts';

function draw(
  { spec }: Node,
  distribution: Distribution,
  purpose: string,
  simulation: FlowSimulation,
): number {
  if (distribution.kind === 'fixed') return distribution.value;
  return drawMicros(distribution, () => simulation.random(spec.name, purpose));
}

export function enter(state: FlowState, inlet: Inlet, job: Job, simulation: FlowSimulation): void {
  const { node } = inlet;
  const { spec, jobs } = node;
  const { nowMicros } = simulation;
  job.note = null;
  if (spec.type === 'sink') return complete(state, node, job, nowMicros);
  changeLevel(node.levels.jobs, 1, nowMicros);
  noteLoad(state, node);
  if (isWorkstation(spec)) {
    inlet.have++;
    if (jobs.push(job) === spec.capacity) startWork(state, node, simulation);
    return;
  }

  job.dueMicros = nowMicros + draw(node, spec.time, 'time', simulation);
  if (spec.gap) {
    job.dueMicros = Math.max(
      job.dueMicros,
      node.lastDueMicros + draw(node, spec.gap, 'gap', simulation),
    );
    node.lastDueMicros = job.dueMicros;
  }
  // One with a short random time overtakes others, but none that is through already.
  let place = jobs.length;
  while (place > Number(node.readyMicros !== null) && jobs[place - 1]!.dueMicros > job.dueMicros) {
    place--;
  }
  if (place === jobs.length) jobs.push(job);
  else jobs.splice(place, 0, job);
  if (place === 0) awaitFirst(state, node, simulation);
  else awaitNext(state, node, simulation);
}

/** Takes the first job out of a node. The job must be ready. */
export function takeFirst(state: FlowState, node: Node, simulation: FlowSimulation): Job {
  const { jobs, spec } = node;
  const job = jobs.shift()!;
  setReady(node, null, simulation.nowMicros);
  node.through = Math.max(0, node.through - 1);
  node.isOffered = false;
  node.heldFor = null;
  changeLevel(node.levels.jobs, -1, simulation.nowMicros);
  if (spec.source && !spec.source.losesBlocked) openSource(state, node, simulation);
  if (jobs.length > 0) {
    awaitFirst(state, node, simulation);
  } else if (node.phase === 'emptying') {
    node.phase = 'open';
    for (const { inlet } of node.inlets) inlet.have = 0;
  }
  noteRoom(state, node);
  return job;
}

/** Makes the first job ready, now or by an event. Nothing leaves a simplified node that is down. */
export function awaitFirst(state: FlowState, node: Node, simulation: FlowSimulation): void {
  const { nowMicros } = simulation;
  const heldMicros = node.isDown && !node.spec.failures ? node.repairedMicros : 0;
  const dueMicros = Math.max(node.jobs[0]!.dueMicros, heldMicros);
  if (dueMicros > nowMicros || node.phase === 'working') {
    return setTimer(state, node, dueMicros, simulation);
  }
  clearTimer(state, node, simulation);
  setReady(node, nowMicros, nowMicros);
  countThrough(state, node, nowMicros);
  state.stirred.push(node);
}

/** While the first job is blocked, each further one that gets through makes room under a work limit. */
export function awaitNext(state: FlowState, node: Node, simulation: FlowSimulation): void {
  const { spec, readyMicros, handle, jobs, through } = node;
  if (
    spec.workLimit === undefined ||
    readyMicros === null ||
    handle !== null ||
    through === jobs.length
  ) {
    return;
  }
  setTimer(state, node, jobs[through]!.dueMicros, simulation);
}

export function getThrough(state: FlowState, node: Node, simulation: FlowSimulation): void {
  node.handle = null;
  state.timedNodes--;
  if (node.phase === 'working') endWork(state, node, simulation);
  countThrough(state, node, simulation.nowMicros);
  if (node.readyMicros !== null) return awaitNext(state, node, simulation);
  setReady(node, simulation.nowMicros, simulation.nowMicros);
  state.stirred.push(node);
}

/** Lets a source's next job come, one interarrival time from now. */
export function openSource(state: FlowState, node: Node, simulation: FlowSimulation): void {
  resumeArrivals(node.arrivals!, simulation);
  if (arrivalsLeft(node.arrivals!) > 0) state.timedNodes++;
}

export function setReady(node: Node, readyMicros: number | null, nowMicros: number): void {
  const change = Number(readyMicros !== null) - Number(node.readyMicros !== null);
  node.readyMicros = readyMicros;
  if (change !== 0) changeLevel(node.levels.blocked, change, nowMicros);
}

export function clearTimer(state: FlowState, node: Node, simulation: FlowSimulation): void {
  if (node.handle === null) return;
  simulation.cancel(node.handle);
  node.handle = null;
  state.timedNodes--;
}

/** A workstation is busy while it has work and is not down. */
export function noteBusy({ levels: { busy }, phase, isDown }: Node, nowMicros: number): void {
  changeLevel(busy, Number(phase === 'working' && !isDown) - busy.value, nowMicros);
}

function setTimer(
  state: FlowState,
  node: Node,
  dueMicros: number,
  simulation: FlowSimulation,
): void {
  clearTimer(state, node, simulation);
  node.handle = simulation.schedule(Math.max(0, dueMicros - simulation.nowMicros), {
    type: 'through',
    node,
  });
  state.timedNodes++;
}

/** A batch takes the time of its first job's type. */
function startWork(state: FlowState, node: Node, simulation: FlowSimulation): void {
  const { spec, jobs, isDown, repairedMicros } = node;
  const time = spec.times?.get(jobs[0]!.type) ?? spec.time;
  const dueMicros =
    (isDown ? repairedMicros : simulation.nowMicros) + draw(node, time, 'time', simulation);
  for (const job of jobs) job.dueMicros = dueMicros;
  node.phase = 'working';
  node.startMicros = simulation.nowMicros;
  noteBusy(node, simulation.nowMicros);
  awaitFirst(state, node, simulation);
}

/** What an assembly makes goes on as the oldest of its parts. */
function endWork(state: FlowState, node: Node, simulation: FlowSimulation): void {
  const { spec, startMicros } = node;
  const { nowMicros } = simulation;
  node.phase = 'emptying';
  noteBusy(node, nowMicros);
  if (spec.needs) {
    const [oldest, ...others] = node.jobs.sort((a, b) => a.bornMicros - b.bornMicros);
    oldest!.type = spec.product ?? oldest!.type;
    node.jobs = [oldest!];
    state.counts.assembled += others.length;
    for (const level of [state.wip, node.levels.jobs]) {
      changeLevel(level, -others.length, nowMicros);
    }
    noteLoad(state, node);
  }
  for (const job of node.jobs) {
    job.type = spec.makes?.get(job.type) ?? job.type;
    job.dueMicros = nowMicros;
    simulation.completeTask({ resource: spec.name, kind: 'process', subject: job.id, startMicros });
  }
}

function complete(
  { wip, counts, measured, completedTypes }: FlowState,
  sink: Node,
  job: Job,
  nowMicros: number,
): void {
  sink.passed++;
  counts.completed++;
  measured.completed++;
  measured.flowMicros += nowMicros - job.bornMicros;
  completedTypes.set(job.type, (completedTypes.get(job.type) ?? 0) + 1);
  changeLevel(wip, -1, nowMicros);
}

function countThrough(state: FlowState, node: Node, nowMicros: number): void {
  if (node.spec.workLimit === undefined) return;
  while ((node.jobs[node.through]?.dueMicros ?? Infinity) <= nowMicros) node.through++;
  noteRoom(state, node);
}

function noteRoom(state: FlowState, node: Node): void {
  noteLoad(state, node);
  for (const { source, isControlled } of node.inlets) {
    if (!isControlled && source.readyMicros !== null) state.stirred.push(source);
  }
}

function noteLoad({ changedInlets }: FlowState, { inlets }: Node): void {
  for (const { inlet } of inlets) if (inlet.told) changedInlets.push(inlet);
}
