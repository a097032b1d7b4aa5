/** Times the built command line as a whole process, the way a user meets it. */
import { spawnSync } from 'node:child_process';
import type { RunResult } from '../services/result.ts';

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
  const command = ['--import', MEMORY_PROBE, CLI, ...args];
  const startedMillis = performance.now();
  const { status, stdout, output } = spawnSync(process.execPath, command, {
    stdio: ['ignore', 'pipe', 'inherit', 'pipe'],
    encoding: 'utf8',
  });
  const seconds = (performance.now() - startedMillis) / 1000;
  if (status !== 0) throw new Error(`twinyard ${args.join(' ')} ended with status ${status}.`);
  const megabytes = (Number(output[3]) * 1024) / 1e6;
  return { seconds, megabytes, stdout };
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
  console.log(`${verdict} ${name}: ${figure.toFixed(1)} ${unit}, at most ${limit}`);
  if (figure > limit) process.exitCode = 1;
}

export function targetAtLeast(name: string, figure: number, limit: number): void {
  const verdict = figure >= limit ? 'met   ' : 'MISSED';
  console.log(`${verdict} ${name}: ${figure.toFixed(2)}, at least ${limit}`);
  if (figure < limit) process.exitCode = 1;
}
