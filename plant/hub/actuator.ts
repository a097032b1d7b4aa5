/** A robot at motion detail, the paper's ShuffleBotActuator: platform, arm and gripper each take commands. */
import { armMotion, slotCount } from '../../proto/hub-geometry.ts';
import { toMicros } from '../../proto/time.ts';
import type {
  AbandonMove,
  DrivePlatform,
  GripTote,
  MoveArm,
  Pose,
  ReleaseTote,
  ReportRobot,
} from '../../proto/twinyard/v1/hub.ts';
import { refuse } from '../index.ts';
import { STATIONS_PER_ROW } from './floor.ts';
import type { Reach } from './interlocks.ts';
import { armSeconds, driveSeconds, gripperSeconds, type Load } from './kinematics.ts';
import { completeMove, endInVain, orderOf, toteAt, type RobotMove } from './robots.ts';
import type { HubSimulation, HubState, Robot } from './state.ts';

type Part = 'platform' | 'arm' | 'gripper';

export interface Actuator {
  readonly robot: Robot;
  /** Where each axis last stopped. */
  pose: Pose;
  readonly moving: Set<Part>;
  move: RobotMove | null;
  isHolding: boolean;
  /** It has read the label of the move's tote, and that is not as listed. */
  isMislabelled: boolean;
}

/** A part comes to rest. Of `to`, only the part's own axes count. */
export interface ActuatorEvent {
  readonly type: 'platformStopped' | 'armStopped' | 'gripEnded' | 'releaseEnded';
  readonly robot: Robot;
  readonly to: Pose;
  /** How long it takes when nothing hinders it. */
  readonly micros: number;
}

export function drivePlatform(
  state: HubState,
  { robot, station }: DrivePlatform,
  simulation: HubSimulation,
): void {
  const actuator = stillActuator(state, robot, ['platform', 'gripper']);
  if (station > STATIONS_PER_ROW) refuse(`there is no station ${station}`);
  const { berth, slot } = actuator.pose;
  const seconds = driveSeconds(state.config.kinematics, loadOf(actuator), station - berth.station);
  actuator.moving.add('platform');
  scheduleStop(actuator, 'platformStopped', seconds, simulation, {
    berth: { station, row: berth.row },
    slot,
  });
}

export function stopPlatform(
  state: HubState,
  { robot, to, micros }: ActuatorEvent,
  simulation: HubSimulation,
): void {
  const actuator = stop(state, robot, 'platform');
  const { station } = to.berth;
  const { berth, slot } = actuator.pose;
  actuator.pose = { berth: { station, row: berth.row }, slot };
  if (!actuator.isHolding) state.emptyTravelMicros += micros;
  simulation.emit(robot.id, { type: 'PlatformStopped', station });
}

export function moveArm(
  state: HubState,
  { robot, row, slot }: MoveArm,
  simulation: HubSimulation,
): void {
  const { kinematics, layout } = state.config;
  const actuator = stillActuator(state, robot, ['arm', 'gripper']);
  if (row > 1) refuse(`there is no row ${row}`);
  if (slot >= slotCount(layout.rack)) refuse(`there is no slot ${slot}`);
  const to = { berth: { station: actuator.pose.berth.station, row }, slot };
  const motion = armMotion(layout.rack, actuator.pose, to);
  actuator.moving.add('arm');
  scheduleStop(
    actuator,
    'armStopped',
    armSeconds(kinematics, loadOf(actuator), motion),
    simulation,
    to,
  );
}

export function stopArm(
  state: HubState,
  { robot, to }: ActuatorEvent,
  simulation: HubSimulation,
): void {
  const actuator = stop(state, robot, 'arm');
  const [{ row }, slot] = [to.berth, to.slot];
  actuator.pose = { berth: { station: actuator.pose.berth.station, row }, slot };
  simulation.emit(robot.id, { type: 'ArmStopped', row, slot });
}

export function gripTote(state: HubState, { robot }: GripTote, simulation: HubSimulation): void {
  const [actuator, move] = restingOnMove(state, robot, 'empty');
  assertAt(actuator, move.from);
  actuator.moving.add('gripper');
  scheduleStop(actuator, 'gripEnded', gripperSeconds(state.config.kinematics, 'empty'), simulation);
}

