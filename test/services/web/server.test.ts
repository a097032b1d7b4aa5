import { once } from 'node:events';
import { request } from 'node:http';
import { expect, test } from 'vitest';
import { twinyard } from '../../support/cli.ts';
import { folderWith } from '../../support/files.ts';
import { startUi } from '../../support/viewer.ts';

test('it answers only its own page on loopback, and serves no file but that page’s', async () => {
  const { url } = await startUi(folderWith({ 'secret.txt': 'swordfish' }), 'cell');
  const { hostname, port, origin } = new URL(url);
  const statusOf = async (path, headers = {}, body?) => {
    const sent = request({ hostname, port, path, headers, method: body ? 'POST' : 'GET' }).end(
      body,
    );
    return (await once(sent, 'response'))[0].resume().statusCode;
  };
  const json = { 'content-type': 'application/json' };

  expect(hostname).toBe('127.0.0.1');
  expect([
    await statusOf('/'),
    await statusOf('/api/info', { origin }),
    await statusOf('/api/drop-fork', json, '{}'),
  ]).toEqual([200, 200, 200]);
  for (const path of ['/', '/api/info']) {
    expect(await statusOf(path, { host: `rebound.example:${port}` })).toBe(403);
  }
  expect(await statusOf('/api/save-fork', { ...json, origin: 'http://localhost:1' }, '{}')).toBe(
    403,
  );
  expect(await statusOf('/api/info', { 'sec-fetch-site': 'cross-site' })).toBe(403);
  expect(await statusOf('/api/save-fork', { 'content-type': 'text/plain' }, '{}')).toBe(415);
  for (const path of [
    '/secret.txt',
    '/../package.json',
    '/%2e%2e/%2e%2e/package.json',
    '/api/save-fork',
    '/api/constructor',
  ]) {
    expect(await statusOf(path)).toBe(404);
  }
});

test.each([
  [['nowhere'], /nowhere/],
  [['cell', '--port=http'], /--port must be a number/],
  [['grpc://127.0.0.1:1'], /watched through its folder/],
  [['broken'], /not the summary of an experiment/],
])('ui %j is refused before anything is served', (args, cause) => {
  const folder = folderWith({ 'broken/experiment.json': '{' });
  expect(twinyard(['ui', ...args], folder)).toMatchObject({
    status: 2,
    stderr: expect.stringMatching(cause),
  });
});
