/** One step of one order on one machine, with any breakdowns on the way. */
import { DISPATCHER, runMicros, setupMicros, setupName } from '../../proto/factory-rules.ts';
import { HOUR } from '../../proto/time.ts';
import type { Alternative, RoutingStep, StartOperation } from '../../proto/twinyard/v1/factory.ts';
import {
  changeLevel,
  drawFactor,
  refuse,
  redrawUptime,
  repairIfFailed,
  uniform,
  workUntilFailure,
  type Stream,
  type Task,
} from '../index.ts';
import { advance, openJob } from './orders.ts';
import { afterWorking, HORIZON_MICROS, isOnShift, workedAt } from './rota.ts';
import {
  createMachine,
  isMeasured,
  type FactorySimulation,
  type FactoryState,
  type Job,
  type Machine,
  type Resource,
} from './state.ts';
import { closeStretch, enter, leave } from './stretches.ts';
import type { Times } from './time-account.ts';

/** A row of `tasks.csv`, and what `operations.csv` says beyond that. */
export interface OperationTask extends Task {
  readonly operation: number;
  readonly resourceId: string;
  readonly readyMicros: number;
  /** How the time from `readyMicros` to the end divides. */
  readonly times: Times;
}

/** The operation is its own event, and goes back on the calendar after each stretch. */
export interface OperationEvent {
  readonly type: 'stretchEnded';
  readonly job: Job;
  readonly resource: Resource;
  readonly machine: Machine;
  readonly task: OperationTask;
  /** The operation's length by the routing's times. */
  readonly plannedMicros: number;
  /** Work that is left after the stretch under way. */
  leftMicros: number;
  /** The handle of the end of the stretch under way. */
  handle: number;
  /** The length on shift of the stretch under way. */
  stretchMicros: number;
}

export function startOperation(
  state: FactoryState,
  command: StartOperation,
  simulation: FactorySimulation,
): void {
  const { nowMicros } = simulation;
  const job = queuedJob(state, command);
  const { order } = job;
  const step = job.steps[job.step]!;
  const alternative =
    alternativeOn(step, command.resource) ??
    refuse(`${command.resource} cannot do operation ${step.operation} of order ${order.id}`);
  const resource = state.resources.get(command.resource)!;
  const machine = idleMachine(resource, command.machine, nowMicros);

  const keepsSetup = state.config.layout.keepSetup && !resource.isSupplier;
  const setup = keepsSetup ? setupName(order, step) : null;
  const isSetUp = keepsSetup && machine.setup === setup;
  let leftMicros = runMicros(order, job.step, alternative);
  if (!isSetUp) leftMicros += setupMicros(order, job.step, alternative);
  if (afterWorking(resource.rota, nowMicros, leftMicros) === Infinity) {
    refuse(`order ${order.id} would end over 100 years after the start. Check the units of time`);
  }

  const plannedMicros = leftMicros;
  // Drawn at every step, so that one resource's variation does not shift the draws of the next.
  if (job.stream) leftMicros = varied(leftMicros, resource, job.stream);
  if (machine.slow && nowMicros < machine.slow.untilMicros) {
    leftMicros = Math.round(leftMicros * machine.slow.factor);
  }
  machine.setup = setup;
  mount(state, { job, resource, machine, plannedMicros, leftMicros }, nowMicros, simulation);
}

function alternativeOn({ alternatives }: RoutingStep, resource: string): Alternative | undefined {
  for (const alternative of alternatives) if (alternative.resource === resource) return alternative;
  return undefined;
}

function varied(micros: number, { spec }: Resource, stream: Stream): number {
  return Math.round(micros * drawFactor(spec.variation, () => uniform(stream)));
}

/** Takes a job from its queue onto an idle machine, and has that work. */
export function mount(
  state: FactoryState,
  parts: Pick<OperationEvent, 'job' | 'resource' | 'machine' | 'plannedMicros' | 'leftMicros'>,
  startMicros: number,
  simulation: FactorySimulation,
): void {
  const { nowMicros } = simulation;
  const { job, resource, machine, plannedMicros, leftMicros } = parts;
  resource.machines[machine.number] = machine;
  state.underWay++;
  changeLevel(job.at!.queue, -1, nowMicros);
  const task = {
    resource: machine.name,
    kind: 'operation',
    subject: job.order.id,
    startMicros,
    operation: job.steps[job.step]!.operation,
    resourceId: resource.id,
    readyMicros: job.sinceMicros,
    times: closeStretch(state, job, nowMicros),
  };
  machine.operation = {
    type: 'stretchEnded',
    job,
    resource,
    machine,
    task,
    plannedMicros,
    leftMicros,
    handle: 0,
    stretchMicros: 0,
  };
  if (isReal(state, resource)) enter(machine.operation, 'worked', nowMicros);
  else work(machine.operation, simulation);
}

export function isReal({ config }: FactoryState, { isSupplier }: Resource): boolean {
  return config.hasRealMachines === true && !isSupplier;
}

/** Stops the work on a machine that a fault has struck. */
export function interrupt(
  state: FactoryState,
  { operation }: Machine,
  simulation: FactorySimulation,
): void {
  if (operation && cutStretch(operation, simulation)) endStretch(state, operation, simulation);
}

