import { readdirSync } from 'node:fs';
import { basename, join, resolve } from 'node:path';
import {
  overridesOf,
  prepareProcess,
  type ScenarioFlags,
} from '../../../scenario/scenario-flags.ts';
import { createFolder } from '../../../system/file-system.ts';
import { writeWhole } from '../../../system/pending-file.ts';
import { columns, notify, print, printJson, styled, warn } from '../../../text/console.ts';
import { InputError } from '../../../text/errors.ts';
import { formatCount, quote } from '../../../text/format.ts';
import type { CommandKit } from '../../command-kit.ts';
import { entryOf, ranked, RANKED_KPIS, type RankedVariant } from './ranking.ts';
import { byRank, headlineOf, reportOf, tableOf } from './report.ts';
import { readBrief } from './synthesis-input.ts';
import { synthesize } from './synthesize.ts';
import { variantYaml } from './variant-file.ts';
import { scenarioOf } from './variant-scenario.ts';

const MAX_LIMIT = 10_000;
const MAX_ROWS = 20;
const VARIANT = /^variant-\d+\.yaml$/;
const [EXPERIMENT, RESULTS, REPORT] = ['ranking.yaml', 'ranking', 'report.html'];

export interface SynthesizeFlags extends ScenarioFlags {
  readonly out: string;
  readonly replications?: string;
  readonly workers?: string;
  readonly nats?: string;
  readonly limit: string;
  readonly rank?: boolean;
}

export async function synthesizeCommand(
  kit: CommandKit,
  source: string,
  flags: SynthesizeFlags,
): Promise<void> {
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

  const synthesisInput = await readBrief(source, overridesOf(flags), notify);
  const { variants, ending, remark } = synthesize(synthesisInput.problem, limit);

  const { out } = flags;
  const digits = Math.max(3, String(variants.length).length);
  let entries = variants.map((variant, index) =>
    entryOf(variant, join(out, `variant-${String(index + 1).padStart(digits, '0')}.yaml`)),
  );
  const input = [...entries.map(({ file }) => file), join(out, EXPERIMENT)].find((file) =>
    synthesisInput.document.files.has(resolve(file)),
  );
  if (input) {
    throw new InputError(
      `--out: ${input} is an input, and would be overwritten. Choose another folder.`,
    );
  }
  createFolder(out);
  entries.forEach(({ file, term }, index) =>
    writeWhole(file, variantYaml(scenarioOf(synthesisInput, variants[index]!.graph, out), term)),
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
    const summary = await kit.runExperiment(join(out, EXPERIMENT), {
      ...flags,
      out: join(out, RESULTS),
    });
    if (!summary) return;
    entries = ranked(entries, summary);
  }
  writeWhole(join(out, REPORT), reportOf(synthesisInput, variants, entries, warnings));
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

/** Returns the lines to print. After a ranking, they list only the Pareto front. */
function summaryOf(entries: readonly RankedVariant[]): string[] {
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
