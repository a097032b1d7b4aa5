import { join } from 'node:path';
import { expect, test } from 'vitest';
import { openPage } from '../../support/browser.ts';
import { experiment, PRESS_FILES } from '../../support/experiments.ts';
import { folderWith, readCsv } from '../../support/files.ts';
import { hubScenario, record, toteFile } from '../../support/hub.ts';

test('the report is one file, whose charts agree with the tables', async (context) => {
  const demand = { parcels: 20_000, span: '1h' };
  const { out, result } = await record(hubScenario({ shuffleCells: 3, demand }));
  const { page, requests, errors } = await openPage(context, join(out, 'report.html'));
  expect([requests.length, errors]).toEqual([1, []]);

  const chart = (name) => page.getByRole('img', { name });
  const values = async (name, marks) =>
    (await chart(name).locator(`${marks} title`).allTextContents()).map((tip) =>
      Number(tip.split(': ')[1].replace(',', '')),
    );
  const sum = (numbers) => numbers.reduce((total, number) => total + number, 0);

  const late = readCsv(out, 'totes.csv').filter((tote) => tote.shipped_s > tote.departure_s).length;
  expect(late).toBeGreaterThan(0);
  expect(sum(await values('Slack at departure', '.bad'))).toBe(late);
  expect(await page.locator('h1').textContent()).toContain(`${late.toLocaleString('en')} late`);

  const moves = readCsv(out, 'tasks.csv').filter(({ resource }) => resource === 'robot-2');
  const busy = sum(moves.map((move) => move.end_s - move.start_s)) / result.simulatedSeconds;
  expect((await values('Robot utilisation by cell', '.good'))[1]).toBeCloseTo(100 * busy, 0);
  expect((await chart('Totes in the hub').locator('.area').boundingBox()).height).toBeGreaterThan(
    99,
  );
});

test("a user's text stays text", async (context) => {
  const totes = toteFile('a,O,<img src=x>,0,9000', 'b,O,<IMG src=x>,0,9000');
  const { out } = await record(hubScenario({ totes }));
  const { page } = await openPage(context, join(out, 'report.html'));
  expect(await page.locator('.notice').textContent()).toContain('<img src=x>');
  expect(await page.locator('img').count()).toBe(0);
});

test("an experiment's report draws each interval to scale, and keeps its labels text", async (context) => {
  const cwd = folderWith(PRESS_FILES);
  const vary = ['--vary', 'plant.mean=10,30', '--vary', 'plant.trouble=<img src=x>'];
  const { points } = await experiment(cwd, '.', ...vary);
  const { page, requests, errors } = await openPage(
    context,
    join(cwd, 'experiment-results/report.html'),
  );
  expect([requests.length, errors, await page.locator('img').count()]).toEqual([1, [], 0]);

  const chart = page.getByRole('img', { name: 'meanSeconds', exact: true });
  const boxes = await chart
    .locator('.interval')
    .evaluateAll((marks) =>
      marks.map((mark) => [mark.getBBox().x, mark.getBBox().x + mark.getBBox().width]),
    );
  const shares = (ends) => ends.map((end) => (end - ends[0]) / (ends[3] - ends[0]));
  expect(shares(boxes.flat())).toEqual(
    shares(points.flatMap(({ kpis }) => kpis.meanSeconds.ci95)).map((share) =>
      expect.closeTo(share, 2),
    ),
  );
  expect(await chart.textContent()).toContain('mean=30, trouble=<img src=x>');
});
