import type { Refused, Restarted } from '../../../proto/message.ts';
import { SECOND } from '../../../proto/time.ts';
import type {
  HubCommand,
  HubObservation,
  MoveOrder,
  Pose,
} from '../../../proto/twinyard/v1/hub.ts';
import { defineBundled, type BundledController } from '../../core/bundled-controller.ts';
import { defineChart } from '../../core/define-chart.ts';
import type { Turn } from '../../core/define-controller.ts';
import { migrateTracking, type TrackingInModel } from '../../core/migrate-tracking.ts';

export interface RobotSetup {
  /** How often the robot tries for one tote before it leaves the matter to its cell. */
  readonly gripAttempts: number;
}

interface RobotModel {
  readonly setup: RobotSetup;
  order: MoveOrder | null;
  failedGrips: number;
}

/** The types of a robot's controller, with its model left opaque. */
interface PublicRobotTypes {
  setup: RobotSetup;
  model: object;
  message: HubObservation | Refused<HubCommand> | Restarted;
  command: HubCommand;
  note: never;
  subject: undefined;
  candidate: never;
}

interface RobotTypes extends PublicRobotTypes {
  model: RobotModel;
}

/** The names in a robot's controller that an extension can rely on. */
interface RobotNames {
  guard: 'hasOrder' | 'mayGripAgain' | 'isMoving' | 'isHolding';
  action:
    | 'driveToPick'
    | 'reachForPick'
    | 'grip'
    | 'driveToDrop'
    | 'reachForDrop'
    | 'release'
    | 'abandon';
  delay: 'restPeriod';
  solver: never;
  gauge: never;
}

/** The type of `robotController`. */
export type RobotController = BundledController<PublicRobotTypes, RobotNames>;

const chart = defineChart<RobotTypes, RobotNames>({
  id: 'robot',
  initial: 'idle',
  on: { Restarted: '.resynchronising', Refused: '.faulted' },
  states: {
    idle: {
      always: { guard: 'hasOrder', target: 'fetching' },
    },
    fetching: {
      initial: 'driving',
      on: { ToteGripped: 'carrying' },
      states: {
        driving: { entry: 'driveToPick', on: { PlatformStopped: 'reaching' } },
        reaching: { entry: 'reachForPick', on: { ArmStopped: 'gripping' } },
        gripping: {
          entry: 'grip',
          on: {
            GripFailed: [
              { guard: 'mayGripAgain', target: 'backingOff' },
              { target: '#robot.idle', actions: 'abandon' },
            ],
          },
        },
        backingOff: {
          description: 'The grip slipped. The tote is left to come to rest before the next try.',
          after: { restPeriod: 'gripping' },
        },
      },
    },
    carrying: {
      initial: 'driving',
      on: { ToteReleased: 'idle' },
      states: {
        driving: { entry: 'driveToDrop', on: { PlatformStopped: 'reaching' } },
        reaching: { entry: 'reachForDrop', on: { ArmStopped: 'releasing' } },
        releasing: { entry: 'release' },
      },
    },
    faulted: {
      description: 'The plant refused a command, so the robot is not where it was believed to be.',
      after: { retryPeriod: 'resynchronising' },
    },
    resynchronising: {
      description: 'The robot has asked for its order and for what the gripper holds.',
      entry: 'askForReport',
      on: {
        RobotReport: [
          { guard: 'isMoving', target: 'coasting' },
          { guard: 'isHolding', target: 'carrying' },
          { target: 'idle' },
        ],
      },
    },
    coasting: {
      description: 'A motion from before has yet to end.',
      on: { '*': 'resynchronising' },
    },
  },
});

/** The paper's ShuffleBotAgent: it turns a tote move into motions of platform, arm and gripper. */
export const robotController: RobotController = defineBundled<
  RobotTypes,
  PublicRobotTypes,
  RobotNames
>({
  chart,
  model: (setup) => ({ setup, order: null, failedGrips: 0 }),
  maintain: {
    MoveOrdered: (model, { order }) => Object.assign(model, { order, failedGrips: 0 }),
    GripFailed: (model) => model.failedGrips++,
    ToteReleased: (model) => (model.order = null),
    RobotReport: (model, { order }) => (model.order = order ?? null),
  },
  guards: {
    hasOrder: ({ model }) => model.order !== null,
    mayGripAgain: ({ model }, event) =>
      event.type === 'GripFailed' &&
      !event.isWrongTote &&
      model.failedGrips < model.setup.gripAttempts,
    isMoving: (_, event) => event.type === 'RobotReport' && event.isMoving,
    isHolding: (_, event) => event.type === 'RobotReport' && event.isHolding,
  },
  delaysMicros: { restPeriod: () => SECOND },
  actions: {
    driveToPick: (turn) => drive(turn, turn.model.order!.pick),
    reachForPick: (turn) => reach(turn, turn.model.order!.pick),
    grip: (turn) => turn.command({ type: 'GripTote', robot: turn.actor }),
    driveToDrop: (turn) => drive(turn, turn.model.order!.drop),
    reachForDrop: (turn) => reach(turn, turn.model.order!.drop),
    release: (turn) => turn.command({ type: 'ReleaseTote', robot: turn.actor }),
    abandon(turn) {
      turn.model.order = null;
      turn.command({ type: 'AbandonMove', robot: turn.actor });
    },
  },
  resynchronise: {
    ask: (turn) => turn.command({ type: 'ReportRobot', robot: turn.actor }),
    report: 'RobotReport',
    // The report does not count the failed grips, so the robot follows its order all the time.
    alwaysMaintain: ['MoveOrdered', 'GripFailed', 'ToteReleased'],
    atStart: false,
    retryMicros: () => 10 * SECOND,
    ownStates: true,
  },
  waitsFor: ({ model: { order } }) =>
    order ? `its actuator, to move tote ${order.tote}` : undefined,
  stateVersion: 2,
  migrate(saved: RobotModel & RobotSetup & TrackingInModel, migration) {
    const { gripAttempts, ...model } = migrateTracking(saved, migration);
    return { ...model, setup: { gripAttempts } };
  },
});

function drive(turn: Turn<RobotTypes>, { berth }: Pose): void {
  turn.command({ type: 'DrivePlatform', robot: turn.actor, station: berth.station });
}

function reach(turn: Turn<RobotTypes>, { berth, slot }: Pose): void {
  turn.command({ type: 'MoveArm', robot: turn.actor, row: berth.row, slot });
}
