/**
 * The package as a user gets it, in an empty folder outside the checkout. It is `npm pack`'s tarball
 * of the last build, unless TWINYARD_INSTALL names another source, such as a git URL.
 */
import { execFileSync, spawnSync } from 'node:child_process';
import {
  existsSync,
  mkdirSync,
  mkdtempSync,
  readdirSync,
  readFileSync,
  rmSync,
  writeFileSync,
} from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { afterAll, beforeAll, expect, test } from 'vitest';
import { run } from '../../services/index.ts';
import { exampleNames } from '../../services/scenario/examples.ts';
import { background } from '../support/background.ts';
import { openUrl } from '../support/browser.ts';
import { userEnvironment } from '../support/project.ts';

const root = mkdtempSync(join(tmpdir(), 'twinyard-install-'));
const home = join(root, 'home');
const command = join(home, 'node_modules/.bin/twinyard');

function shell(line, cwd = home) {
  const env = {
    ...userEnvironment(),
    npm_config_prefer_offline: 'true',
    npm_config_audit: 'false',
  };
  const { status, stdout, stderr } = spawnSync(line, { cwd, env, shell: true, encoding: 'utf8' });
  return { status, stdout, output: stdout + stderr };
}

function pack() {
  execFileSync('npm', ['pack', '--ignore-scripts', '--pack-destination', root], { stdio: 'pipe' });
  return join(
    root,
    readdirSync(root).find((file) => file.endsWith('.tgz')),
  );
}

beforeAll(() => {
  mkdirSync(home);
  const { status, output } = shell(
    `npm install --prefix . "${process.env.TWINYARD_INSTALL ?? pack()}"`,
  );
  expect(status, output).toBe(0);
});
afterAll(() => rmSync(root, { recursive: true }));

test.each(exampleNames())('the example %s runs as in the checkout', async (name) => {
  const { status, stdout } = shell(`${command} run ${name} --json --out out/${name}`);
  expect([status, JSON.parse(stdout).digest]).toEqual([0, (await run(name)).digest]);
});

test.each([
  'experiment cell --replications 2',
  'fuzz factory --runs 4',
  'synthesize conveyor --limit 3',
  'simplify line',
])('%s finds all that it loads', (args) => {
  const { status, output } = shell(`${command} ${args}`);
  expect(status, output).toBe(0);
});

test('a host serves controllers from the .proto files that come with it', async () => {
  const host = background(command, ['host', '--grpc', '0'], { cwd: home });
  const [, url] = await host.says(/Serving controllers on (\S+)\s/);
  const { stdout } = shell(`${command} run cell --json --set controllers.cell.via=${url}`);
  expect(JSON.parse(stdout).digest).toBe((await run('cell')).digest);
});

test('the viewer opens', async (context) => {
  const server = background(command, ['ui', 'cell'], { cwd: home });
  const [, url] = await server.says(/ at (http\S+)\s/);
  const { page, errors } = await openUrl(context, url);
  await page.getByText('Shipped all 96 totes').waitFor();
  await page.locator('canvas').waitFor();
  expect(errors).toEqual([]);
});

test("a user's TypeScript plant and controller are type-checked, tested and run", () => {
  const project = join(root, 'project');
  const [, advice] = /Test it: (.*)/.exec(shell(`npx twinyard init filler ${project}`).stdout);
  expect(shell(advice)).toMatchObject({ status: 0, output: expect.stringContaining('passed') });
  expect(shell('npm start', project).output).toContain('Expectations met: 1 of 1');

  const file = join(project, 'controller.ts');
  writeFileSync(file, readFileSync(file, 'utf8').replace("type: 'Fill'", "type: 'Fil'"));
  expect(shell('npx tsc', project).output).toMatch(/^controller\.ts.*"Fil"/m);
});

test.each([
  ['pg', 'run factory --set plant.source=postgres://127.0.0.1:1/erp'],
  ['mysql2', 'run factory --set plant.source=mysql://127.0.0.1:1/erp'],
  ['node-opcua', 'serve factory --opcua 0'],
])('without %s, the error says how to install it', (peer, args) => {
  const range = JSON.parse(readFileSync('package.json', 'utf8')).peerDependencies[peer];
  expect(existsSync(join(home, 'node_modules', peer))).toBe(false);
  expect(shell(`${command} ${args}`)).toMatchObject({
    status: 3,
    output: expect.stringContaining(`npm install "${peer}@${range}"`),
  });
});

test('it has its licence, and those of the packages in its bundle', () => {
  const read = (file) => readFileSync(join(home, 'node_modules/twinyard', file), 'utf8');
  expect(read('LICENSE')).toMatch(/^MIT License/);
  expect(read('dist/BUNDLED-LICENSES.txt')).toMatch(/^protobufjs\n[^]*Copyright/m);
});
