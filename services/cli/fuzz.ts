import { describeCoverage, describeFinding } from '../fuzz/describe.ts';
import type { Finding, FuzzReport } from '../fuzz/fuzz.ts';
import { writeFinding } from '../fuzz/write-finding.ts';
import { execute } from '../run/execute.ts';
import { clearJunitPath, writeJunit } from '../run/junit.ts';
import { loadScenario } from '../scenario/load-scenario.ts';
import { type ScenarioFlags } from '../scenario/scenario-flags.ts';
import { type Scenario } from '../scenario/scenario.ts';
import { print, printJson, styled, warn } from '../text/console.ts';
import { formatCount, formatNumber, shellWord } from '../text/format.ts';
import { CATALOG } from './catalog.ts';
import { EXIT } from './exit.ts';
import { loadWithFlags } from './flags.ts';
import { fuzzOnPool } from './fuzz-pool.ts';
import { checkPoolFlags, type PoolFlags } from './pools.ts';

export interface FuzzFlags extends ScenarioFlags, PoolFlags {
  readonly seed?: string;
  readonly runs?: string;
  readonly size?: string;
  readonly faults?: string;
  readonly out: string;
  readonly junit?: string;
}

export async function fuzzCommand(source: string, flags: FuzzFlags): Promise<void> {
  const startedMillis = performance.now();
  checkPoolFlags(flags);
  if (flags.junit !== undefined) clearJunitPath(flags.junit);
  const scenario = await loadWithFlags(source, flags, { invariants: {}, recordsDatabases: true });
  const [runs, size] = [flags.runs, flags.size].map((text) =>
    text === undefined ? text : Number(text),
  );
  const faults = flags.faults === 'none' ? [] : flags.faults?.split(',').map((type) => type.trim());

  const roles = Object.values(scenario.document.data.controllers ?? {}) as { via?: unknown }[];
  if (roles.some(({ via }) => via)) {
    warn(['fuzz does not follow `via`. It tests the controllers that it has itself.']);
  }
  for (const role of roles) delete role.via;

  const report = await fuzzOnPool(scenario, { runs, size, faults }, flags);
  if (!report) return void (process.exitCode = EXIT.interrupted);
  const saved = report.finding && (await save(scenario, report.finding, flags.out));
  const wallSeconds = Math.round(performance.now() - startedMillis) / 1000;

  const found = report.finding && [
    ...describeFinding(report.finding, scenario.kind.demand?.noun),
    '',
    `Repeat it with: ${saved!.command}`,
  ];
  if (flags.junit !== undefined) {
    const testCase = { name: 'no seed fails', failure: found?.join('\n') };
    writeJunit(flags.junit, `fuzz ${scenario.document.name}`, wallSeconds, [testCase]);
  }
  if (flags.json) {
    printJson({
      twinyard: 1,
      ...report,
      wallSeconds,
      ...(saved && { finding: { ...report.finding, ...saved } }),
    });
  } else print(process.stdout, summaryLines(report, wallSeconds, found));
  if (found) process.exitCode = EXIT.failed;
}

async function save(
  scenario: Scenario,
  finding: Finding,
  folder: string,
): Promise<{ scenario: string; command: string }> {
  const path = writeFinding(folder, scenario, finding);
  const { result } = await execute(await loadScenario(CATALOG, path, []), { startedMillis: 0 });
  if (result.failure?.kind !== finding.failure.kind) {
    warn([
      `${path} does not fail in the same way. Does a module read the clock, call Math.random, or keep variables between runs?`,
    ]);
  }
  return { scenario: path, command: `twinyard run ${shellWord(path)}` };
}

function summaryLines(
  report: FuzzReport,
  seconds: number,
  found: readonly string[] | undefined,
): string[] {
  const struck = Object.entries(report.faults).map(
    ([type, count]) => `${formatNumber(count)} ${type}`,
  );
  const effort = `${formatCount(report.runs, 'seed')} in ${formatNumber(seconds, 1)} s`;
  return [
    found
      ? styled(['bold', 'red'], `Found a failure after ${effort}.`)
      : styled(['bold', 'green'], `Passed ${effort}.`),
    `Faults that struck: ${struck.join(', ') || 'none'}`,
    '',
    ...describeCoverage(report.coverage),
    ...(found ? ['', ...found] : []),
  ];
}
