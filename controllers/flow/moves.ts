/** The router's AnalysisFormer, Solver and TaskDefiner. */
import type { Solver, Turn, View } from '../core/define-controller.ts';
import { minBy } from '../core/min-by.ts';
import type { RouterModel, RouterTypes, Waiting, Way } from './model.ts';

/** A job that is ready, and a component with room that its route allows. */
export interface JobMove {
  readonly job: string;
  readonly jobType: string;
  readonly from: string;
  readonly to: string;
  readonly sinceMicros: number;
  /** The number of jobs that are in `to`. */
  readonly jobsThere: number;
  /** The lower, the better: by the rule of the route among this job's moves, and by that of the merge among the moves to `to`. */
  readonly routeRank: number;
  readonly mergeRank: number;
}

/** Picks the next job to move, and where it goes. */
export type RouterSolver = Solver<JobMove>;

/** The job that has waited longest names its best way, and of all that would go that way the merge takes its favourite. */
const byRules: RouterSolver = (moves) => {
  if (moves.length === 1) return moves[0]!;
  const bestOf = (job: string): JobMove =>
    minBy(
      moves.filter((move) => move.job === job),
      (move) => move.routeRank,
    );
  const { to } = bestOf(moves[0]!.job);
  return minBy(
    moves.filter((move) => move.to === to && bestOf(move.job) === move),
    (move) => move.mergeRank,
  );
};

export const solvers = { rules: byRules };

/** A share or a turn commits a job to one way, and it then waits for that. Other rules leave the choice until there is room. */
export function routeNewJobs(turn: Turn<RouterTypes>): void {
  const { routes, ways, waiting } = turn.model;
  for (const job of waiting) {
    if (job.ways) continue;
    const route = routes.get(job.from)!;
    const all = ways.get(job.from)!;
    const allowed = route.byType.find(({ jobType }) => jobType === job.jobType)?.to;
    job.ways = allowed ? allowed.map((to) => all.find((way) => way.to === to)!) : all;
    if (job.ways.length === 1) continue;
    if (route.rule === 'share') job.ways = [drawWay(job.ways, turn.random())];
    if (route.rule !== 'round-robin') continue;
    job.ways = [minBy(job.ways, (way) => turnsUntil(all.indexOf(way), route.last, all.length))];
    route.last = all.indexOf(job.ways[0]!);
  }
}

/** The longest waiting job first. */
export function feasibleMoves({ model }: View<RouterTypes>): JobMove[] {
  const moves: JobMove[] = [];
  for (const waiting of model.waiting) {
    waiting.ways?.forEach(
      (way, choice) => hasRoom(way) && moves.push(describeMove(model, waiting, way, choice)),
    );
  }
  return moves;
}

export function startMove(turn: Turn<RouterTypes>, { job, from, to }: JobMove): void {
  const { waiting, merges } = turn.model;
  const [moved] = waiting.splice(
    waiting.findIndex((each) => each.job === job),
    1,
  );
  const { inlet } = moved!.ways!.find((way) => way.to === to)!;
  if (inlet) {
    inlet.jobs++;
    inlet.room--;
  }
  const merge = merges.get(to)!;
  merge.last = merge.order.indexOf(from);
  turn.command({ type: 'MoveJob', job, from, to });
}

export function holdBlocked(turn: Turn<RouterTypes>): void {
  const { model } = turn;
  for (const waiting of model.waiting) {
    const { job, from, ways, isHeld } = waiting;
    if (isHeld || ways!.some(hasRoom)) continue;
    waiting.isHeld = true;
    turn.command({ type: 'HoldJob', job, from, to: ways!.map(({ to }) => to) });
    if (model.setup.losing.includes(from)) {
      model.waiting = model.waiting.filter((other) => other !== waiting);
    }
  }
}

function describeMove(
  { routes, merges }: RouterModel,
  { job, jobType, from, sinceMicros }: Waiting,
  { to, inlet }: Way,
  choice: number,
): JobMove {
  const jobsThere = inlet?.jobs ?? 0;
  const { rule, order, last } = merges.get(to)!;
  const place = rule === 'fifo' ? 0 : order.indexOf(from);
  return {
    job,
    jobType,
    from,
    to,
    sinceMicros,
    jobsThere,
    routeRank: routes.get(from)!.rule === 'shortest-queue' ? jobsThere : choice,
    mergeRank: rule === 'round-robin' ? turnsUntil(place, last, order.length) : place,
  };
}

function hasRoom({ inlet }: Way): boolean {
  return inlet === null || inlet.room > 0;
}

function turnsUntil(place: number, last: number, count: number): number {
  return (place - last - 1 + count) % count;
}

function drawWay(ways: readonly Way[], random: number): Way {
  let left = random * ways.reduce((sum, { share }) => sum + share, 0);
  return ways.find(({ share }) => (left -= share) < 0) ?? ways[0]!;
}
