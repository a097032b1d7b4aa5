/** Snapshots that are opened by other code than took them. */
import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import sqlite from 'node-sqlite3-wasm';
import { describe, expect, test } from 'vitest';
import { run } from '../../../../services/index.ts';
import { execute } from '../../../../services/run/execute.ts';
import { resumeFrom } from '../../../../services/run/recording/load-from.ts';
import { loadScenario } from '../../../support/catalog.ts';
import { folderWith } from '../../../support/files.ts';
import { folderOf, shop } from '../../../support/live.ts';

/** A copy in which every object has its keys in the opposite order, and shares what it shared. */
function reversed(value, copies = new Map()) {
  if (typeof value !== 'object' || value === null || value instanceof Set) return value;
  if (!copies.has(value)) {
    const copy = ([key, inner]) => [key, reversed(inner, copies)];
    if (Array.isArray(value)) {
      copies.set(
        value,
        value.map((item) => reversed(item, copies)),
      );
    } else if (value instanceof Map) copies.set(value, new Map([...value].map(copy)));
    else copies.set(value, Object.fromEntries(Object.entries(value).reverse().map(copy)));
  }
  return copies.get(value);
}

/** Goes on from the file as code would that builds the configuration and the setups otherwise. */
async function resumedBy(rebuild, folder, file) {
  const { twin, ...scenario } = await loadScenario(folder, []);
  const actors = twin.actors.map((actor) => ({ ...actor, setup: rebuild(actor.setup) }));
  const changed = { ...scenario, twin: { ...twin, config: rebuild(twin.config), actors } };
  return (await execute(await resumeFrom(changed, file), { startedMillis: 0 })).result;
}

describe.each(['hub', 'factory', 'terminal', 'flow'])('a snapshot of a %s', (kind) => {
  const folder = `test/formats/1/${kind}`;
  const { digest, simulatedSeconds } = JSON.parse(
    readFileSync(`${folder}/run/result.json`, 'utf8'),
  );

  test('is known by its inputs, whatever the code builds from them', async () => {
    const snapshot = join(folderWith(), 'half.snapshot');
    await run(folder, { set: { until: Math.floor(simulatedSeconds / 2) }, snapshot });
    const rebuild = (built) => ({ ...reversed(built), addedLater: 1 });
    expect(await resumedBy(rebuild, folder, snapshot)).toMatchObject({ digest, warnings: [] });
  });

  test('of format 1 is known whatever the order of the keys that the code builds', async () => {
    const result = await resumedBy(reversed, folder, `${folder}/half.snapshot`);
    expect(result).toMatchObject({ digest, warnings: [] });
  });

  test('of format 1 is still refused by another warm-up', async () => {
    const options = { from: `${folder}/half.snapshot`, set: { warmup: 1 } };
    await expect(run(folder, options)).rejects.toThrow('is of another model');
  });
});

describe('the inputs', () => {
  const TOTES = 'tote_id,origin,destination,arrival,departure\nA,O,X,0,9000\nB,O,Y,600,9000\n';
  async function saved() {
    const scenario = 'twinyard: 1\nplant: { kind: hub, shuffleCells: 1, totes: ./totes.csv }\n';
    const folder = folderWith({ 'scenario.yaml': scenario, 'totes.csv': TOTES });
    const from = join(folder, 'early.snapshot');
    await run(folder, { set: { until: 60 }, snapshot: from });
    return { folder, from };
  }

  test('may be spelt otherwise', async () => {
    const { folder, from } = await saved();
    writeFileSync(join(folder, 'totes.csv'), TOTES.replaceAll(',', ';'));
    const result = await run(folder, { from, set: { 'plant.loadTime': '20 s' } });
    expect(result).toMatchObject({ digest: (await run(folder)).digest, warnings: [] });
  });

  test('differ if a list of named things has another order', async () => {
    const line = (jobTypes) => ({
      twinyard: 1,
      plant: {
        kind: 'flow',
        components: {
          in: { type: 'source', interarrival: 1, jobs: 9, jobTypes },
          out: { type: 'sink' },
        },
        links: [['in', 'out']],
      },
    });
    const from = join(folderWith(), 'early.snapshot');
    await run(line({ a: 1, b: 2 }), { set: { until: 3 }, snapshot: from });
    await expect(run(line({ b: 2, a: 1 }), { from })).rejects.toThrow(
      'jobTypes or their order differ',
    );
  });

  test('differ if another table of a database is named', async () => {
    const folder = folderOf(shop([], { plant: { source: './erp.db' } }));
    const database = new sqlite.Database(join(folder, 'erp.db'));
    for (const [table, items] of [
      ['few', 1],
      ['many', 9],
    ]) {
      database.exec(
        `CREATE TABLE ${table} AS SELECT 'a' order_number, 'PIN' article_number, ${items} number_of_items`,
      );
    }
    database.close();
    const reading = (file) => ({ 'plant.tables.orders': { file } });
    const from = join(folder, 'early.snapshot');
    await run(folder, { set: { ...reading('few'), until: 1 }, snapshot: from });
    await expect(run(folder, { set: reading('many'), from })).rejects.toThrow(
      'orders.file differs',
    );
  });

  test('that differ are named', async () => {
    const { folder, from } = await saved();
    await expect(run(folder, { from, set: { 'plant.shuffleCells': 2 } })).rejects.toThrow(
      'plant.shuffleCells was 1 and is 2',
    );
    writeFileSync(join(folder, 'totes.csv'), TOTES.replace('600', '601'));
    await expect(run(folder, { from })).rejects.toThrow('the data of plant.totes differs');
  });
});

