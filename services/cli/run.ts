import { join } from 'node:path';
import { MACHINE_ADAPTERS } from '../kinds/bundled-kinds.ts';
import { execute, type ExecutionOptions } from '../run/execute.ts';
import { casesOf, clearJunitPath, writeJunit } from '../run/junit.ts';
import { describeEnding, type RunResult } from '../run/result.ts';
import type { Summary } from '../scenario/output-options.ts';
import type { Scenario } from '../scenario/scenario.ts';
import { print, printJson, styled, warn } from '../text/console.ts';
import { formatClock } from '../text/format.ts';
import { EXIT } from './exit.ts';
import { loadWithFlags, saveMemory, type RunFlags } from './flags.ts';
import { interruption } from './interruption.ts';
import { ProgressBar } from './progress-bar.ts';

export async function runCommand(source: string, flags: RunFlags): Promise<void> {
  const startedMillis = performance.now();
  if (flags.junit !== undefined) clearJunitPath(flags.junit);
  saveMemory();
  const scenario = await loadWithFlags(source, flags);
  const introduce = ({ document, facts }: Scenario): void => {
    if (!flags.json) {
      print(process.stdout, [styled('bold', `Twinyard: ${document.name}`), ...facts, '']);
    }
  };
  if (scenario.mes.schedulesFrom ?? scenario.mes.reportsTo) {
    warn(['Only `serve` talks to the MES.']);
  }

  const told = new Set(scenario.warnings);
  const bar = new ProgressBar(process.stderr);
  const notify = (notice: string): void => {
    bar.clear();
    told.add(notice);
    warn([notice]);
  };
  const execution: ExecutionOptions = {
    strict: flags.strict,
    out: flags.out,
    snapshot: flags.snapshot,
    startedMillis,
    onNotice: notify,
    onProgress: ({ share, nowMicros }) => bar.update(share, formatClock(nowMicros)),
  };
  const carryOut = async (): ReturnType<typeof execute> => {
    if (flags.speed === undefined && !scenario.endpoint) {
      introduce(scenario);
      return execute(scenario, execution);
    }
    const { executePaced, parseSpeed } = await import('../live/go-live.ts');
    const signal = interruption();
    signal.addEventListener('abort', () => (process.exitCode = EXIT.interrupted));
    return executePaced(
      scenario,
      execution,
      { speed: parseSpeed(flags.speed), signal, notify, machines: MACHINE_ADAPTERS },
      introduce,
    );
  };
  const { result, summary } = await carryOut().finally(() => bar.clear());

  warn(result.warnings.filter((warning) => !told.has(warning)));
  if (flags.junit !== undefined) {
    writeJunit(flags.junit, scenario.document.name, result.wallSeconds, casesOf(result));
  }
  if (flags.json) printJson(result);
  else print(process.stdout, summaryLines(summary, result, flags));
  if (result.failure) {
    print(process.stderr, ['', result.failure.message]);
    process.exitCode = EXIT.failed;
  }
}

function summaryLines(summary: Summary, result: RunResult, { out, snapshot }: RunFlags): string[] {
  const hasBroken = result.failure && result.failure.kind !== 'expectation';
  const met = result.expectations?.filter(({ passed }) => passed).length;
  const { headline, isGood, sections } = summary;
  const width = Math.max(...sections.flatMap(({ rows }) => rows.map(([label]) => label.length)));
  const table = sections.flatMap(({ title, rows }) => [
    styled('bold', title),
    ...rows.map(([label, value]) => `  ${label.padEnd(width)}  ${value}`),
  ]);
  return [
    styled(['bold', isGood ? 'green' : 'yellow'], headline),
    '',
    // The figures of a failed run would only push its cause off the screen.
    ...(hasBroken || table.length === 0 ? [] : [...table, '']),
    ...(met === undefined ? [] : [`Expectations met: ${met} of ${result.expectations!.length}`]),
    describeEnding(result),
    styled('dim', `Digest ${result.digest}`),
    ...(snapshot === undefined || hasBroken ? [] : [`Snapshot: ${snapshot}`]),
    out === undefined
      ? styled('dim', 'Add --out DIR for the journal, the tables and a report with charts.')
      : `Report: ${join(out, 'report.html')}`,
  ];
}
