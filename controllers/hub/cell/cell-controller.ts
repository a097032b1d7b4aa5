import { HUB } from '../../../proto/hub-geometry.ts';
import { MINUTE, SECOND } from '../../../proto/time.ts';
import type { CellReport } from '../../../proto/twinyard/v1/hub.ts';
import { defineBundled, type BundledController } from '../../core/bundled-controller.ts';
import { defineChart } from '../../core/define-chart.ts';
import type { Turn, View } from '../../core/define-controller.ts';
import { migrateTracking, type TrackingInModel } from '../../core/migrate-tracking.ts';
import { maintain } from './maintain.ts';
import {
  createModel,
  isDocked,
  type CellModel,
  type CellSetup,
  type CellTypes,
  type PublicCellTypes,
  type Stack,
} from './model.ts';
import { feasibleMoves } from './moves.ts';
import { solvers } from './solvers.ts';

/** The names in a cell's controller that an extension can rely on. */
interface CellNames {
  guard: 'robotIsMoving' | 'hasTotesToMove' | 'isClosing' | 'hasHalted' | 'isEmpty';
  action: 'reportProgress' | 'reportIdle' | 'askForCellReport' | 'reportHalted';
  delay: 'idlePeriod';
  solver: 'earliest-departure' | 'shortest-travel' | 'look-ahead';
  gauge: 'backlog';
}

/** The type of `cellController`. */
export type CellController = BundledController<PublicCellTypes, CellNames>;

const chart = defineChart<CellTypes, CellNames>({
  id: 'cell',
  initial: 'closed',
  on: { HaltCell: '.halting' },
  states: {
    closed: {
      on: { OpenCell: 'choosing', Restarted: 'lost' },
    },
    choosing: {
      entry: ['reportProgress', 'decide'],
      always: [
        { guard: 'robotIsMoving', target: 'working' },
        { guard: 'hasTotesToMove', target: 'waiting' },
        { guard: 'isClosing', target: 'draining' },
        { target: 'idle' },
      ],
    },
    working: {
      on: {
        ToteMoved: 'choosing',
        PickFailed: 'choosing',
        WrongTote: 'choosing',
        Refused: 'faulted',
      },
    },
    waiting: {
      description: 'Totes are booked, but a rack, a tote or a free shelf slot is missing.',
      on: { HaltCell: 'halting', '*': 'choosing' },
    },
    idle: {
      after: { idlePeriod: { actions: 'reportIdle' } },
      on: { HaltCell: 'halting', '*': 'choosing' },
    },
    draining: {
      description: 'Every rack is handed over, and the movers have yet to take some of them.',
      always: { guard: 'isEmpty', target: 'closed' },
      on: { OpenCell: 'choosing' },
    },
    faulted: {
      description: 'The plant refused a move, so the model is wrong and not safe to act on.',
      after: { retryPeriod: 'lost' },
    },
    lost: {
      description: 'The cell cannot tell what it should do, and has asked the hub to plan anew.',
      entry: 'askForReport',
    },
    halting: {
      description:
        'The cell has dropped its orders, and waits for a report and for its robot to stop.',
      entry: 'askForCellReport',
      always: { guard: 'hasHalted', target: 'closed', actions: 'reportHalted' },
    },
  },
});

/** The paper's ShuffleCellAgent: it keeps one robot moving totes from strip racks to stack racks. */
export const cellController: CellController = defineBundled<CellTypes, PublicCellTypes, CellNames>({
  chart,
  model: createModel,
  maintain,
  guards: {
    robotIsMoving: ({ model }) => model.moving,
    hasTotesToMove: ({ model }) => model.targets.size > 0,
    isClosing: ({ model }) => model.closing,
    hasHalted: ({ model, inStep }) => inStep && !model.moving,
    isEmpty: ({ model }) => [...model.bays.values()].every((bay) => bay.rack === null),
  },
  delaysMicros: { idlePeriod: () => 15 * MINUTE },
  actions: {
    reportProgress,
    reportIdle: (turn) => turn.tell(HUB, { type: 'CellIdle', cell: turn.actor }),
    askForCellReport(turn) {
      turn.command({ type: 'ReportState', cell: turn.actor, request: turn.model.request! });
    },
    reportHalted(turn) {
      turn.tell(HUB, { type: 'CellHalted', cell: turn.actor, request: turn.model.request! });
    },
  },
  candidates: ({ model }) => feasibleMoves(model),
  solvers,
  gauges: { backlog: ({ model }) => model.targets.size },
  defineTask(turn, { tote, from, to }) {
    turn.model.moving = true;
    turn.command({ type: 'MoveTote', cell: turn.actor, tote: tote.id, from, to });
  },
  resynchronise: {
    // The cell's orders are the hub's to give anew. The hub answers with HaltCell, and only then
    // does the cell ask the plant.
    ask: (turn) => turn.tell(HUB, { type: 'CellLost', cell: turn.actor }),
    report: 'CellReport',
    isAnswer: ({ awaitsReport, request }, report: CellReport) =>
      awaitsReport && report.request === request,
    outOfStepOn: ['HaltCell'],
    atStart: false,
    retryMicros: () => 30 * SECOND,
    ownStates: true,
    waitsFor: () => 'the hub to halt it, and a report',
  },
  waitsFor,
  stateVersion: 2,
  migrate(saved: CellModel & TrackingInModel & Pick<CellSetup, 'robotTimes'>, migration) {
    const { robotTimes, ...model } = migrateTracking(saved, migration);
    const setup = { layout: migration.setup.layout, robotTimes };
    return { ...model, setup, awaitsReport: !saved.inStep };
  },
});

function reportProgress(turn: Turn<CellTypes>): void {
  const { model } = turn;
  while (model.news.length > 0) turn.tell(HUB, model.news.shift()!);
  for (const order of model.stripOrders) {
    if (order.totesLeft > 0) continue;
    model.stripOrders = model.stripOrders.filter((other) => other !== order);
    turn.tell(HUB, { type: 'StripRackDepleted', rack: order.rack });
  }
  for (const stack of model.stacks) {
    if (!isFinished(model, stack)) continue;
    stack.bay.isHandedOver = true;
    model.stacks = model.stacks.filter((other) => other !== stack);
    turn.tell(HUB, { type: 'StackRackFinished', stack: stack.id });
  }
}

function isFinished(model: CellModel, stack: Stack): boolean {
  const { awaitedTotes, released, bay } = stack;
  if (awaitedTotes > 0) return false;
  return (released || bay.slots.every(({ tote }) => tote !== null)) && isDocked(model, stack);
}

function waitsFor({ model }: View<CellTypes>): string | undefined {
  if (model.moving) return 'its robot to end a move';
  if (model.targets.size === 0) return undefined;

  const moves = feasibleMoves(model).length;
  if (moves > 0) return `its solver to pick one of ${moves} feasible moves`;
  const racks = new Set([...model.bays.values()].map((bay) => bay.rack));
  const missing = [
    ...model.stripOrders.filter(({ rack }) => !racks.has(rack)).map(({ rack }) => `rack ${rack}`),
    ...model.stacks
      .filter((stack) => !isDocked(model, stack))
      .map((stack) => `a stack rack for ${stack.destination}`),
  ];
  return missing.length > 0 ? missing.join(' and ') : 'a tote bot';
}
