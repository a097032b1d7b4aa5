import { assign, createMachine } from 'xstate';
import { HUB } from '../../../proto/hub-geometry.ts';
import { MINUTE, SECOND } from '../../../proto/time.ts';
import { defineController, type Turn, type View } from '../../core/define-controller.ts';
import { createModel, maintain, type CellTypes, type Stack } from './model.ts';
import { feasibleMoves } from './moves.ts';
import { solvers } from './solvers.ts';

const MAX_RETRIES = 3;

const chart = createMachine({
  id: 'cell',
  context: { retries: 0 },
  initial: 'closed',
  states: {
    closed: {
      on: { OpenCell: 'choosing' },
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
        ToteMoved: [
          { guard: ({ context }) => context.retries === 0, target: 'choosing' },
          { target: 'choosing', actions: assign({ retries: 0 }) },
        ],
        Refused: 'faulted',
      },
    },
    waiting: {
      description: 'Totes are booked, but a rack, a tote or a free shelf slot is missing.',
      on: { '*': 'choosing' },
    },
    idle: {
      after: { idlePeriod: { actions: 'reportIdle' } },
      on: { '*': 'choosing' },
    },
    draining: {
      description: 'Every rack is handed over, and the movers have yet to take some of them.',
      always: { guard: 'isEmpty', target: 'closed' },
      on: { OpenCell: 'choosing' },
    },
    faulted: {
      description: 'The plant refused a move. After the last retry the cell stays here.',
      after: {
        retryPeriod: {
          guard: ({ context }) => context.retries < MAX_RETRIES,
          target: 'choosing',
          actions: assign({ retries: ({ context }) => context.retries + 1 }),
        },
      },
    },
  },
});

/** The paper's ShuffleCellAgent: it keeps one robot moving totes from strip racks to stack racks. */
export const cellController = defineController<CellTypes>({
  chart,
  model: createModel,
  maintain,
  guards: {
    robotIsMoving: ({ model }) => model.moving,
    hasTotesToMove: ({ model }) => model.targets.size > 0,
    isClosing: ({ model }) => model.closing,
    isEmpty: ({ model }) => [...model.bays.values()].every((bay) => bay.rack === null),
  },
  delaysMicros: {
    idlePeriod: () => 15 * MINUTE,
    retryPeriod: () => 30 * SECOND,
  },
  actions: {
    reportProgress,
    reportIdle: (turn) => turn.tell(HUB, { type: 'CellIdle', cell: turn.actor }),
  },
  candidates: ({ model }) => feasibleMoves(model),
  solvers,
  defineTask(turn, { tote, from, to }) {
    turn.model.moving = true;
    turn.command({ type: 'MoveTote', cell: turn.actor, tote: tote.id, from, to });
  },
  waitsFor,
});

function reportProgress(turn: Turn<CellTypes>): void {
  const { model } = turn;
  while (model.shelfMoves.length > 0) {
    const { tote, spot } = model.shelfMoves.shift()!;
    turn.tell(HUB, { type: 'TransferToteMoved', tote, spot });
  }
  for (const order of model.stripOrders) {
    if (order.totesLeft > 0) continue;
    model.stripOrders = model.stripOrders.filter((other) => other !== order);
    turn.tell(HUB, { type: 'StripRackDepleted', rack: order.rack });
  }
  for (const stack of model.stacks) {
    if (!isFinished(stack)) continue;
    model.stacks = model.stacks.filter((other) => other !== stack);
    turn.tell(HUB, { type: 'StackRackFinished', stack: stack.id });
  }
}

function isFinished({ docked, awaitedTotes, released, room }: Stack): boolean {
  return docked && awaitedTotes === 0 && (released || room === 0);
}

function waitsFor({ model }: View<CellTypes>): string | undefined {
  if (model.refusal !== null) return `help, as the plant refuses its move: ${model.refusal}`;
  if (model.targets.size === 0) return undefined;

  const moves = feasibleMoves(model).length;
  if (moves > 0) return `its solver to pick one of ${moves} feasible moves`;
  const racks = new Set([...model.bays.values()].map((bay) => bay.rack));
  const missing = [
    ...model.stripOrders.filter(({ rack }) => !racks.has(rack)).map(({ rack }) => `rack ${rack}`),
    ...model.stacks
      .filter((stack) => !stack.docked)
      .map((stack) => `a stack rack for ${stack.destination}`),
  ];
  return missing.length > 0 ? missing.join(' and ') : 'a tote bot';
}