/**
 * In a fork, draws anew whether a machine fails during the stretch that it is working on. The clock
 * cannot do that alone, because all of a stretch's work is booked on it when the stretch begins.
 */
export function redrawStretch(
  state: FactoryState,
  { operation, clock }: Machine,
  simulation: FactorySimulation,
): void {
  if (!operation || !clock || isReal(state, operation.resource)) return;
  if (!cutStretch(operation, simulation)) return;
  redrawUptime(clock, simulation);
  endStretch(state, operation, simulation);
}

/** Takes back the work that a stretch has not yet done. Returns false if there is none. */
function cutStretch(operation: OperationEvent, simulation: FactorySimulation): boolean {
  const { job, resource, machine } = operation;
  if (job.doing !== 'worked') return false;
  const doneMicros = workedAt(resource.rota, simulation.nowMicros) - job.sinceWorkedMicros;
  const undoneMicros = operation.stretchMicros - doneMicros;
  if (undoneMicros === 0) return false;

  operation.leftMicros += undoneMicros;
  if (machine.clock) machine.clock.workedMicros -= undoneMicros;
  simulation.cancel(operation.handle);
  return true;
}

/** Work has ended or the machine has failed, or else a repair has ended. */
export function endStretch(
  state: FactoryState,
  operation: OperationEvent,
  simulation: FactorySimulation,
): void {
  const { job, resource, machine } = operation;
  const wasDown = job.doing === 'interrupted';
  leave(state, operation, simulation.nowMicros);

  if (wasDown) {
    const repaired = { resource: resource.id, machine: machine.number };
    simulation.emit(DISPATCHER, { type: 'MachineRepaired', ...repaired });
  }
  if (wasDown || operation.leftMicros > 0) work(operation, simulation);
  else finish(state, operation, simulation);
}

function queuedJob(state: FactoryState, { order, step }: StartOperation): Job {
  const job = openJob(state, order);
  if (job.doing === 'held') refuse(`order ${order} is not released`);
  if (job.doing !== 'queued') refuse(`order ${order} is on a machine`);
  if (job.step !== step) refuse(`order ${order} is at step ${job.step}, not ${step}`);
  return job;
}

function idleMachine(resource: Resource, number: number, nowMicros: number): Machine {
  const { id, machines, isSupplier, rota } = resource;
  if (isSupplier && number === machines.length) return createMachine(`${id}#${number + 1}`, number);
  const machine = machines[number] ?? refuse(`${id} has no machine ${number}`);
  if (machine.operation) {
    refuse(`${machine.name} is busy with order ${machine.operation.job.order.id}`);
  }
  if (!isOnShift(rota, nowMicros)) refuse(`${id} is off shift`);
  return machine;
}

/** Has the machine work until the operation is done or the machine fails, whichever comes first. */
function work(operation: OperationEvent, simulation: FactorySimulation): void {
  const { resource, machine } = operation;
  const downMicros = timeToRepair(operation, simulation);
  if (downMicros !== undefined) {
    begin(operation, 'interrupted', downMicros, simulation);
    const failed = { resource: resource.id, machine: machine.number };
    simulation.emit(DISPATCHER, { type: 'MachineFailed', ...failed });
    return;
  }

  const { leftMicros } = operation;
  const micros = machine.clock
    ? workUntilFailure(machine.clock, leftMicros, simulation)
    : leftMicros;
  operation.leftMicros -= micros;
  begin(operation, 'worked', micros, simulation);
}

/** The time on shift until the machine works again, or `undefined` if it is sound. */
function timeToRepair(
  operation: OperationEvent,
  simulation: FactorySimulation,
): number | undefined {
  const { resource, machine } = operation;
  const repairMicros = machine.clock ? repairIfFailed(machine.clock, simulation) : undefined;
  if (repairMicros !== undefined) return repairMicros;
  if (machine.downUntilMicros <= simulation.nowMicros) return undefined;
  const { rota } = resource;
  return (
    workedAt(rota, machine.downUntilMicros) - workedAt(rota, simulation.nowMicros) || undefined
  );
}

function begin(
  operation: OperationEvent,
  doing: 'worked' | 'interrupted',
  onShiftMicros: number,
  simulation: FactorySimulation,
): void {
  const { nowMicros } = simulation;
  const { resource } = operation;
  enter(operation, doing, nowMicros);
  const endMicros = Math.min(afterWorking(resource.rota, nowMicros, onShiftMicros), HORIZON_MICROS);
  operation.stretchMicros = onShiftMicros;
  operation.handle = simulation.schedule(endMicros - nowMicros, operation);
}

export function finish(
  state: FactoryState,
  { job, resource, machine, task }: OperationEvent,
  simulation: FactorySimulation,
): void {
  const { costPerHour, costPerItem } = resource.spec;
  const cost = (task.times.work / HOUR) * costPerHour + job.order.quantity * costPerItem;
  job.processingCost += cost;
  if (isMeasured(state, job)) {
    resource.operations++;
    resource.cost += cost;
  }
  machine.operation = null;
  state.underWay--;
  simulation.completeTask(task);
  simulation.emit(DISPATCHER, {
    type: 'OperationEnded',
    order: job.order.id,
    resource: resource.id,
    machine: machine.number,
  });
  advance(state, job, simulation);
}
