import { createMachine } from 'xstate';
import type { Refused, Restarted } from '../../../proto/message.ts';
import { SECOND } from '../../../proto/time.ts';
import type {
  HubCommand,
  HubObservation,
  MoveOrder,
  Pose,
} from '../../../proto/twinyard/v1/hub.ts';
import { defineController, type Turn } from '../../core/define-controller.ts';

export interface RobotSetup {
  /** How often it tries for one tote before it leaves the matter to its cell. */
  readonly gripAttempts: number;
}

interface RobotModel extends RobotSetup {
  order: MoveOrder | null;
  failedGrips: number;
  /** Why the plant refused a command, until a move succeeds. */
  refusal: string | null;
}

interface RobotTypes {
  setup: RobotSetup;
  model: RobotModel;
  message: HubObservation | Refused<HubCommand> | Restarted;
  command: HubCommand;
  note: never;
  subject: undefined;
  candidate: never;
}

const chart = createMachine({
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
              { guard: 'mayRetry', target: 'backingOff' },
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
      description: 'It has asked for its order and for what the gripper holds.',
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
export const robotController = defineController<RobotTypes>({
  chart,
  model: (setup) => ({ ...setup, order: null, failedGrips: 0, refusal: null }),
  maintain: {
    MoveOrdered: (model, { order }) => Object.assign(model, { order, failedGrips: 0 }),
    GripFailed: (model) => model.failedGrips++,
    ToteReleased: (model) => Object.assign(model, { order: null, refusal: null }),
    Refused: (model, { reason }) => (model.refusal = reason),
    RobotReport: (model, { order }) => (model.order = order ?? null),
  },
  guards: {
    hasOrder: ({ model }) => model.order !== null,
    mayRetry: ({ model }, event) =>
      event.type === 'GripFailed' && !event.isWrongTote && model.failedGrips < model.gripAttempts,
    isMoving: (_, event) => event.type === 'RobotReport' && event.isMoving,
    isHolding: (_, event) => event.type === 'RobotReport' && event.isHolding,
  },
  delaysMicros: {
    restPeriod: () => SECOND,
    retryPeriod: () => 10 * SECOND,
  },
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
    askForReport: (turn) => turn.command({ type: 'ReportRobot', robot: turn.actor }),
  },
  reliable: true,
  waitsFor({ model: { refusal, order } }) {
    if (refusal !== null) return `help, as the plant refuses its command: ${refusal}`;
    return order ? `its actuator, to move tote ${order.tote}` : undefined;
  },
});

function drive(turn: Turn<RobotTypes>, { berth }: Pose): void {
  turn.command({ type: 'DrivePlatform', robot: turn.actor, station: berth.station });
}

function reach(turn: Turn<RobotTypes>, { berth, slot }: Pose): void {
  turn.command({ type: 'MoveArm', robot: turn.actor, row: berth.row, slot });
}
