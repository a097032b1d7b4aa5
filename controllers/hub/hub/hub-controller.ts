import { MINUTE, SECOND } from '../../../proto/time.ts';
import type { HubReport } from '../../../proto/twinyard/v1/hub.ts';
import { defineBundled, type BundledController } from '../../core/bundled-controller.ts';
import { defineChart } from '../../core/define-chart.ts';
import type { Turn, View } from '../../core/define-controller.ts';
import { migrateTracking, type TrackingInModel } from '../../core/migrate-tracking.ts';
import { closeIdleCells } from './cells.ts';
import { maintain } from './maintain.ts';
import {
  createModel,
  type Cell,
  type HubModel,
  type HubTypes,
  type PublicHubTypes,
} from './model.ts';
import { sizeOf } from './pool.ts';
import { resume } from './rebuild.ts';
import { solvers } from './solvers.ts';
import { releaseDue, shipStacks } from './stacks.ts';
import { startVisit } from './start-visit.ts';
import { bookStrays } from './strays.ts';
import { clearDoors, hasParking, parkLingering, unloadRacks } from './strip-racks.ts';
import { sendBots, sendMovers } from './vehicles.ts';
import { feasibleVisits, mostUrgentRacks } from './visits.ts';

/** The names in the hub's controller that an extension can rely on. */
interface HubNames {
  guard: 'hasStripRacks' | 'hasStacks' | 'arrivalsEnded' | 'cellsHaveHalted';
  action: 'review' | 'dispatch' | 'askForHubReport' | 'resume';
  delay: 'reviewPeriod' | 'untilNextRelease';
  solver: 'best-match' | 'earliest-departure';
  gauge: never;
}

/** The type of `hubController`. */
export type HubController = BundledController<PublicHubTypes, HubNames>;

const chart = defineChart<HubTypes, HubNames>({
  id: 'hub',
  initial: 'running',
  on: { CellLost: '.recovering' },
  states: {
    running: {
      initial: 'idle',
      on: {
        Refused: 'faulted',
        Restarted: 'recovering',
        CellLost: 'recovering',
        ArrivalsEnded: '.reviewing',
        '*': { actions: 'dispatch' },
      },
      states: {
        idle: {
          on: { RackArrived: 'reviewing' },
        },
        reviewing: {
          description: 'Catches up with what the passing of time has changed.',
          entry: ['review', 'dispatch'],
          always: [
            { guard: 'hasStripRacks', target: 'sorting' },
            { guard: 'hasStacks', target: 'holding' },
            { guard: 'arrivalsEnded', target: 'draining' },
            { target: 'idle' },
          ],
        },
        sorting: {
          after: { reviewPeriod: 'reviewing' },
        },
        holding: {
          description: 'All is sorted. Partly filled racks wait for more totes or for their time.',
          after: { untilNextRelease: 'reviewing' },
          on: { RackArrived: 'reviewing' },
        },
        draining: {
          description: 'Nothing more comes, and the last racks are on their way to the doors.',
          on: { RackArrived: 'reviewing' },
        },
      },
    },
    faulted: {
      description: 'The plant refused a command, so the model is wrong and not safe to act on.',
      after: { retryPeriod: 'recovering' },
    },
    recovering: {
      description: 'All bookings are dropped, and made anew from what the plant reports.',
      initial: 'haltingCells',
      states: {
        haltingCells: {
          entry: 'askForReport',
          always: { guard: 'cellsHaveHalted', target: 'awaitingReport' },
        },
        awaitingReport: {
          entry: 'askForHubReport',
          always: { guard: 'isInStep', target: '#hub.running.reviewing', actions: 'resume' },
        },
      },
    },
  },
});

/** The paper's ShuffleCenterAgent: it decides where racks and totes go between the cells. */
export const hubController: HubController = defineBundled<HubTypes, PublicHubTypes, HubNames>({
  chart,
  model: createModel,
  maintain,
  guards: {
    hasStripRacks: ({ model }) => model.stripRacks.size + model.strays.length > 0,
    hasStacks: ({ model }) => model.stacks.size > 0,
    arrivalsEnded: ({ model }) => model.arrivalsEnded,
    cellsHaveHalted: ({ model }) => model.halting?.size === 0,
  },
  delaysMicros: {
    reviewPeriod: () => MINUTE,
    untilNextRelease,
  },
  actions: { review, dispatch, askForHubReport, resume },
  candidates: feasibleVisits,
  solvers,
  defineTask: startVisit,
  resynchronise: {
    ask: haltCells,
    report: 'HubReport',
    isAnswer: ({ halting, request }, report: HubReport) =>
      halting !== null && report.request === request,
    outOfStepOn: ['CellLost'],
    alwaysMaintain: ['CellHalted'],
    atStart: false,
    retryMicros: () => 10 * SECOND,
    ownStates: true,
    waitsFor: ({ model: { halting } }) =>
      halting?.size ? `${[...halting].slice(0, 5).join(', ')} to halt` : undefined,
  },
  waitsFor,
  stateVersion: 2,
  migrate: (saved: HubModel & TrackingInModel, migration) => migrateTracking(saved, migration),
});

