/** Where the main thread of a run spends its time, from V8's sampling profiler. */
import { readFileSync } from 'node:fs';
import type { Profiler } from 'node:inspector';
import { join } from 'node:path';
import { CLI, measureProcess } from './measure.ts';

/** A sample belongs to the innermost of these functions on its stack. */
const FUNCTIONS: Readonly<Record<string, readonly string[]>> = {
  'Reading and building': ['loadFrom', 'build', 'buildFactory', '#readOne'],
  Controllers: ['takeTurn'],
  Plant: ['fireDue', '#command'],
  'Encoding and hashing messages': ['append'],
  'Run loop and mail': ['drive', '#pass'],
  'KPIs and summary': ['resultOf', 'summarizeFactory'],
  'Garbage collection': ['(garbage collector)'],
};
const REST = 'Loading code, and the rest';

export function printProfile(scenario: string, scratch: string): void {
  const flags = ['--cpu-prof', `--cpu-prof-dir=${scratch}`, '--cpu-prof-name=run.cpuprofile'];
  measureProcess([process.execPath, ...flags, CLI, 'run', scenario]);
  const { nodes, samples, timeDeltas, startTime, endTime } = JSON.parse(
    readFileSync(join(scratch, 'run.cpuprofile'), 'utf8'),
  ) as Required<Profiler.Profile>;

  const parts = Object.keys(FUNCTIONS);
  // A node comes before its children.
  const partOf = new Map<number, string>();
  for (const { id, callFrame, children = [] } of nodes) {
    const own = parts.find((part) => FUNCTIONS[part]!.includes(callFrame.functionName));
    const part = own ?? partOf.get(id) ?? REST;
    for (const each of [id, ...children]) partOf.set(each, part);
  }
  const micros = new Map([...parts, REST].map((part) => [part, 0]));
  samples.forEach((id, index) => {
    const part = partOf.get(id)!;
    micros.set(part, micros.get(part)! + timeDeltas[index]!);
  });
  for (const [part, spent] of micros) {
    const percent = (100 * spent) / (endTime - startTime);
    console.log(`  ${percent.toFixed(0).padStart(3)}%  ${part}`);
  }
}
