/** A robot in its aisle. At motion detail it has a gripper, and its axes speed up and brake. */
import { armMotion, armTime, travelTime } from '../../proto/hub-geometry.ts';
import { toSeconds } from '../../proto/time.ts';
import type { CellLayout, Pose } from '../../proto/twinyard/v1/hub.ts';
import type { Figure, Pending, Point, Waypoint } from '../index.ts';
import { loadOf, type Actuator, type ActuatorEvent } from './actuator.ts';
import type { HubConfig } from './config.ts';
import { drawTote, RACK, slotBox, square } from './figures.ts';
import { RACK_PITCH_METERS } from './floor.ts';
import { axisProgress, axisSeconds } from './kinematics.ts';
import { poseAt, toteAt, type RobotEvent } from './robots.ts';
import type { HubState } from './state.ts';

const WAYPOINTS = 24;
/** The arm is a row of beads, at these shares of the way to the gripper. */
const ARM_SHARES = [0, 0.15, 0.3, 0.45, 0.6, 0.75, 0.9];

export type Motion<Event = RobotEvent | ActuatorEvent> = Pending<Event>;

interface Drawn {
  readonly figure: Figure;
  /** The one that it holds. */
  readonly tote?: string | undefined;
}

export function drawRobot(
  state: HubState,
  cell: CellLayout,
  motions: readonly Motion[],
  nowMicros: number,
): Drawn {
  const robot = state.robots.get(cell.id)!;
  const own = motions.filter(({ event }) => event.robot === robot);
  const actuator = state.actuators.get(robot.id);
  const { station } = (actuator ?? robot).pose.berth;
  const figure: Figure = {
    ...square('machine', 'Robot', robot.id, inAisle(cell, station), RACK),
    actor: actuator ? robot.id : cell.id,
    state: robot.busy.value > 0 ? 'busy' : 'idle',
  };
  if (actuator) {
    return inDetail(figure, state.config, cell, actuator, own as Motion<ActuatorEvent>[]);
  }
  return own[0]
    ? onTimedMove(figure, state.config, cell, own[0] as Motion<RobotEvent>, nowMicros)
    : { figure };
}

function inAisle(
  { outgoingShelf: { at: north }, incomingShelf: { at: south } }: CellLayout,
  station: number,
): Point {
  return { x: north.xMeters + station * RACK_PITCH_METERS, y: (north.yMeters + south.yMeters) / 2 };
}

/** Times are counted back from the end, which a breakdown puts off. */
function onTimedMove(
  figure: Figure,
  { robotTimes: times }: HubConfig,
  cell: CellLayout,
  { event: { from, to, startPose, emptyTravelMicros }, dueMicros }: Motion<RobotEvent>,
  nowMicros: number,
): Drawn {
  const [pick, drop] = [poseAt(from), poseAt(to)];
  const dropMicros = dueMicros - armTime(times, pick, drop).loadedMicros;
  const gripMicros = dropMicros - travelTime(times, pick, drop).loadedMicros;
  const pickMicros = gripMicros - armTime(times, startPose, pick).emptyMicros;
  const at = ({ berth }: Pose, atMicros: number): Waypoint => ({
    ...inAisle(cell, berth.station),
    atMicros,
  });
  const path = [
    at(startPose, pickMicros - emptyTravelMicros),
    at(pick, pickMicros),
    at(pick, gripMicros),
    at(drop, dropMicros),
  ];
  const holds = nowMicros >= gripMicros ? [drawTote(toteAt(from), { x: 0, y: 0 }, 0.8, 0.45)] : [];
  return { figure: { ...figure, path, holds }, tote: holds[0]?.id };
}

function inDetail(
  figure: Figure,
  config: HubConfig,
  cell: CellLayout,
  actuator: Actuator,
  motions: readonly Motion<ActuatorEvent>[],
): Drawn {
  const { pose, move, isHolding } = actuator;
  const drive = motions.find(({ event }) => event.type === 'platformStopped');
  const path =
    drive &&
    sampled(drive, (seconds) => {
      const stations = drive.event.to.berth.station - pose.berth.station;
      const share = axisProgress(config.kinematics.platform, loadOf(actuator), stations, seconds);
      return inAisle(cell, pose.berth.station + share * stations);
    });

  const { width, height } = slotBox(config.layout.rack, 0);
  const tote = isHolding ? drawTote(toteAt(move!.from), { x: 0, y: 0 }, width, height) : undefined;
  const reach = motions.find((motion) => motion !== drive);
  const gripperAt = (seconds: number): Point =>
    gripperPoint(config, cell, actuator, reach?.event, seconds);
  const gripper: Figure = {
    form: 'machine',
    kind: 'Gripper',
    ...gripperAt(0),
    width: width + 0.12,
    height: height + 0.12,
    state: reach ? 'busy' : 'idle',
    path: reach && sampled(reach, gripperAt),
    holds: tote && [tote],
  };
  const arm = ARM_SHARES.map((share): Figure => {
    const along = <Spot extends Point>(spot: Spot): Spot => ({
      ...spot,
      x: share * spot.x,
      y: share * spot.y,
    });
    return {
      ...along(gripper),
      kind: 'Arm',
      width: 0.2,
      height: 0.2,
      path: gripper.path?.map(along),
      holds: undefined,
    };
  });
  return { figure: { ...figure, path, holds: [...arm, gripper] }, tote: tote?.id };
}

/** From the platform's centre. The gripper waits in the aisle before its slot, and goes in to grip or release. */
function gripperPoint(
  { kinematics, layout: { rack } }: HubConfig,
  cell: CellLayout,
  actuator: Actuator,
  event: ActuatorEvent | undefined,
  seconds: number,
): Point {
  const rowMeters = inAisle(cell, 0).y - cell.outgoingShelf.at.yMeters;
  const { pose: from } = actuator;
  const [start, side] = [slotBox(rack, from.slot), 2 * from.berth.row - 1];
  const waiting = side * (rowMeters - RACK);
  if (event?.type !== 'armStopped') {
    const depth = event?.micros ? 1 - Math.abs((2 * seconds) / toSeconds(event.micros) - 1) : 0;
    return { x: start.x, y: start.y + waiting + side * RACK * depth };
  }

  const { crossAisle, sideways, levels } = armMotion(rack, from, event.to);
  const steps = { swing: Number(crossAisle), shift: sideways, lift: levels };
  let begun = 0;
  const [swung, shifted, lifted] = (['swing', 'shift', 'lift'] as const).map((name) => {
    const way = [kinematics[name], loadOf(actuator), steps[name]] as const;
    const share = axisProgress(...way, seconds - begun);
    if (kinematics.armAxes === 'in-turn') begun += axisSeconds(...way);
    return steps[name] === 0 ? 0 : share;
  }) as [number, number, number];
  const end = slotBox(rack, event.to.slot);
  return {
    x: start.x + shifted * (end.x - start.x),
    y: start.y + lifted * (end.y - start.y) + waiting * (1 - 2 * swung),
  };
}

function sampled(
  { event: { micros }, dueMicros }: Motion<ActuatorEvent>,
  pointAt: (seconds: number) => Point,
): Waypoint[] {
  return Array.from({ length: WAYPOINTS + 1 }, (_, index) => {
    const goneMicros = (micros * index) / WAYPOINTS;
    return { ...pointAt(toSeconds(goneMicros)), atMicros: dueMicros - micros + goneMicros };
  });
}
