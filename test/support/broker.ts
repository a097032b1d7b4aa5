/** A real nats-server: the one on PATH, else a container where Docker runs, else Debian's package. */
import { execFileSync } from 'node:child_process';
import { existsSync, mkdirSync, mkdtempSync, readdirSync, renameSync, rmSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { onTestFinished } from 'vitest';
import { background, startHost } from './background.ts';
import { dockerRuns } from './docker.ts';
import { folderWith } from './files.ts';
import { freePort } from './free-port.ts';
import { findProgram, skipFor } from './installed.ts';
import { skipIfQuick } from './quick.ts';

const CACHE = resolve('node_modules/.cache/twinyard');
const READY = /Server is ready/;

export const JETSTREAM = 'jetstream { store_dir: store }';

/** `files` lie beside the configuration. It can be stopped, and started again on its port. */
export async function startBroker(
  context,
  configuration = '',
  files = {},
  program = programFor(context),
) {
  const folder = folderWith({ ...files, 'nats.conf': `${configuration}\n` });
  const port = await freePort();
  const broker = {
    url: `nats://127.0.0.1:${port}`,
    async start() {
      broker.stop = await (program ? asProcess(program, folder, port) : inContainer(folder, port));
    },
  };
  await broker.start();
  return broker;
}

/** Three JetStream servers, by name. They find each other on loopback, which containers do not share. */
export async function startCluster(context) {
  const program = natsProgram(context);
  const ports = [await freePort(), await freePort(), await freePort()];
  const routes = ports.map((port) => `"nats://127.0.0.1:${port}"`).join();
  const nodes = new Map();
  for (const port of ports) {
    const configuration = `
      server_name: node-${port}
      ${JETSTREAM}
      cluster { name: test, listen: "127.0.0.1:${port}", routes: [${routes}] }`;
    nodes.set(`node-${port}`, await startBroker(context, configuration, {}, program));
  }
  return nodes;
}

/** Hosts on either link, and the `via` that reaches them. `optionsOf` is by a host's index. */
export async function startHosts(context, link, count, args = [], optionsOf = () => ({})) {
  const broker = link === 'nats' ? await startBroker(context) : undefined;
  const where = broker ? ['--nats', broker.url] : ['--grpc', '0'];
  const hosts = await Promise.all(
    Array.from({ length: count }, (_, index) => startHost([...where, ...args], optionsOf(index))),
  );
  return { broker, hosts, url: broker?.url ?? hosts.map(({ url }) => url).join() };
}

export function natsProgram(context) {
  skipIfQuick();
  return installedProgram() ?? fetchPackage() ?? skipFor(context, 'nats-server', 'nats-server');
}

const installedProgram = () => findProgram(['nats-server'], ['/usr/sbin']);

/** None where a container will do. */
function programFor(context) {
  return installedProgram() ?? (dockerRuns() ? undefined : natsProgram(context));
}

async function asProcess(program, cwd, port) {
  const server = background(program, ['-c', 'nats.conf', '-a', '127.0.0.1', '-p', port], { cwd });
  await server.says(READY);
  return server.kill;
}

async function inContainer(folder, port) {
  const { GenericContainer, Wait } = await import('testcontainers');
  const container = await new GenericContainer('nats:2.9')
    .withBindMounts([{ source: folder, target: '/test' }])
    .withUser(`${process.getuid?.() ?? 0}`)
    .withWorkingDir('/test')
    .withCommand(['-c', 'nats.conf'])
    .withExposedPorts({ container: 4222, host: port })
    .withWaitStrategy(Wait.forLogMessage(READY))
    .start();
  const stop = async () => void (await container.stop());
  onTestFinished(stop);
  return stop;
}

/** It is unpacked and not installed, with package lists of its own, so this needs no root. */
function fetchPackage() {
  const program = join(CACHE, 'nats-server');
  if (existsSync(program)) return program;
  mkdirSync(CACHE, { recursive: true });
  const cwd = mkdtempSync(join(CACHE, 'fetch-'));
  const options = [`-oDir::State::lists=${cwd}/lists`, `-oDir::Cache=${cwd}`, '-qq'];
  const execute = (command, ...args) => execFileSync(command, args, { cwd, stdio: 'pipe' });
  try {
    mkdirSync(join(cwd, 'lists/partial'), { recursive: true });
    execute('apt-get', ...options, 'update');
    execute('apt-get', ...options, 'download', 'nats-server');
    const archive = readdirSync(cwd).find((name) => name.endsWith('.deb'));
    execute('dpkg-deb', '--extract', archive, 'root');
    renameSync(join(cwd, 'root/usr/sbin/nats-server'), program);
    return program;
  } catch (error) {
    console.warn(`Debian's nats-server could not be fetched: ${error.message}`);
    return undefined;
  } finally {
    rmSync(cwd, { recursive: true, force: true });
  }
}
