import { armTime, travelTime, type Pose } from '../../proto/hub-geometry.ts';
import type { MoveTote } from '../../proto/twinyard/v1/hub.ts';
import { refuse } from '../kernel/define-plant.ts';
import { changeLevel } from '../kernel/level.ts';
import { emptySlot, slotHolding, type Reach } from './interlocks.ts';
import { labelOf, listingOf, type HubSimulation, type HubState, type Robot } from './state.ts';

/** A move is one event. Both slots stay claimed until it ends, and the tote changes place then. */
export interface RobotEvent {
  readonly type: 'moveEnded';
  readonly robot: Robot;
  readonly from: Reach;
  readonly to: Reach;
  readonly startPose: Pose;
  readonly startMicros: number;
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
  const tote = listingOf(state, from.holder.slots[from.spot.slot]!);
  if (to.rack?.label && to.rack.label !== tote.destination) {
    refuse(
      `tote ${tote.id} is for ${tote.destination}, but rack ${to.rack.id} for ${to.rack.label}`,
    );
  }

  const times = state.config.robotTimes;
  const pick = { berth: from.bay.berth, slot: from.spot.slot };
  const drop = { berth: to.bay.berth, slot: to.spot.slot };
  const emptyTravelMicros = travelTime(times, robot.pose, pick).emptyMicros;
  const moveMicros =
    emptyTravelMicros +
    armTime(times, robot.pose, pick).emptyMicros +
    travelTime(times, pick, drop).loadedMicros +
    armTime(times, pick, drop).loadedMicros;

  const [startPose, startMicros] = [robot.pose, simulation.nowMicros];
  from.holder.claims[from.spot.slot] = robot.id;
  to.holder.claims[to.spot.slot] = robot.id;
  robot.pose = drop;
  changeLevel(robot.busy, 1, startMicros);
  simulation.schedule(moveMicros, {
    type: 'moveEnded',
    robot,
    from,
    to,
    startPose,
    startMicros,
    emptyTravelMicros,
  });
}

export function endMove(state: HubState, event: RobotEvent, simulation: HubSimulation): void {
  const { robot, from, to, startMicros } = event;
  const tote = from.holder.slots[from.spot.slot]!;
  from.holder.claims[from.spot.slot] = null;
  to.holder.claims[to.spot.slot] = null;
  changeLevel(robot.busy, -1, simulation.nowMicros);
  if (robot.picksToFail > 0 || state.mislisted.has(tote.id)) {
    return endInVain(state, event, simulation);
  }

  from.holder.slots[from.spot.slot] = null;
  to.holder.slots[to.spot.slot] = tote;
  state.toteMoves++;
  state.emptyTravelMicros += event.emptyTravelMicros;

  simulation.completeTask({ resource: robot.id, kind: 'move', subject: tote.id, startMicros });
  simulation.emit(from.bay.cell, {
    type: 'ToteMoved',
    tote: tote.id,
    from: from.spot,
    to: to.spot,
  });
}

/** The attempt has taken as long as the move would have, and leaves the robot at the tote. */
function endInVain(state: HubState, event: RobotEvent, simulation: HubSimulation): void {
  const { robot, from, startMicros } = event;
  const { bay, spot, holder } = from;
  const tote = holder.slots[spot.slot]!;
  robot.pose = { berth: bay.berth, slot: spot.slot };
  simulation.completeTask({
    resource: robot.id,
    kind: 'failed-pick',
    subject: tote.id,
    startMicros,
  });
  if (robot.picksToFail > 0) {
    robot.picksToFail--;
    simulation.emit(bay.cell, { type: 'PickFailed', tote: tote.id, from: spot });
  } else {
    state.mislisted.delete(tote.id);
    simulation.emit(bay.cell, { type: 'WrongTote', tote: labelOf(tote), from: spot });
  }
}
