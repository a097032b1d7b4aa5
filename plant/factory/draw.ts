/** The factory has no geometry, so its floor is a grid of resources: each a row of machines above its queue. */
import { DISPATCHER } from '../../proto/factory-rules.ts';
import { DAY, HOUR, MINUTE } from '../../proto/time.ts';
import type { Figure, Floor, Point } from '../index.ts';
import { isOnShift } from './rota.ts';
import type { FactoryState, Job, Machine, Resource } from './state.ts';

const CARD = { width: 17, height: 10, gap: 2.4 };
const MACHINE = { width: 5, height: 3.2, most: 12 };
const ORDER = { width: 3.8, height: 1.1, columns: 4, rows: 4 };
const ROUND_TIMES = [10 * MINUTE, HOUR, 4 * HOUR, DAY, 2 * DAY, 7 * DAY];

export function drawFactory(state: FactoryState, nowMicros: number): Floor {
  const { resources, openJobs, pausedJobs, config } = state;
  const queues = new Map<Resource | null, Job[]>();
  for (const job of openJobs.values()) {
    if (job.doing !== 'queued' && job.doing !== 'held') continue;
    if (!queues.get(job.at)?.push(job)) queues.set(job.at, [job]);
  }
  const held = [...(queues.get(null) ?? []), ...pausedJobs.values()];
  const cards = [...resources.values()].map((resource) => {
    const queue = (queues.get(resource) ?? []).sort((a, b) => a.sinceMicros - b.sinceMicros);
    const label = queue.length > 0 ? `${resource.id} · ${queue.length} waiting` : resource.id;
    return { label, holds: [...drawMachines(resource, nowMicros), ...drawQueue(queue)] };
  });
  if (config.layout.articles.length > 0 || held.length > 0) {
    cards.unshift({ label: `Held back · ${held.length}`, holds: drawQueue(held, 3) });
  }

  const columns = Math.ceil(Math.sqrt(0.75 * cards.length));
  const figures = cards.map((card, index): Figure => {
    const { width, height, gap } = CARD;
    const [x, y] = [
      (index % columns) * (width + gap / 2),
      Math.floor(index / columns) * (height + gap),
    ];
    return { form: 'area', kind: 'Resource', actor: DISPATCHER, x, y, width, height, ...card };
  });
  return { figures, groupName: 'Article', soonMicros: soonMicros(state) };
}

/** A round time, about a third of what the first orders are allowed. */
function soonMicros({ arrivals }: FactoryState): number {
  const allowed = arrivals.items
    .slice(0, 101)
    .flatMap(({ order: { dueMicros }, startMicros }) =>
      dueMicros === undefined ? [] : dueMicros - startMicros,
    )
    .sort((a, b) => a - b);
  const typical = allowed[allowed.length >> 1] ?? 3 * HOUR;
  return ROUND_TIMES.findLast((micros) => 3 * micros <= typical) ?? MINUTE;
}

/** A supplier has as many as it has orders. */
function drawMachines({ machines, isSupplier, rota }: Resource, nowMicros: number): Figure[] {
  const shown = machines.filter(({ operation }) => operation ?? !isSupplier).slice(0, MACHINE.most);
  const pitch = Math.min(MACHINE.width + 0.3, (CARD.width - 1) / shown.length);
  const stateOf = ({ operation, downUntilMicros }: Machine): Figure['state'] => {
    if (operation?.job.doing === 'interrupted' || downUntilMicros > nowMicros) return 'down';
    if (!isOnShift(rota, nowMicros)) return 'off';
    return operation ? 'busy' : 'idle';
  };
  return shown.map((machine, index) => ({
    form: 'machine',
    kind: 'Machine',
    id: machine.name,
    label: '',
    x: (index + 0.5) * pitch + 0.5 - CARD.width / 2,
    y: 0.6 + (MACHINE.height - CARD.height) / 2,
    width: pitch - 0.3,
    height: MACHINE.height,
    state: stateOf(machine),
    holds: machine.operation
      ? [drawOrder(machine.operation.job, { x: 0, y: 0 }, Math.min(ORDER.width, pitch - 0.7))]
      : [],
  }));
}

/** The first to have come, as far as they fit. */
function drawQueue(jobs: readonly Job[], moreRows = 0): Figure[] {
  const { width, height, columns } = ORDER;
  const rows = ORDER.rows + moreRows;
  return jobs.slice(0, columns * rows).map((job, index) => {
    const x = ((index % columns) + 0.5 - columns / 2) * (width + 0.2);
    const y = CARD.height / 2 - 0.3 - (rows - Math.floor(index / columns) - 0.5) * (height + 0.2);
    return drawOrder(job, { x, y }, width);
  });
}

function drawOrder({ order }: Job, at: Point, width: number): Figure {
  const { id, article: group, dueMicros } = order;
  return { form: 'item', kind: 'Order', id, ...at, width, height: ORDER.height, group, dueMicros };
}
