/** The gRPC service as a program sees it that has only the .proto files. */
import { execFileSync, spawnSync } from 'node:child_process';
import { resolve } from 'node:path';
import { expect, test } from 'vitest';
import { run } from '../../../services/index.ts';
import { background, startHost } from '../../support/background.ts';
import { fileWith, folderWith } from '../../support/files.ts';
import { installed, skipFor } from '../../support/installed.ts';

const SERVICE = 'twinyard.v1.ControllerService';

/** By hand under spt: 1 + 2 + 4 s on machine 0, and then the first job's 3 s on machine 1. */
const THREE_JOBS = '3 2\n0 4 1 3\n0 1 1 5\n0 2 1 1\n';

async function startDispatcher(context) {
  const protoc = installed(context, ['protoc'], 'protobuf-compiler');
  const python =
    ['python3', '/usr/bin/python3'].find(
      (each) => spawnSync(each, ['-c', 'import grpc, google.protobuf']).status === 0,
    ) ?? skipFor(context, "Python's grpc", 'python3-grpcio python3-protobuf');
  const generated = folderWith();
  const files = ['controller', 'factory'].map((name) => `twinyard/v1/${name}.proto`);
  execFileSync(protoc, ['-I', 'proto', `--python_out=${generated}`, ...files]);
  const dispatcher = background(python, [resolve('examples/python/dispatcher.py'), '0'], {
    env: { PYTHONPATH: generated },
  });
  return (await dispatcher.says(/(grpc:\S+)\s/))[1];
}

test('the Python dispatcher gives the makespan of the built-in spt', async (context) => {
  const via = await startDispatcher(context);
  const makespanOf = async (scenario, dispatcher) => {
    const { status, kpis } = await run(scenario, { set: { controllers: { dispatcher } } });
    expect(status).toBe('completed');
    return kpis.makespanSeconds;
  };
  const byHand = {
    twinyard: 1,
    plant: { kind: 'factory', source: fileWith('shop.txt', THREE_JOBS) },
  };
  expect(await makespanOf(byHand, { via })).toBe(10);

  const spt = await makespanOf('factory', { solver: 'spt' });
  expect(await makespanOf('factory', { via })).toBe(spt);
  expect(await makespanOf('factory', { solver: 'fifo' })).not.toBe(spt);

  const set = { apply: ['outsource'], 'controllers.dispatcher.via': via };
  await expect(run('factory', { set })).rejects.toThrow(/refuses: it knows no .* outsourcing/);
});

test('buf curl finds the services by reflection, and calls them', async () => {
  const { url } = await startHost(['--grpc', '0']);
  const curl = (path, ...args) =>
    execFileSync(
      'node_modules/.bin/buf',
      [
        'curl',
        '--protocol=grpc',
        '--http2-prior-knowledge',
        ...args,
        url.replace('grpc', 'http') + path,
      ],
      { encoding: 'utf8' },
    );
  const call = (method, request) => JSON.parse(curl(`/${method}`, '-d', JSON.stringify(request)));

  expect(curl('', '--list-methods')).toContain(`${SERVICE}/Session`);
  for (const service of ['', SERVICE]) {
    expect(call('grpc.health.v1.Health/Check', { service })).toEqual({ status: 'SERVING' });
  }
  const start = {
    actor: 'dispatcher',
    kind: 'factory',
    role: 'dispatcher',
    solver: 'spt',
    setup_json: JSON.stringify({
      layout: { resources: [], routings: [], articles: [] },
      sequence: [],
      purchases: [],
    }),
  };
  const turns = [{ actor: 'dispatcher' }];
  const request = { protocol_version: 1, sequence: 1, starts: [start], turns };
  expect(call(`${SERVICE}/Session`, { ...request, inspect: ['dispatcher'] })).toMatchObject({
    implementation: 'twinyard',
    inspections: [{ actor: 'dispatcher', state: 'running.idle' }],
  });
});
