import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { parse } from 'yaml';
import { run } from '../../../services/index.ts';
import { simulate } from '../../../services/testing/index.ts';
import { twinyard } from '../../support/cli.ts';
import { folderWith } from '../../support/files.ts';
import { eventually, folderOf, jobClient, make, order, serve, shop } from '../../support/live.ts';
import { view } from '../../support/viewer.ts';

const HOSTILE = '<img src=x onerror=alert(1)>';

test('a hub is played, scrubbed, inspected and forked, and a hostile name stays text', async (context) => {
  const totes =
    readFileSync('examples/cell/totes.csv', 'utf8').trim() + `\n${HOSTILE},A,${HOSTILE},0:00,0:01`;
  const plant = { kind: 'hub', shuffleCells: 1, bufferCells: 0, totes: './totes.csv' };
  const folder = folderOf({ twinyard: 1, plant }, { 'totes.csv': totes });
  const ui = await view(context, folder, '.');
  const { page } = ui;
  await ui.phase('done');
  await ui.sees('Shipped all 97 totes, 1 late');

  await ui.scrub(600);
  const before = await ui.pixels();
  await ui.choose('Speed', '300');
  await ui.press('Play');
  await eventually(async () => expect(await ui.seconds()).toBeGreaterThan(700));
  await ui.press('Pause');
  expect(await ui.pixels()).not.toBe(before);
  await ui.scrub(600);
  await eventually(async () => expect(await ui.pixels()).toBe(before));

  await ui.choose('Actor', 'cell-1');
  await eventually(async () =>
    expect(await page.locator('.statechart .leaf.active text').textContent()).toBe('working'),
  );
  await ui.tab('Decisions');
  const [header, chosen, ...others] = await ui.rows('Candidates');
  expect([chosen[0], others.length > 0]).toEqual(['✓', true]);
  await ui.tab('Messages');
  await ui.sees(`tote=${chosen[header.indexOf('tote id')] ?? ''}`);
  await ui.tab('Model');
  await ui.press(/robot \{/);
  await ui.sees(/^berth/);

  await ui.tab(/Late or failed \(1\)/);
  await page.getByRole('button', { name: HOSTILE }).click();
  await page.getByRole('heading', { name: `Tote ${HOSTILE}` }).waitFor();
  await ui.sees(`robot-1 works on ${HOSTILE}`);
  await ui.choose('Colour by', 'group');
  await page.locator('.floor-legend').getByRole('button', { name: HOSTILE }).click();

  await ui.scrub(600);
  await ui.tab('What if');
  await ui.choose('Solver of cell', 'shortest-travel');
  await ui.choose('Break', 'robot-1');
  await ui.press('Fork at 00:10:00');
  const [, , forked] = (await ui.rows('Outcomes')).find(([kpi]) => kpi === 'finishSeconds');
  await ui.press('Save as a scenario');
  await ui.sees('fork-1.yaml');
  const { kpis, faults } = await run(join(folder, 'fork-1.yaml'));
  expect([faults, Math.round(kpis.finishSeconds).toLocaleString('en')]).toEqual([1, forked]);

  await ui.tab('Charts');
  await ui.tab('Gantt and utilisation');
  await ui.choose('Show', String(600e6));
  await page.getByLabel('Scrub').fill('0');
  await page
    .locator('svg.gantt title', { hasText: HOSTILE })
    .first()
    .waitFor({ state: 'attached' });
  expect(await page.locator('img').count()).toBe(0);
  expect([ui.errors, ui.requests.filter((url) => !url.startsWith(ui.server.url))]).toEqual([
    [],
    [],
  ]);
});

test('a robot at motion detail shows its chart, and its gripper moves', async (context) => {
  const twin = await simulate('cell', { plant: { motionCells: 'all' } });
  twin.step();
  twin.runUntil(() => twin.actor('robot-1').state === 'carrying.reaching');
  const swingSeconds = Math.ceil(twin.nowSeconds);

  const ui = await view(context, '.', 'cell', '--set=plant.motionCells=all');
  await ui.phase('done');
  await ui.scrub(swingSeconds);
  await ui.choose('Actor', 'robot-1');
  await ui.sees('carrying.reaching');
  expect(await ui.page.locator('.statechart .leaf.active text').textContent()).toBe('reaching');
  const before = await ui.pixels();
  await ui.scrub(swingSeconds + 1);
  await eventually(async () => expect(await ui.pixels()).not.toBe(before));
  expect(ui.errors).toEqual([]);
});

test('a factory is stepped by keyboard, explains a decision, and shows a fork beside its run', async (context) => {
  // The mill does A until 30 min. Then fifo has B until 60 and C until 66, and edd has C until 36.
  const folder = folderOf(
    shop([order('A', 'PIN', 10), order('B', 'PIN', 10, 1, 100), order('C', 'PIN', 2, 2, 40)]),
  );
  const ui = await view(context, folder, '.');
  const { page } = ui;
  await ui.phase('done');
  for (const [key, minutes] of [
    ['ArrowRight', 1],
    ['ArrowRight', 2],
    ['End', 66],
    ['ArrowLeft', 60],
    ['ArrowLeft', 30],
  ]) {
    await page.keyboard.press(key);
    await ui.shows(60 * minutes);
  }
  await ui.sees('2026-03-02 06:30:00');
  await ui.choose('Actor', 'dispatcher');
  await ui.tab('Decisions');
  expect((await ui.rows('Candidates')).map((cells) => cells.slice(0, 2))).toEqual([
    ['', 'order'],
    ['✓', 'B'],
    ['', 'C'],
  ]);

  await ui.find('B');
  await ui.sees('MILL works on B for 30 min');
  await ui.choose('Actor', 'dispatcher');
  await ui.find('MILL');
  await ui.sees('Machine MILL');
  await page.locator('.masthead strong').click();
  await page.keyboard.press('Space');
  await eventually(async () => expect(await ui.seconds()).toBeGreaterThan(1800));

  await ui.scrub(600);
  await ui.tab('What if');
  await page.getByLabel('For', { exact: true }).fill('a while');
  await ui.press('Fork at');
  await ui.sees('must be a duration');
  await ui.choose('Break', '');
  await ui.choose('Solver of dispatcher', 'edd');
  await ui.press('Fork at');
  expect(await ui.rows('Outcomes')).toContainEqual(['lateOrders', '1', '0', '-1']);
  await eventually(async () => expect(await ui.pixels(1)).toBe(await ui.pixels(0)));
  await ui.scrub(2000);
  await eventually(async () => expect(await ui.pixels(1)).not.toBe(await ui.pixels(0)));

  await ui.tab('Charts');
  await eventually(async () => expect(await page.locator('path.line').count()).toBe(8));
  await ui.tab('Gantt and utilisation');
  await page.locator('title', { hasText: 'MILL: 100' }).first().waitFor({ state: 'attached' });
  expect(ui.errors).toEqual([]);

  await ui.server.kill();
  await ui.tab('Outcome');
  await ui.sees('The server does not answer');
});

test('an L-shaped terminal is drawn, run with its traffic, and saved', async (context) => {
  const folder = folderWith();
  const ui = await view(context, folder, 'terminal', '--set=plant.demand.shipments=20');
  const { page } = ui;
  const square = (row, column) => page.getByLabel(`Row ${row}, column ${column}:`);
  const stroke = async (...corners) => {
    await square(...corners[0]).hover();
    await page.mouse.down();
    for (const corner of corners.slice(1)) {
      const { x, y, width } = await square(...corner).boundingBox();
      await page.mouse.move(x + width / 2, y + width / 2);
    }
    await page.mouse.up();
  };
  await ui.tab('Design');
  await ui.press('Clear');
  await page.getByLabel('Width in m').fill('60');
  await stroke([1, 1], [4, 1], [4, 3], [3, 3], [3, 2], [1, 2]);
  await ui.sees('It needs at least two dock blocks');
  await page.getByLabel('Width in m').fill('50');
  await ui.sees('It exceeds the yard');
  expect(await page.locator('.flawed').count()).toBe(2);
  await page.getByLabel('Width in m').fill('100');

  await ui.press('Dock block');
  await stroke([1, 1], [3, 1]);
  await stroke([4, 1], [4, 3]);
  await square(4, 1).click();
  await ui.press('Forklift station');
  await square(4, 3).focus();
  for (const key of ['ArrowUp', 'Enter']) await page.keyboard.press(key);
  await page.getByLabel('Shipments').fill('120');
  await page.getByLabel('Forklifts').fill('0');
  await ui.press('Run');
  await ui.sees('forklifts: must be at least 1');
  await page.getByLabel('Forklifts').fill('3');
  await ui.press('Save as a scenario');
  await ui.sees('terminal-1.yaml');
  await ui.press('Run');

  await ui.sees('Delivered all 120 shipments');
  await ui.sees('18 docks (2 for unloading), 3 forklifts');
  const saved = await simulate(join(folder, 'terminal-1.yaml'));
  expect(parse(readFileSync(join(folder, 'terminal-1.yaml'), 'utf8')).plant.layout).toBe(
    '<+.\n<+.\n<+F\nvvv\n',
  );
  const seconds = Math.floor(
    saved.runUntil(() => saved.commands('CarryPallet').length > 60).nowSeconds,
  );
  await ui.scrub(seconds);
  await ui.sees(/to \d+ trips/);
  const pictures = [await ui.pixels()];
  for (const change of [() => ui.press('Traffic so far'), () => ui.scrub(seconds + 5)]) {
    await change();
    await eventually(async () => expect(pictures).not.toContain(await ui.pixels()));
    pictures.push(await ui.pixels());
  }
  expect(ui.errors).toEqual([]);
});

test('a network is laid out, follows the focus, and is saved with its switches', async (context) => {
  const folder = folderWith();
  const ui = await view(context, folder, 'line', '--set=plant.detail=null', '--until=6h');
  await ui.phase('done');
  await ui.scrub(3600);
  await ui.find('saw');
  await ui.sees('Machine saw');
  await ui.choose('Links to a level', '1');
  await ui.press('Focus on saw');
  await ui.shows(3600.001);
  await ui.find('tray..drying');
  await ui.sees('Simplified part tray..drying');
  await ui.scrub(3000);
  await ui.sees('It is not on the floor at this time');

  await ui.press('Save this run');
  await ui.sees('focus-1.yaml');
  const { kpis } = await run(join(folder, 'focus-1.yaml'));
  await ui.sees(`Completed ${kpis.completedJobs} jobs`);
  expect([kpis.detailSwitches, ui.errors]).toEqual([1, []]);
});

test('a user’s plant is drawn from its own description, and a violation is jumped to', async (context) => {
  const [, floor] = /```ts\n(\/\/ drawn\.ts[^]*?)```/.exec(readFileSync('docs/viewer.md', 'utf8'));
  const folder = folderWith({
    'drawn.ts': floor,
    'rules.ts': "export default { 'at most three': ({ full }) => full <= 3 };",
  });
  twinyard(['init', 'filler', '.'], folder);
  twinyard(
    ['run', '.', '--set=plant.module=./drawn.ts', '--set=invariants=./rules.ts', '--out=out'],
    folder,
  );
  const { failure } = JSON.parse(readFileSync(join(folder, 'out/result.json')));
  const ui = await view(context, folder, 'out');
  await ui.phase('done');
  await ui.tab(/Late or failed/);
  await ui.press(/Violation of “at most three”/);
  await ui.shows(failure.timeSeconds);
  await ui.tab('Inspect');
  await ui.find('nozzle');
  await ui.sees('Nozzle nozzle');
  expect([ui.errors, await ui.page.locator('.warnings').count()]).toEqual([[], 0]);
});

test('a live twin is followed, and an order from its MES appears', async (context) => {
  const twin = await serve(folderOf(shop()), { grpc: 0, speed: 60 });
  const ui = await view(context, twin.folder, 'state');
  await ui.phase('live');
  await jobClient(twin).call('StoreAndStart', make('J7', 'GEAR', 100));
  await ui.find('J7');
  await ui.sees('Order J7');

  // One order leaves a solver no choice, so the fork ends as the twin would.
  await ui.tab('What if');
  await ui.choose('Solver of dispatcher', 'edd');
  await ui.press('Fork at');
  expect(await ui.rows('Outcomes')).toContainEqual(['completedOrders', '1', '1', '']);
  await ui.press('Discard');
  await twin.stop();
  await ui.phase('done');
  expect([ui.errors, await ui.page.locator('.warnings').count()]).toEqual([[], 0]);
});

test('an experiment shows its intervals, for any of its KPIs', async (context) => {
  const folder = folderOf(shop([order('A', 'GEAR', 5)]));
  twinyard(
    [
      'experiment',
      '.',
      '--vary=plant.variation=0.1,0.9',
      '--replications=3',
      '--workers=1',
      '--out=out',
    ],
    folder,
  );
  const ui = await view(context, folder, 'out');
  await ui.sees('6 runs of 2 configurations.');
  await ui.choose('Add a KPI', 'meanWorkSeconds');
  await ui.sees('Differences in meanWorkSeconds');
  expect(
    await ui.page
      .getByRole('img', { name: 'meanWorkSeconds', exact: true })
      .locator('.interval')
      .count(),
  ).toBe(2);
  expect(ui.errors).toEqual([]);
});
