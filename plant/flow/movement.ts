/** Jobs come into being and pass over links: by themselves where there is no choice, and else on the router's command. */
import type { HoldJob, MoveJob } from '../../proto/twinyard/v1/flow.ts';
import { changeLevel, pauseArrivals, refuse, type ArrivalSource } from '../index.ts';
import { ROUTER } from './config.ts';
import { lookForCycle } from './deadlock.ts';
import { awaitFirst, awaitNext, enter, openSource, takeFirst } from './nodes.ts';
import { roomIn, type FlowSimulation, type FlowState, type Link, type Node } from './state.ts';

const MAX_JOBS = 2_000_000;

export function arrive(
  state: FlowState,
  serial: number,
  simulation: FlowSimulation,
  arrivals: ArrivalSource,
): void {
  const node = state.nodes.get(arrivals.identity.name)!;
  const { name, source } = node.spec;
  const { nowMicros } = simulation;
  const { jobTypes, losesBlocked } = source!;
  if (state.wip.value === MAX_JOBS) {
    throw new Error(
      'There are 2 million jobs in the network, which is its limit. Jobs come faster than they can leave.',
    );
  }
  state.timedNodes--;
  state.jobsToCreate--;
  state.counts.created++;
  state.measured.created++;
  const share = jobTypes.length > 1 ? simulation.random(name, 'type') : 0;
  const [type] = jobTypes.find(([, upTo]) => share < upTo) ?? jobTypes.at(-1)!;
  if (node.jobs.length > 0) {
    // The one before still waits for the router's word.
    countLoss(state);
  } else {
    node.jobs.push({
      id: `${name}-${serial}`,
      type,
      bornMicros: nowMicros,
      dueMicros: nowMicros,
      note: null,
    });
    const { peak } = state.wip;
    for (const level of [state.wip, node.levels.jobs]) changeLevel(level, 1, nowMicros);
    // A job that may be lost in this very instant counts towards the peak once it is in.
    if (losesBlocked) state.wip.peak = peak;
    awaitFirst(state, node, simulation);
  }
  // A source that waits when it is blocked goes on once this job has left it.
  if (losesBlocked) openSource(state, node, simulation);
  else pauseArrivals(arrivals, simulation);
  settle(state, simulation);
}

export function moveJob(
  state: FlowState,
  { job, from, to }: MoveJob,
  simulation: FlowSimulation,
): void {
  const link = linkOf(offering(state, from, job), from, to);
  const { told } = link.inlet;
  if (roomIn(link.inlet) === 0) refuse(`${to} has no room`);
  if (!isCarried(link)) refuse(`${to} does not carry ${link.source.jobs[0]!.type}`);
  if (told) {
    told.jobs++;
    told.room--;
  }
  pass(state, link, simulation);
  settle(state, simulation);
}

export function holdJob(
  state: FlowState,
  { job, from, to }: HoldJob,
  simulation: FlowSimulation,
): void {
  const node = offering(state, from, job);
  node.heldFor = to.map((each) => linkOf(node, from, each));
  block(state, node, simulation);
  settle(state, simulation);
}

/** Lets all move that can, and then tells the router what has changed. */
export function settle(state: FlowState, simulation: FlowSimulation): void {
  const { stirred, changedInlets } = state;
  for (let index = 0; index < stirred.length; index++) {
    const node = stirred[index]!;
    const link = node.outlets[0]!;
    if (node.readyMicros === null || node.isOffered) continue;
    const { id, type } = node.jobs[0]!;
    if (!node.outlets.some(isCarried)) {
      throw new Error(`No way from ${link.from} carries jobs of the type "${type}".`);
    }
    if (link.isControlled) {
      node.isOffered = true;
      simulation.emit(ROUTER, { type: 'JobReady', job: id, jobType: type, from: link.from });
    } else if (roomIn(link.inlet) > 0) {
      pass(state, link, simulation);
    } else {
      block(state, node, simulation);
    }
  }
  while (stirred.pop());

  for (let inlet; (inlet = changedInlets.pop());) {
    const told = inlet.told!;
    const [jobs, room] = [inlet.node.jobs.length - told.jobs, roomIn(inlet) - told.room];
    if (jobs === 0 && room === 0) continue;
    told.jobs += jobs;
    told.room += room;
    simulation.emit(ROUTER, { type: 'LoadChanged', inlet: inlet.name, jobs, room });
  }
}

function pass(state: FlowState, { index, source, inlet }: Link, simulation: FlowSimulation): void {
  state.traffic[index]!++;
  source.passed++;
  if (source.spec.source?.losesBlocked) changeLevel(state.wip, 0, simulation.nowMicros);
  enter(state, inlet, takeFirst(state, source, simulation), simulation);
}

function block(state: FlowState, node: Node, simulation: FlowSimulation): void {
  if (node.spec.source?.losesBlocked) {
    takeFirst(state, node, simulation);
    changeLevel(state.wip, -1, simulation.nowMicros);
    countLoss(state);
  } else {
    awaitNext(state, node, simulation);
    if (state.hasCycles) state.cycle ??= lookForCycle(node);
  }
}

function isCarried({ source, inlet }: Link): boolean {
  return inlet.node.spec.carries?.includes(source.jobs[0]!.type) ?? true;
}

function countLoss({ counts, measured }: FlowState): void {
  counts.lost++;
  measured.lost++;
}

function offering({ standIns }: FlowState, from: string, job: string): Node {
  const node = standIns.get(from) ?? refuse(`there is no component ${from}`);
  return node.isOffered && node.jobs[0]!.id === job
    ? node
    : refuse(`job ${job} is not ready to leave ${from}`);
}

function linkOf({ outlets }: Node, from: string, to: string): Link {
  return (
    outlets.find((link) => link.from === from && link.to === to) ??
    refuse(`there is no link from ${from} to ${to}`)
  );
}
