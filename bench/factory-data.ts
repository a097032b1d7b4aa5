/** Invented ERP exports of the size that the benchmark needs. */
import { mkdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { range, shuffler } from 'd3-array';
import { createStreams, newStream, uniform, uniformInteger } from '../plant/kernel/random.ts';

const PRODUCTS_A_YEAR = 35_000;
const VARIANTS = 60;
const MODULES_A_VARIANT = 4;
const RESOURCES = 80;
const STEPS = 7;

type Tables = Readonly<Record<string, readonly (readonly (string | number)[])[]>>;

const OPERATIONS = [
  'operation_number',
  'resource_number',
  'setup_time',
  'load_time',
  'cycle_time',
  'unload_time',
];

/** Each truck and each of its modules is an order of its own, planned from twelve monthly lines. */
export function writePlannedYear(folder: string): string {
  const variants = range(VARIANTS).map((variant) => `TRUCK-${variant}`);
  const modulesOf = (truck: string): string[] =>
    range(MODULES_A_VARIANT).map((part) => `${truck}-M${part}`);
  const modules = variants.flatMap(modulesOf);
  const made = [...variants, ...modules];
  const parts = range(100).map((part) => `PART-${part}`);
  const routing = routingMaker();
  const dueBy = (month: number): number => Math.floor((PRODUCTS_A_YEAR * month) / 12);
  const date = (month: number, day: number): string =>
    new Date(Date.UTC(2026, month, day)).toISOString().slice(0, 10);

  return write(folder, {
    ...plantTables(),
    master_plan: [
      ['article_number', 'number_of_items', 'from_date', 'due_date'],
      ...range(12).map((month) => [
        'TRUCK',
        dueBy(month + 1) - dueBy(month),
        date(month, 1),
        date(month + 1, 0),
      ]),
    ],
    variants: [
      ['product_number', 'article_number', 'share'],
      ...variants.map((id, index) => ['TRUCK', id, 1 + (index % 5)]),
    ],
    articles: [
      ['article_number', 'lead_days', 'lot_size', 'max_lot_size', 'reorder_point'],
      ...made.map((id) => [id, 4, '', 1, '']),
      ...parts.map((id) => [id, 5, 200, '', 200]),
    ],
    bom: [
      ['article_number', 'component_number', 'quantity'],
      ...variants.flatMap((truck) => modulesOf(truck).map((module) => [truck, module, 1])),
      ...modules.flatMap((module, index) =>
        range(3).map((n) => [module, parts[(7 * index + n) % parts.length]!, 1]),
      ),
    ],
    operations: [['article_number', ...OPERATIONS], ...made.flatMap(routing)],
  });
}

/** The same amount of work, with every order and every one of its operations as a row. */
export function writeExportedYear(folder: string): string {
  const orders = range(PRODUCTS_A_YEAR * (1 + MODULES_A_VARIANT));
  const routing = routingMaker();
  const date = (order: number, later: number): string =>
    new Date(Date.UTC(2026, 0, 1 + later + Math.floor((365 * order) / orders.length)))
      .toISOString()
      .slice(0, 10);
  return write(folder, {
    ...plantTables(),
    orders: [
      ['order_number', 'article_number', 'number_of_items', 'start_date', 'stop_date'],
      ...orders.map((order) => [
        100_000 + order,
        `A-${order % 300}`,
        1,
        date(order, 0),
        date(order, 5),
      ]),
    ],
    operations: [
      ['order_number', ...OPERATIONS],
      ...orders.flatMap((order) => routing(100_000 + order)),
    ],
  });
}

/** All orders wait for one machine from the start. */
export function writeLongQueue(folder: string, length: number): string {
  const stream = newStream(createStreams(1, 0), 'bench', 'queue');
  const draw = (max: number): number => uniformInteger(stream, 1, max);
  return write(folder, {
    orders: [
      ['order_number', 'article_number', 'number_of_items', 'stop_date'],
      ...range(length).map((order) => [order, draw(500), draw(20), draw(length * 300)]),
    ],
    operations: [
      ['article_number', ...OPERATIONS],
      ...range(1, 501).map((article) => [article, 10, 'PRESS', draw(100), 0, draw(50), 0]),
    ],
    sequence: [
      ['resource_number', 'order_number'],
      ...range(length).map((n) => ['PRESS', length - 1 - n]),
    ],
  });
}

/**
 * The classic job shop: each job visits all ten machines in an order of its own, which loads them to
 * 85%. Times have four decimals, so that no two jobs join a queue at the same instant
 * and any simulator of first come, first served gives the same schedule.
 */
export function writeJobShop(folder: string, jobs: number, articles = jobs): string {
  const stream = newStream(createStreams(1, 0), 'bench', 'job shop');
  const shuffle = shuffler(() => uniform(stream));
  const seconds = (ticks: number): string => (ticks / 10_000).toFixed(4);
  const [meanTicks, load] = [3_000_000, 0.85];
  let startTicks = 0;
  return write(folder, {
    orders: [
      ['order_number', 'article_number', 'number_of_items', 'start_date', 'stop_date'],
      ...range(jobs).map((job) => {
        startTicks += Math.round((-Math.log(1 - uniform(stream)) * meanTicks) / load);
        const stopTicks = startTicks + 40 * meanTicks;
        return [`J${job}`, `A${job % articles}`, 1, seconds(startTicks), seconds(stopTicks)];
      }),
    ],
    operations: [
      ['article_number', 'operation_number', 'resource_number', 'cycle_time'],
      ...range(articles).flatMap((article) =>
        shuffle(range(10)).map((machine, step) => [
          `A${article}`,
          10 * (step + 1),
          `M${machine}`,
          seconds(uniformInteger(stream, 60_000, 2 * meanTicks - 60_000)),
        ]),
      ),
    ],
  });
}

function plantTables(): Tables {
  return {
    resources: [
      ['resource_number', 'machines', 'resource_cost', 'mtbf', 'mttr'],
      ...range(RESOURCES).map((resource) => [`R${resource}`, 3, 60, '100h', '1h']),
    ],
    shifts: [
      ['shift_name', 'start_time', 'end_time', 'days'],
      ['day', '06:00', '14:00', 'Mon-Fri'],
      ['evening', '14:00', '22:00', 'Mon-Fri'],
    ],
  };
}

/** Steps go round the resources, which loads them evenly. */
function routingMaker(): (owner: string | number) => (string | number)[][] {
  const stream = newStream(createStreams(1, 0), 'bench', 'routings');
  let count = 0;
  return (owner) =>
    range(1, STEPS + 1).map((step) => {
      const resource = `R${(13 * count++) % RESOURCES}`;
      return [
        owner,
        10 * step,
        resource,
        uniformInteger(stream, 120, 600),
        30,
        uniformInteger(stream, 900, 2400),
        30,
      ];
    });
}

/** Returns the folder, which then holds a scenario too. */
function write(folder: string, tables: Tables): string {
  mkdirSync(folder);
  for (const [name, rows] of Object.entries(tables)) {
    writeFileSync(
      join(folder, `${name}.csv`),
      rows.map((cells) => `${cells.join(',')}\n`).join(''),
    );
  }
  const scenario = {
    twinyard: 1,
    ...(tables.shifts && { timeZone: 'Europe/Stockholm' }),
    plant: { kind: 'factory', source: '.' },
  };
  writeFileSync(join(folder, 'scenario.yaml'), JSON.stringify(scenario));
  return folder;
}