/** The first step towards a report: it is of use only once no cell moves a tote any more. */
function haltCells(turn: Turn<HubTypes>): void {
  const { model } = turn;
  // The time tells this round from those before a restart, whose numbers are forgotten.
  model.request = Math.max(turn.nowMicros, model.request + 1);
  model.halting = new Set(model.cellsById.keys());
  for (const cell of model.halting) turn.tell(cell, { type: 'HaltCell', request: model.request });
}

function askForHubReport(turn: Turn<HubTypes>): void {
  turn.command({ type: 'ReportState', cell: '', request: turn.model.request });
}

function review(turn: Turn<HubTypes>): void {
  const { model } = turn;
  if (!turn.inStep) return;
  releaseDue(turn, model.stacks.values());
  for (const rack of mostUrgentRacks(model)) model.changedRacks.add(rack);
  for (const cell of model.cells) if (cell.lingering.size > 0) model.changedCells.add(cell);
}

/** Vehicles go last, so that they serve the jobs that this very turn has made. */
function dispatch(turn: Turn<HubTypes>): void {
  if (!turn.inStep) return;
  const { voidedTransfers } = turn.model;
  while (voidedTransfers.length > 0) {
    const { to, tote } = voidedTransfers.shift()!;
    turn.tell(to.id, { type: 'ForgetTote', tote });
  }
  bookStrays(turn);
  planVisits(turn);
  closeIdleCells(turn);
  unloadRacks(turn);
  clearDoors(turn.model);
  shipStacks(turn);
  sendMovers(turn);
  sendBots(turn);
}

/** Cells choose first, so that a rack that has only just come to rest does not jump the queue. */
function planVisits(turn: Turn<HubTypes>): void {
  const { model } = turn;
  const { changedCells, changedRacks } = model;
  if (changedCells.size + changedRacks.size === 0) return;
  for (const cell of changedCells) while (turn.decide({ cell }));
  for (const rack of changedRacks) turn.decide({ rack });
  for (const cell of changedCells) makeRoom(model, cell);
  // New sets are cheaper than cleared ones, whose old tables the garbage collector has to keep.
  model.changedCells = new Set();
  model.changedRacks = new Set();
}

/** Racks may linger in a cell until they hold its last strip position while others wait. */
function makeRoom(model: HubModel, cell: Cell): void {
  const [rack] = cell.lingering;
  const othersWait = model.waiting.length > cell.lingering.size;
  if (rack && sizeOf(cell.freeStripPositions) === 0 && othersWait && hasParking(model)) {
    parkLingering(model, rack);
  }
}

function untilNextRelease({ model, nowMicros }: View<HubTypes>): number {
  let releaseMicros = Infinity;
  for (const stack of model.stacks.values()) {
    releaseMicros = Math.min(releaseMicros, stack.releaseMicros);
  }
  // A rack on its way to a buffer cell can be released only when it is there, so look again soon.
  return model.arrivalsEnded ? MINUTE : Math.max(releaseMicros - nowMicros, MINUTE);
}

function waitsFor({ model }: View<HubTypes>): string | undefined {
  const visited = [...model.stripRacks.values()].filter((rack) => rack.visit);
  const waits = [
    ...visited
      .slice(0, 2)
      .map((rack) => `${rack.place?.cell?.id ?? 'a cell'} to strip rack ${rack.id}`),
    ...(visited.length > 2 ? [`${visited.length - 2} more racks to be stripped`] : []),
    ...mostUrgentRacks(model)
      .slice(0, 1)
      .map((rack) => `a cell for rack ${rack.id} (${model.waiting.length} waiting)`),
  ];
  if (waits.length === 0 && model.stacks.size > 0) waits.push('cells to hand over stack racks');
  return waits.length > 0 ? waits.join(', ') : undefined;
}
