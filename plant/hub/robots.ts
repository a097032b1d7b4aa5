/** A tote move, from the cell's command to its answer. What happens between depends on the level of detail. */
import { armTime, travelTime } from '../../proto/hub-geometry.ts';
import type { MoveOrder, MoveTote, Pose } from '../../proto/twinyard/v1/hub.ts';
import { changeLevel, refuse } from '../index.ts';
import type { InboundTote } from './config.ts';
import { emptySlot, slotHolding, type Reach } from './interlocks.ts';
import { labelOf, listingOf, type HubSimulation, type HubState, type Robot } from './state.ts';

/** Both slots stay claimed until it ends, and on record the tote changes place then. */
export interface RobotMove {
  readonly robot: Robot;
  readonly from: Reach;
  readonly to: Reach;
  readonly startMicros: number;
}

/** At the fast level, a move is one event. */
export interface RobotEvent extends RobotMove {
  readonly type: 'moveEnded';
  readonly startPose: Pose;
  readonly emptyTravelMicros: number;
}

export function moveTote(state: HubState, command: MoveTote, simulation: HubSimulation): void {
  const robot = state.robots.get(command.cell) ?? refuse(`there is no cell ${command.cell}`);
  if (robot.busy.value > 0) refuse(`${robot.id} is busy`);
  const from = slotHolding(state, command.from, command.tote);
  const to = emptySlot(state, command.to);
  for (const { bay, spot } of [from, to]) {
    if (bay.cell !== command.cell) refuse(`${robot.id} cannot reach ${spot.place}`);
  }
  const tote = listingOf(state, toteAt(from));
  if (to.rack?.label && to.rack.label !== tote.destination) {
    refuse(
      `tote ${tote.id} is for ${tote.destination}, but rack ${to.rack.id} for ${to.rack.label}`,
    );
  }

  const move = { robot, from, to, startMicros: simulation.nowMicros };
  const actuator = state.actuators.get(robot.id);
  if (actuator) {
    actuator.move = move;
    simulation.emit(robot.id, { type: 'MoveOrdered', order: orderOf(move) });
  } else {
    scheduleEnd(state, move, simulation);
  }
  from.holder.claims[from.spot.slot] = robot.id;
  to.holder.claims[to.spot.slot] = robot.id;
  robot.pose = poseAt(to);
  changeLevel(robot.busy, 1, simulation.nowMicros);
}

function scheduleEnd({ config }: HubState, move: RobotMove, simulation: HubSimulation): void {
  const { robot, from, to, startMicros } = move;
  const [times, startPose, pick, drop] = [config.robotTimes, robot.pose, poseAt(from), poseAt(to)];
  const emptyTravelMicros = travelTime(times, startPose, pick).emptyMicros;
  const moveMicros =
    emptyTravelMicros +
    armTime(times, startPose, pick).emptyMicros +
    travelTime(times, pick, drop).loadedMicros +
    armTime(times, pick, drop).loadedMicros;
  const type = 'moveEnded';
  simulation.schedule(moveMicros, {
    type,
    robot,
    from,
    to,
    startMicros,
    startPose,
    emptyTravelMicros,
  });
}

/** A pick that fails takes as long as the move would have. */
export function endTimedMove(state: HubState, event: RobotEvent, simulation: HubSimulation): void {
  const { robot, from } = event;
  if (robot.picksToFail > 0) {
    robot.picksToFail--;
    endInVain(state, event, 'PickFailed', simulation);
  } else if (state.mislisted.has(toteAt(from).id)) {
    endInVain(state, event, 'WrongTote', simulation);
  } else {
    state.emptyTravelMicros += event.emptyTravelMicros;
    completeMove(state, event, simulation);
  }
}

export function completeMove(state: HubState, move: RobotMove, simulation: HubSimulation): void {
  const { from, to } = move;
  const tote = toteAt(from);
  free(move, 'move', simulation);
  from.holder.slots[from.spot.slot] = null;
  to.holder.slots[to.spot.slot] = tote;
  state.toteMoves++;
  simulation.emit(from.bay.cell, {
    type: 'ToteMoved',
    tote: tote.id,
    from: from.spot,
    to: to.spot,
  });
}

/** It leaves the robot at the tote. */
export function endInVain(
  state: HubState,
  move: RobotMove,
  type: 'PickFailed' | 'WrongTote',
  simulation: HubSimulation,
): void {
  const { bay, spot } = move.from;
  const tote = toteAt(move.from);
  free(move, 'failed-pick', simulation);
  move.robot.pose = poseAt(move.from);
  if (type === 'PickFailed') return simulation.emit(bay.cell, { type, tote: tote.id, from: spot });
  state.mislisted.delete(tote.id);
  simulation.emit(bay.cell, { type, tote: labelOf(tote), from: spot });
}

function free(
  { robot, from, to, startMicros }: RobotMove,
  kind: string,
  simulation: HubSimulation,
): void {
  from.holder.claims[from.spot.slot] = null;
  to.holder.claims[to.spot.slot] = null;
  changeLevel(robot.busy, -1, simulation.nowMicros);
  simulation.completeTask({ resource: robot.id, kind, subject: toteAt(from).id, startMicros });
}

export function orderOf({ from, to }: RobotMove): MoveOrder {
  return { tote: toteAt(from).id, pick: poseAt(from), drop: poseAt(to) };
}

export function poseAt({ bay, spot }: Reach): Pose {
  return { berth: bay.berth, slot: spot.slot };
}

export function toteAt({ holder, spot }: Reach): InboundTote {
  return holder.slots[spot.slot]!;
}
