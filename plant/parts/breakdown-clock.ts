/** The breakdown clock: draws when one machine fails, and how long its repair takes. */
import { drawMicros, type Distribution } from '../kernel/distributions.ts';
import { changeLevel, createLevel, meanLevel, restartLevel, type Level } from '../kernel/level.ts';
import {
  checkNames,
  definePart,
  eventFor,
  type PartSimulation,
  type PartState,
} from './define-part.ts';

interface ClockSetup {
  /** The time from a repair to the next failure. */
  readonly uptime: Distribution;
  readonly repair: Distribution;
  /**
   * What wears the machine out. With `time`, the default, it fails whether it works or not, and the
   * clock tells the plant through its ports. With `work` the clock has no events, and the plant asks
   * it with `workUntilFailure` and `repairIfFailed`.
   */
  readonly counts?: 'time' | 'work';
}

interface ClockState extends Required<ClockSetup> {
  /** Whether the machine is under repair. Only a clock that counts time knows this. */
  isDown: boolean;
  /**
   * When the machine next fails or is repaired, or null while that has not been drawn. A clock that
   * counts work measures this and `upSinceMicros` on `workedMicros`, not on the run's time.
   */
  turnMicros: number | null;
  /** When the present uptime began, or null if that is unknown, as in a migrated state. */
  upSinceMicros: number | null;
  /** The work that `workUntilFailure` has granted. Subtract any that is then left undone. */
  workedMicros: number;
  /** The handle of the next failure or repair on the calendar. */
  handle: number | null;
  /** The number of failures, and the share of time under repair, since the warm-up. */
  failures: number;
  readonly down: Level;
}

interface ClockTypes {
  setup: ClockSetup;
  state: ClockState;
  command: never;
  observation: never;
  event: { readonly type: 'turn' };
  outputs: {
    /** The machine has failed, and will be down for `repairMicros`. */
    failed?: { readonly machine: string; readonly repairMicros: number };
    repaired?: { readonly machine: string };
  };
}

/** The state of a breakdown clock. Its machine's name is `identity.name`. */
export type BreakdownClock = PartState<ClockTypes>;

/** An uptime so rare that this many draws all fall short of it is kept as it is in a fork. */
const MAX_REDRAWS = 10_000;

/** Connects a breakdown clock to a plant, or with `each` one for every machine. */
export const breakdownClock = definePart<ClockTypes>({
  outputs: ['failed', 'repaired'],
  create: createClock,
  start(clock, simulation) {
    if (clock.counts === 'work' || clock.turnMicros !== null) return;
    drawFirstFailure(clock, simulation);
    scheduleTurn(clock, simulation);
  },
  events: {
    turn(clock, _, simulation, send) {
      const machine = clock.identity.name;
      clock.handle = null;
      resumeClock(clock, simulation);
      if (!clock.isDown) return send('repaired', { machine });
      send('failed', { machine, repairMicros: clock.turnMicros! - simulation.nowMicros });
    },
  },
  isEndless: ({ counts }) => counts === 'time',
  restartStatistics(clock, nowMicros) {
    clock.failures = 0;
    restartLevel(clock.down, nowMicros);
  },
  reseed: (clock, _, simulation) => redrawUptime(clock, simulation),
  kpis: ({ identity: { name }, counts, failures, down }, nowMicros) => ({
    [`${name}.failures`]: failures,
    ...(counts === 'time' && { [`${name}.availability`]: 1 - meanLevel(down, nowMicros) }),
  }),
});

/** Takes a clock that counts time off the calendar, for a machine that is not being simulated. */
export function suspendClock(clock: BreakdownClock, simulation: PartSimulation): void {
  if (clock.handle !== null) simulation.cancel(clock.handle);
  clock.handle = null;
}

/**
 * Puts a clock that counts time on the calendar. It first goes through the failures and repairs that
 * it has missed, without telling the plant, so it is as if it had never been suspended.
 */