export function endGrip(
  state: HubState,
  { robot }: ActuatorEvent,
  simulation: HubSimulation,
): void {
  const actuator = stop(state, robot, 'gripper');
  const tote = toteAt(actuator.move!.from).id;
  if (robot.picksToFail > 0) robot.picksToFail--;
  else if (state.mislisted.has(tote)) actuator.isMislabelled = true;
  else actuator.isHolding = true;
  simulation.emit(
    robot.id,
    actuator.isHolding
      ? { type: 'ToteGripped', tote }
      : { type: 'GripFailed', tote, isWrongTote: actuator.isMislabelled },
  );
}

export function releaseTote(
  state: HubState,
  { robot }: ReleaseTote,
  simulation: HubSimulation,
): void {
  const [actuator, move] = restingOnMove(state, robot, 'loaded');
  assertAt(actuator, move.to);
  actuator.moving.add('gripper');
  scheduleStop(
    actuator,
    'releaseEnded',
    gripperSeconds(state.config.kinematics, 'loaded'),
    simulation,
  );
}

export function endRelease(
  state: HubState,
  { robot }: ActuatorEvent,
  simulation: HubSimulation,
): void {
  const actuator = stop(state, robot, 'gripper');
  const move = actuator.move!;
  actuator.move = null;
  actuator.isHolding = false;
  simulation.emit(robot.id, { type: 'ToteReleased', tote: toteAt(move.from).id });
  completeMove(state, move, simulation);
}

export function abandonMove(
  state: HubState,
  { robot }: AbandonMove,
  simulation: HubSimulation,
): void {
  const [actuator, move] = restingOnMove(state, robot, 'empty');
  endInVain(state, move, actuator.isMislabelled ? 'WrongTote' : 'PickFailed', simulation);
  actuator.move = null;
  actuator.isMislabelled = false;
}

export function reportRobot(
  state: HubState,
  { robot }: ReportRobot,
  simulation: HubSimulation,
): void {
  const { move, pose, isHolding, moving } = stillActuator(state, robot, []);
  const order = move && { order: orderOf(move) };
  simulation.emit(robot, {
    type: 'RobotReport',
    ...order,
    pose,
    isHolding,
    isMoving: moving.size > 0,
  });
}

export function loadOf({ isHolding }: Actuator): Load {
  return isHolding ? 'loaded' : 'empty';
}

function stillActuator(state: HubState, robot: string, parts: readonly Part[]): Actuator {
  const actuator =
    state.actuators.get(robot) ?? refuse(`there is no robot ${robot} at motion detail`);
  const part = parts.find((each) => actuator.moving.has(each));
  return part ? refuse(`the ${part} of ${robot} is moving`) : actuator;
}

function restingOnMove(state: HubState, robot: string, load: Load): [Actuator, RobotMove] {
  const actuator = stillActuator(state, robot, ['platform', 'arm', 'gripper']);
  const move = actuator.move ?? refuse(`${robot} has no order`);
  if (loadOf(actuator) !== load) refuse(`${robot} holds ${actuator.isHolding ? 'a' : 'no'} tote`);
  return [actuator, move];
}

function assertAt({ robot, pose }: Actuator, { bay: { berth }, spot }: Reach): void {
  const isThere = pose.berth.station === berth.station && pose.berth.row === berth.row;
  if (!isThere || pose.slot !== spot.slot) {
    refuse(`${robot.id} is not before slot ${spot.slot} of ${spot.place}`);
  }
}

function scheduleStop(
  { robot, pose }: Actuator,
  type: ActuatorEvent['type'],
  seconds: number,
  simulation: HubSimulation,
  to = pose,
): void {
  const micros = toMicros(seconds);
  simulation.schedule(micros, { type, robot, to, micros });
}

function stop(state: HubState, robot: Robot, part: Part): Actuator {
  const actuator = state.actuators.get(robot.id)!;
  actuator.moving.delete(part);
  return actuator;
}