/** A press makes five parts, each in 10 s. After each, its controller rests for 5 s. */
const FIRST = {
  state: '{ config, made: 0 }',
  count: 'state.made',
  event: 'done',
  rest: 'resting',
  model: '{ seen: 0 }',
  see: 'model.seen++',
  seconds: 10,
  config: '',
  plant: '',
  controller: '',
};
const NEW_PLANT = {
  state: '{ config, counts: { made: 0 } }',
  count: 'state.counts.made',
  event: 'pressed',
};
const PLANT_MIGRATION = `
  stateVersion: 2,
  migrate({ config, made }, { replaceEvents }) {
    replaceEvents(() => ({ type: 'pressed' }));
    return { config, counts: { made } };
  },`;
const NEW_CONTROLLER = {
  rest: 'cooling',
  model: '{ parts: { seen: 0 } }',
  see: 'model.parts.seen++',
};
const CONTROLLER_MIGRATION = `
  stateVersion: 2,
  migrate({ seen }, { renameState }) {
    renameState('resting', 'cooling');
    return { parts: { seen } };
  },`;

const press = ({ state, count, event, rest, model, see, seconds, config, plant, controller }) => `
  import { createMachine } from 'xstate';
  export default {
    name: 'press',
    config: { seconds: ${seconds}, ${config} },
    plant: {
      ${plant}
      start: (config) => (${state}),
      commands: { Press: (state, _, simulation) => void simulation.schedule(state.config.seconds * 1e6, { type: '${event}' }) },
      events: { ${event}(state, _, simulation) { ${count}++; simulation.emit('operator', { type: 'Made' }); } },
      workLeft: (state) => 5 - ${count},
    },
    controllers: {
      operator: {
        ${controller}
        chart: createMachine({
          initial: 'working',
          states: {
            working: { entry: 'press', on: { Made: '${rest}' } },
            ${rest}: { after: { 5000: 'working' } },
          },
        }),
        model: () => (${model}),
        maintain: { Made: (model) => ${see} },
        actions: { press: (turn) => turn.command({ type: 'Press' }) },
      },
    },
  };`;

/** Takes a snapshot with the first code, and goes on from it with these changes. */
async function upgraded(until, changes, before = {}) {
  const folder = folderWith({
    'scenario.yaml': 'twinyard: 1\nplant: { module: ./twin.ts }\n',
    'twin.ts': press({ ...FIRST, ...before }),
  });
  const from = join(folder, 'old.snapshot');
  const { digest } = await run(folder);
  await run(folder, { set: { until }, snapshot: from });
  writeFileSync(join(folder, 'twin.ts'), press({ ...FIRST, ...changes }));
  return {
    ...(await run(folder, { from })),
    wholeDigest: digest,
    title: readFileSync(from, 'latin1').split('\n')[1],
  };
}

describe('a plant whose state has another layout', () => {
  test('goes on through its migration, pending events included', async () => {
    const result = await upgraded(35, { ...NEW_PLANT, plant: PLANT_MIGRATION });
    expect(result).toMatchObject({
      simulatedSeconds: 70,
      digest: result.wholeDigest,
      warnings: [],
    });
  });

  test.each([
    ['stateVersion: 2,', 'Give the plant a `migrate` function.'],
    ['stateVersion: 2, migrate: (old) => old.no.way,', 'Its `migrate` failed'],
    ['stateVersion: 2, migrate() {},', 'it must return the state'],
  ])('and %s is refused', async (plant, cause) => {
    await expect(upgraded(35, { ...NEW_PLANT, plant })).rejects.toThrow(cause);
  });

  test('is warned of if it has the same version', async () => {
    const { warnings } = await upgraded(35, { state: '{ config, made: 0, scrap: 0 }' });
    expect(warnings).toEqual([expect.stringContaining('lacks what a new one has: scrap')]);
  });

  test('refuses a snapshot of newer code, and one of another default', async () => {
    await expect(upgraded(35, {}, { plant: 'stateVersion: 3,' })).rejects.toThrow('newer code');
    await expect(upgraded(35, { seconds: 11 })).rejects.toThrow('default of plant.seconds differs');
  });
});

describe('a user’s default configuration', () => {
  test('is warned of if it has gained an entry', async () => {
    const { warnings } = await upgraded(
      35,
      { config: 'dies: { a: 1, b: 2 }' },
      { config: 'dies: { a: 1 }' },
    );
    expect(warnings).toEqual([expect.stringContaining('builds another configuration')]);
  });

  test('may hold cycles, and its text does not show in the title', async () => {
    const config = "token: 'hunter2', loop: ((a) => [Object.assign(a, { next: a })])({})";
    const result = await upgraded(35, { config }, { config });
    expect(result).toMatchObject({ digest: result.wholeDigest, warnings: [] });
    expect(result.title).toMatch(/plant\.token/);
    expect(result.title).not.toMatch(/hunter2/);
  });
});

describe('a controller whose memory has another layout', () => {
  test('goes on through its migration, and its timer moves with its state', async () => {
    const result = await upgraded(27, { ...NEW_CONTROLLER, controller: CONTROLLER_MIGRATION });
    expect(result).toMatchObject({
      simulatedSeconds: 70,
      digest: result.wholeDigest,
      warnings: [],
    });
  });

  test.each([
    [CONTROLLER_MIGRATION.replace(/renameState\(.*/, ''), 'its chart has no state resting'],
    [CONTROLLER_MIGRATION.replace('parts: { seen }', 'seen'), 'has no field parts'],
  ])('is refused if its migration leaves something out (%#)', async (controller, cause) => {
    await expect(upgraded(27, { ...NEW_CONTROLLER, controller })).rejects.toThrow(cause);
  });

  test('starts anew, with a warning, if it has no migration', async () => {
    const { warnings } = await upgraded(27, NEW_CONTROLLER);
    expect(warnings).toEqual([expect.stringContaining('on the message Restarted: operator.')]);
  });
});
