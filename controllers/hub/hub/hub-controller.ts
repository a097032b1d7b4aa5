import { createMachine } from 'xstate';
import { MINUTE, SECOND } from '../../../proto/time.ts';
import { defineController, type Turn, type View } from '../../core/define-controller.ts';
import { closeIdleCells } from './cells.ts';
import { maintain } from './maintain.ts';
import { createModel, type Cell, type HubModel, type HubTypes } from './model.ts';
import { sizeOf } from './pool.ts';
import { resume } from './resynchronise.ts';
import { solvers } from './solvers.ts';
import { releaseDue, shipStacks } from './stacks.ts';
import { startVisit } from './start-visit.ts';
import { bookStrays } from './strays.ts';
import { clearDoors, hasParking, parkLingering, unloadRacks } from './strip-racks.ts';
import { sendBots, sendMovers } from './vehicles.ts';
import { feasibleVisits, mostUrgentRacks } from './visits.ts';

const chart = createMachine({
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
          entry: 'haltCells',
          always: { guard: 'cellsHaveHalted', target: 'awaitingReport' },
        },
        awaitingReport: {
          entry: 'askForReport',
          always: { guard: 'isInStep', target: '#hub.running.reviewing', actions: 'resume' },
        },
      },
    },
  },
});

/** The paper's ShuffleCenterAgent: it decides where racks and totes go between the cells. */
export const hubController = defineController<HubTypes>({
  chart,
  model: createModel,
  maintain,
  guards: {
    hasStripRacks: ({ model }) => model.stripRacks.size + model.strays.length > 0,
    hasStacks: ({ model }) => model.stacks.size > 0,
    arrivalsEnded: ({ model }) => model.arrivalsEnded,
    cellsHaveHalted: ({ model }) => model.halting?.size === 0,
    isInStep: ({ model }) => model.inStep,
  },
  delaysMicros: {
    reviewPeriod: () => MINUTE,
    retryPeriod: () => 10 * SECOND,
    untilNextRelease,
  },
  actions: { review, dispatch, haltCells, askForReport, resume },
  candidates: feasibleVisits,
  solvers,
  defineTask: startVisit,
  reliable: true,
  waitsFor,
});

function haltCells(turn: Turn<HubTypes>): void {
  const { model } = turn;
  // The time tells this round from those before a restart, whose numbers are forgotten.
  model.request = Math.max(turn.nowMicros, model.request + 1);
  model.inStep = false;
  model.halting = new Set(model.cellsById.keys());
  for (const cell of model.halting) turn.tell(cell, { type: 'HaltCell', request: model.request });
}

function askForReport(turn: Turn<HubTypes>): void {
  turn.command({ type: 'ReportState', cell: '', request: turn.model.request });
}

function review(turn: Turn<HubTypes>): void {
  const { model } = turn;
  if (!model.inStep) return;
  releaseDue(turn, model.stacks.values());
  for (const rack of mostUrgentRacks(model)) model.changedRacks.add(rack);
  for (const cell of model.cells) if (cell.lingering.size > 0) model.changedCells.add(cell);
}

/** Vehicles go last, so that they serve the jobs that this very turn has made. */
function dispatch(turn: Turn<HubTypes>): void {
  const { inStep, voidedTransfers } = turn.model;
  if (!inStep) return;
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
  if (model.refusal !== null) return `help, as the plant refused its ${model.refusal}`;
  if (model.halting?.size) return `${[...model.halting].slice(0, 5).join(', ')} to halt`;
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
