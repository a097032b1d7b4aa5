import { readdirSync } from 'node:fs';
import { basename, join, resolve } from 'node:path';
import { InputError } from '../errors.ts';
import { createFolder } from '../file-system.ts';
import { formatCount, quote } from '../format.ts';
import { writeWhole } from '../output/pending-file.ts';
import { readBrief } from '../synthesis/brief.ts';
import { entryOf, ranked, RANKED_KPIS, type Entry } from '../synthesis/ranking.ts';
import { byRank, headlineOf, reportOf, tableOf } from '../synthesis/report.ts';
import { synthesize } from '../synthesis/synthesize.ts';
import { variantYaml } from '../synthesis/variant-file.ts';
import { scenarioOf } from '../synthesis/variant-scenario.ts';
import type { ExperimentFlags } from './experiment.ts';
import { overridesOf, prepareProcess } from './flags.ts';
import { columns, notify, print, printJson, styled, warn } from './terminal.ts';

const MAX_LIMIT = 10_000;
const MAX_ROWS = 20;
const VARIANT = /^variant-\d+\.yaml$/;
const [EXPERIMENT, RESULTS, REPORT] = ['ranking.yaml', 'ranking', 'report.html'];

export interface SynthesizeFlags extends ExperimentFlags {
  readonly limit: string;
  readonly rank?: boolean;
}

export async function synthesizeCommand(source: string, flags: SynthesizeFlags): Promise<void> {
  prepareProcess(flags);
  const limit = /^[1-9]\d*$/.test(flags.limit) ? Number(flags.limit) : Infinity;
  if (limit > MAX_LIMIT) {
    throw new InputError(
      `--limit must be a whole number from 1 to ${MAX_LIMIT}, not ${quote(flags.limit)}.`,
    );
  }
  const idle = (['replications', 'workers', 'nats'] as const).find(
    (flag) => flags[flag] !== undefined,
  );
  if (idle && !flags.rank) throw new InputError(`--${idle} is for --rank.`);

  const brief = await readBrief(source, overridesOf(flags), notify);
  const { variants, ending, remark } = synthesize(brief.problem, limit);

  const { out } = flags;
  const digits = Math.max(3, String(variants.length).length);
  let entries = variants.map((variant, index) =>
    entryOf(variant, join(out, `variant-${String(index + 1).padStart(digits, '0')}.yaml`)),
  );
  const input = [...entries.map(({ file }) => file), join(out, EXPERIMENT)].find((file) =>
    brief.document.files.has(resolve(file)),
  );
  if (input) {
    throw new InputError(
      `--out: ${input} is an input, and would be overwritten. Choose another folder.`,
    );
  }
  createFolder(out);
  entries.forEach(({ file, term }, index) =>
    writeWhole(file, variantYaml(scenarioOf(brief, variants[index]!.graph, out), term)),
  );
  const files = entries.map(({ file }) => basename(file));
  const older = readdirSync(out).filter((file) => VARIANT.test(file) && !files.includes(file));
  const warnings = [
    ...(ending === 'stopped' ? [remark!] : []),
    ...(older.length > 0
      ? [`${out} also holds ${formatCount(older.length, 'variant')} of an earlier run.`]
      : []),
  ];
  warn(warnings);

  const experiment = {
    twinyard: 1,
    scenario: files[0],
    vary: { scenario: files },
    replications: Number(flags.replications) || 5,
    kpis: RANKED_KPIS,
  };
  writeWhole(
    join(out, EXPERIMENT),
    variantYaml(experiment, 'Runs every variant on the same random numbers.'),
  );

  if (flags.rank) {
    const { experimentCommand } = await import('./experiment.ts');
    const summary = await experimentCommand(join(out, EXPERIMENT), {
      ...flags,
      set: [],
      overlay: undefined,
      out: join(out, RESULTS),
      isQuiet: true,
    });
    if (!summary) return;
    entries = ranked(entries, summary);
  }
  writeWhole(join(out, REPORT), reportOf(brief, variants, entries, warnings));
  if (flags.json) {
    printJson({ twinyard: 1, ending, variants: entries, report: join(out, REPORT), warnings });
  } else {
    print(process.stdout, [
      ...summaryOf(entries),
      ...(ending === 'complete' ? [remark!] : []),
      `Scenarios: ${out}`,
      `Report: ${join(out, REPORT)}`,
    ]);
  }
}

/** After a ranking, it lists the Pareto front. */
function summaryOf(entries: readonly Entry[]): string[] {
  const front = entries.filter(({ isPareto }) => isPareto);
  const shown = (front.length > 0 ? byRank(front) : entries).slice(0, MAX_ROWS);
  const table = tableOf(shown);
  const lines = columns([table.columns, ...table.rows], table.textColumns).map(
    (line, row) => `${line}  ${byRank(shown)[row - 1]?.term ?? 'Term'}`,
  );
  const hidden = entries.length - shown.length;
  return [
    styled(['bold', 'green'], headlineOf(entries)),
    '',
    ...lines,
    ...(hidden > 0 ? [`… and ${hidden} more in the report.`] : []),
    '',
  ];
}
