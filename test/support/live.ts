/** A small factory, and a twin that serves it. */
import { join } from 'node:path';
import { credentials, loadPackageDefinition } from '@grpc/grpc-js';
import { loadSync } from '@grpc/proto-loader';
import { onTestFinished, vi } from 'vitest';
import { stringify } from 'yaml';
import { twinyardInBackground } from './background.ts';
import { folderWith } from './files.ts';

export const START = '2026-03-02T06:00:00Z';

/** So many minutes after the start. */
export const at = (minutes) => new Date(Date.parse(START) + minutes * 60_000).toISOString();

const step = (article, operation, resource, setup, cycle) => ({
  article_number: article,
  operation_number: operation,
  resource_number: resource,
  setup_time: setup,
  cycle_time: cycle,
});

export const order = (id, article, items, start = 0, stop = 1000) => ({
  order_number: id,
  article_number: article,
  number_of_items: items,
  start_date: start,
  stop_date: stop,
});

/** In minutes: n gears take 2 + n on the saw and then 5 + 2n on the mill. A pin takes 3 on the mill. */
export function shop(orders = [], rest = {}) {
  const operations = [
    step('GEAR', 10, 'SAW', 2, 1),
    step('GEAR', 20, 'MILL', 5, 2),
    step('PIN', 10, 'MILL', 0, 3),
  ];
  const tables = { operations, orders: orders.length > 0 && orders };
  return {
    twinyard: 1,
    start: START,
    ...rest,
    plant: { kind: 'factory', timeUnit: 'min', tables, ...rest.plant },
  };
}

export const folderOf = (scenario, files = {}) =>
  folderWith({ 'scenario.yaml': stringify(scenario), ...files });

/** `flags` are such as `{ http: 0, speed: 100 }`. It has the URL of each of the three that it serves. */
export async function serve(folder, flags, env?) {
  const args = Object.entries(flags).map(([name, value]) =>
    value === true ? `--${name}` : `--${name}=${value}`,
  );
  const twin = twinyardInBackground(['serve', 'scenario.yaml', '--state=state', ...args], {
    cwd: folder,
    env,
  });
  await twin.says(/Speed|speed \d|error/);
  const urlOf = (scheme) => new RegExp(`Serving (${scheme}s?://\\S+)`).exec(twin.output())?.[1];
  return {
    ...twin,
    folder,
    journal: join(folder, 'state/run-1'),
    http: urlOf('http'),
    grpc: urlOf('grpc'),
    opcua: urlOf('opc.tcp'),
    stop: () => (twin.signal('SIGTERM'), twin.ended),
  };
}

export const eventually = (check) => vi.waitFor(check, { timeout: 60_000, interval: 20 });

export const statusOf = async ({ http }) => (await fetch(new URL('/status', http))).json();

/** A stock client, made from the .proto file alone. */
function grpcClient(url, file, service) {
  const definition = loadSync(`proto/twinyard/v1/${file}`, { longs: Number, defaults: true });
  const Client = loadPackageDefinition(definition).twinyard.v1[service];
  const client = new Client(new URL(url).host, credentials.createInsecure(), {
    'grpc.enable_http_proxy': 0,
  });
  onTestFinished(() => client.close());
  const ask = (method, ...request) =>
    new Promise((resolve, reject) =>
      client[method](...request, (error, answer) => (error ? reject(error) : resolve(answer))),
    );
  return Object.assign(client, { ask });
}

export function jobClient({ grpc }) {
  const client = grpcClient(grpc, 'job_order.proto', 'JobOrderService');
  const job = async (id) => (await client.ask('ListJobs', { id })).jobs[0];
  return Object.assign(client, {
    job,
    call: (method, order, requestId?) =>
      client.ask('Call', {
        method,
        order: typeof order === 'string' ? { id: order } : order,
        requestId,
      }),
    reaches: (id, state) =>
      eventually(async () => {
        const found = await job(id);
        if (found?.state !== state) throw new Error(`${id} is ${found?.state}, not ${state}`);
        return found;
      }),
  });
}

/** A job order for gRPC. */
export const make = (id, definition, quantity, more = {}) => ({
  id,
  materials: [{ definition, quantity, use: 'Produced' }],
  ...more,
});
