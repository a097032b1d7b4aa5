/** Times the built command line as a whole process, the way a user meets it. */
import { spawnSync } from 'node:child_process';
import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import type { RunResult } from '../services/run/result.ts';

export const CLI = 'dist/services/cli/main.js';

/** Loaded before the command, to tell its peak memory on a pipe of its own. */
const MEMORY_PROBE = `data:text/javascript,
  import { writeSync } from 'node:fs';
  import { isMainThread } from 'node:worker_threads';
  if (isMainThread) process.on('exit', () => writeSync(3, String(process.resourceUsage().maxRSS)));`;

export interface Measurement {
  readonly seconds: number;
  readonly megabytes: number;
  readonly result: RunResult;
}

export function measureRun(...args: string[]): Measurement {
  const { stdout, ...figures } = measure(['run', ...args, '--json']);
  return { ...figures, result: JSON.parse(stdout) as RunResult };
}

export function measure(args: readonly string[]): {
  seconds: number;
  megabytes: number;
  stdout: string;
} {
  const { probe, ...figures } = measureProcess([
    process.execPath,
    '--import',
    MEMORY_PROBE,
    CLI,
    ...args,
  ]);
  return { ...figures, megabytes: (Number(probe) * 1024) / 1e6 };
}

export function measureProcess([program, ...args]: readonly string[]): {
  seconds: number;
  stdout: string;
  probe: string;
} {
  const startedMillis = performance.now();
  const { status, stdout, output } = spawnSync(program!, args, {
    stdio: ['ignore', 'pipe', 'inherit', 'pipe'],
    encoding: 'utf8',
  });
  const seconds = (performance.now() - startedMillis) / 1000;
  if (status !== 0) throw new Error(`${args.slice(-6).join(' ')} ended with status ${status}.`);
  return { seconds, stdout, probe: output[3]! };
}

/** The command that runs one of the models in simpy/. Debian's packages are for its own Python. */
export function simpy(model: string): string[] {
  const hasSimpy = (python: string): boolean =>
    spawnSync(python, ['-c', 'import simpy']).status === 0;
  const python = ['/usr/bin/python3', 'python3'].find(hasSimpy);
  if (!python) throw new Error('SimPy was not found. Install it: apt-get install python3-simpy3');
  return [python, join('bench/simpy', model)];
}

export async function inScratch(work: (folder: string) => Promise<void> | void): Promise<void> {
  const folder = mkdtempSync(join(tmpdir(), 'twinyard-bench-'));
  try {
    await work(folder);
  } finally {
    rmSync(folder, { recursive: true });
  }
}

export function middle(values: readonly number[]): number {
  return values.toSorted((a, b) => a - b)[values.length >> 1]!;
}

/** The run of middle duration. */
export function median(measurements: readonly Measurement[]): Measurement {
  return measurements.toSorted((a, b) => a.seconds - b.seconds)[measurements.length >> 1]!;
}

export function report(name: string, { seconds, megabytes, result }: Measurement): void {
  const figures = [`${seconds.toFixed(2)} s`, `${megabytes.toFixed(0)} MB`];
  const events = `${result.events.toLocaleString('en')} events`;
  console.log(name.padEnd(44), ...figures.map((figure) => figure.padStart(8)), ' ', events);
}

/** A missed target fails the benchmark, but lets it finish. */
export function target(name: string, figure: number, limit: number, unit: string): void {
  const verdict = figure <= limit ? 'met   ' : 'MISSED';
  console.log(
    `${verdict} ${name}: ${figure.toFixed(figure < 10 ? 2 : 1)} ${unit}, at most ${limit}`,
  );
  if (figure > limit) process.exitCode = 1;
}

export function targetAtLeast(name: string, figure: number, limit: number): void {
  const verdict = figure >= limit ? 'met   ' : 'MISSED';
  console.log(`${verdict} ${name}: ${figure.toFixed(2)}, at least ${limit}`);
  if (figure < limit) process.exitCode = 1;
}