export function resumeClock(clock: BreakdownClock, simulation: PartSimulation): void {
  if (clock.handle !== null) return;
  if (clock.turnMicros === null) drawFirstFailure(clock, simulation);
  while (clock.turnMicros! <= simulation.nowMicros) {
    clock.isDown = !clock.isDown;
    if (clock.isDown) clock.failures++;
    else clock.upSinceMicros = clock.turnMicros;
    changeLevel(
      clock.down,
      clock.isDown ? 1 : -1,
      Math.max(clock.turnMicros!, clock.down.fromMicros),
    );
    const distribution = clock.isDown ? clock.repair : clock.uptime;
    // At least a microsecond, so that time moves on.
    clock.turnMicros! += Math.max(1, draw(clock, distribution, 'failure', simulation));
  }
  scheduleTurn(clock, simulation);
}

/** Books work on a clock that counts work. Returns how much of it is done before the next failure. */
export function workUntilFailure(
  clock: BreakdownClock,
  wantedMicros: number,
  simulation: PartSimulation,
): number {
  if (clock.turnMicros === null) {
    const uptimeMicros = Math.max(1, draw(clock, clock.uptime, 'failure', simulation));
    clock.upSinceMicros = clock.workedMicros;
    clock.turnMicros = clock.workedMicros + uptimeMicros;
  }
  const micros = Math.min(wantedMicros, clock.turnMicros - clock.workedMicros);
  clock.workedMicros += micros;
  return micros;
}

/** If work has used up the uptime, returns the time that the repair takes and begins a new uptime. */
export function repairIfFailed(
  clock: BreakdownClock,
  simulation: PartSimulation,
): number | undefined {
  if (clock.turnMicros !== clock.workedMicros) return undefined;
  clock.turnMicros = null;
  clock.failures++;
  return draw(clock, clock.repair, 'repair', simulation);
}

function createClock(setup: ClockSetup): ClockState {
  checkNames(setup, ['uptime', 'repair', 'counts'], 'The setup of a breakdown clock takes no');
  const { uptime, repair, counts = 'time' } = setup;
  checkNames({ [counts]: true }, ['time', 'work'], 'A breakdown clock cannot count');
  return {
    uptime,
    repair,
    counts,
    isDown: false,
    turnMicros: null,
    upSinceMicros: null,
    workedMicros: 0,
    handle: null,
    failures: 0,
    down: createLevel(),
  };
}

function drawFirstFailure(clock: BreakdownClock, simulation: PartSimulation): void {
  clock.upSinceMicros = simulation.nowMicros;
  clock.turnMicros = simulation.nowMicros + draw(clock, clock.uptime, 'failure', simulation);
}

function scheduleTurn(clock: BreakdownClock, simulation: PartSimulation): void {
  const delayMicros = clock.turnMicros! - simulation.nowMicros;
  clock.handle = simulation.schedule(delayMicros, eventFor(clock, { type: 'turn' }));
}

/**
 * Draws the present uptime anew, given that the machine has lasted until now. Otherwise every fork
 * would meet the same next failure. A repair that is under way keeps its end, as any task does.
 * A fork does this by itself. A plant calls it again only after giving back booked work.
 */
export function redrawUptime(clock: BreakdownClock, simulation: PartSimulation): void {
  const { isDown, turnMicros, uptime } = clock;
  const reachedMicros = clock.counts === 'work' ? clock.workedMicros : simulation.nowMicros;
  // An exponential uptime has no memory. Any other is kept if the machine's age is unknown.
  const upSinceMicros = uptime.kind === 'exponential' ? reachedMicros : clock.upSinceMicros;
  if (isDown || upSinceMicros === null || turnMicros === null || turnMicros <= reachedMicros) {
    return;
  }

  for (let attempt = 0; attempt < MAX_REDRAWS; attempt++) {
    const failsMicros = upSinceMicros + draw(clock, clock.uptime, 'failure', simulation);
    if (failsMicros <= reachedMicros) continue;
    clock.turnMicros = failsMicros;
    break;
  }
  if (clock.handle === null || clock.turnMicros === turnMicros) return;
  simulation.cancel(clock.handle);
  scheduleTurn(clock, simulation);
}

function draw(
  { identity }: BreakdownClock,
  distribution: Distribution,
  purpose: 'failure' | 'repair',
  simulation: PartSimulation,
): number {
  return drawMicros(distribution, () => simulation.random(identity.name, purpose));
}
