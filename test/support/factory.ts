import { run } from '../../services/index.ts';
import { folderWith, readCsv } from './files.ts';

export const ORDERS = 'order_number,article_number,number_of_items,start_date,stop_date';
export const OPERATIONS = 'article_number,operation_number,resource_number,setup_time,cycle_time';

/** From each table's lines, the header first. */
export function factoryScenario(tables, plant = {}, rest = {}) {
  const files = Object.entries(tables).map(([name, lines]) => [`${name}.csv`, lines.join('\n')]);
  const source = folderWith(Object.fromEntries(files));
  return { twinyard: 1, plant: { kind: 'factory', source, ...plant }, ...rest };
}

export function withSolver(solver) {
  return { controllers: { dispatcher: { solver } } };
}

/** Runs with `out`, and reads the tables back. */
export async function recordFactory(scenario, options = {}) {
  const out = folderWith();
  const result = await run(scenario, { ...options, out });
  const byId = (file, id) => Object.fromEntries(readCsv(out, file).map((row) => [row[id], row]));
  return {
    ...result,
    out,
    orders: byId('orders.csv', 'order_number'),
    resources: byId('resources.csv', 'resource_number'),
    stock: byId('stock.csv', 'article_number'),
    operations: readCsv(out, 'operations.csv'),
    /** Such as `M: a 0-10`, by start and then by machine. */
    schedule: readCsv(out, 'tasks.csv')
      .sort((a, b) => a.start_s - b.start_s || String(a.resource).localeCompare(b.resource))
      .map((task) => `${task.resource}: ${task.subject} ${task.start_s}-${task.end_s}`),
  };
}

export const simulate = (tables, plant?, rest?) =>
  recordFactory(factoryScenario(tables, plant, rest));

/** What is wrong with the input, with the folder taken off each file's name. */
export async function problemsOf(scenario) {
  const error = await run(scenario).then(
    () => ({ problems: [] }),
    (error) => error,
  );
  if (!error.problems) throw error;
  return error.problems.map((problem) => problem.replaceAll(`${scenario.plant.source}/`, ''));
}
