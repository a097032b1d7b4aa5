import { existsSync, realpathSync, rmSync } from 'node:fs';
import { join, resolve } from 'node:path';
import type { Task } from '../../plant/kernel/define-plant.ts';
import { toSeconds } from '../../proto/time.ts';
import type { Chart } from '../report/chart-data.ts';
import { CsvWriter } from '../report/csv.ts';
import { logTask, type TaskLog } from '../report/task-log.ts';
import type { JournalTitle } from '../runtime/journal.ts';
import type { RunSettings } from '../runtime/twin.ts';
import { isBundled } from '../scenario/catalog.ts';
import type { Summary } from '../scenario/output-options.ts';
import { pathFrom } from '../scenario/portable.ts';
import type { Scenario } from '../scenario/scenario.ts';
import { createFolder } from '../system/file-system.ts';
import { PendingFile } from '../system/pending-file.ts';
import { InputError } from '../text/errors.ts';
import type { Pacer } from './drive.ts';
import type { RunResult } from './result.ts';
import { renderReport } from './run-report.ts';

export const JOURNAL = 'journal.pb';
const TASKS = { file: 'tasks.csv', columns: ['resource', 'kind', 'subject', 'start_s', 'end_s'] };
const REPORT = 'report.html';
export const RESULT = 'result.json';

/** The files of `--out`. They replace an earlier run's only when all of them are complete. */
export class RunFolder {
  readonly journal: NonNullable<RunSettings['journal']>;
  readonly #folder: string;
  readonly #scenario: Scenario;
  /**
   * The files by name, in order of publishing. The result is last, so it vouches for the others.
   */
  readonly #files = new Map<string, PendingFile>();
  readonly #tables = new Map<string, CsvWriter>();
  readonly #tasks: TaskLog = new Map();

  constructor(folder: string, scenario: Scenario, pace?: Pacer) {
    const { kind } = scenario;
    const tables = [TASKS, ...kind.tables, ...(kind.taskTable ? [kind.taskTable] : [])];
    const names = [JOURNAL, ...tables.map(({ file }) => file), REPORT, RESULT];
    checkNothingIsLost(folder, names, scenario.document.files);
    createFolder(folder);
    this.#folder = folder;
    this.#scenario = scenario;
    const sink = (bytes: Uint8Array): void => this.#file(JOURNAL).write(bytes);
    this.journal = {
      title: { ...titleOf(scenario, folder), liaison: pace?.liaison, speed: pace?.speed },
      sink,
    };
    for (const name of names) this.#files.set(name, new PendingFile(join(folder, name)));
    for (const { file, columns } of tables) {
      const writer = new CsvWriter((bytes) => this.#file(file).write(bytes));
      this.#tables.set(file, writer);
      writer.write(columns);
    }
    if (!pace) return;
    // A live run cannot be repeated, so its journal is published at once and outlasts a crash.
    for (const name of names) rmSync(join(folder, name), { force: true });
    this.#file(JOURNAL).publish();
  }

  readonly onTask = (task: Task, endMicros: number): void => {
    const { resource, kind, subject, startMicros } = task;
    const row = [resource, kind, subject, toSeconds(startMicros), toSeconds(endMicros)];
    this.#tables.get(TASKS.file)!.write(row);

    const { taskTable, keepsTasks } = this.#scenario.kind;
    if (taskTable) this.#tables.get(taskTable.file)!.write(taskTable.row(task, endMicros));
    if (keepsTasks) logTask(this.#tasks, task, endMicros);
  };

  finish(result: RunResult, summary: Summary, plantState: unknown, endMicros: number): void {
    const { kind } = this.#scenario;
    const problems: string[] = [];
    for (const table of plantState === null ? [] : kind.tables) {
      const writer = this.#tables.get(table.file)!;
      try {
        for (const row of table.rows(plantState, endMicros)) writer.write(row);
      } catch (error) {
        problems.push(...problemsOf(error));
        this.#leaveOut(table.file);
      }
    }
    for (const writer of this.#tables.values()) writer.flush();
    // `compare` knows the tables of a bundled kind, and has to be told those of a user's twin.
    const lateness = isBundled(this.#scenario.catalog, kind.name) ? undefined : kind.lateness;
    let charts: Chart[] = [];
    try {
      if (plantState !== null) charts = kind.charts(plantState, endMicros, this.#tasks);
    } catch (error) {
      problems.push(...problemsOf(error));
    }
    this.#file(REPORT).write(renderReport(this.#scenario, result, summary, charts));
    this.#file(RESULT).write(`${JSON.stringify({ ...result, lateness }, null, 2)}\n`);

    for (const file of this.#files.values()) file.close();
    for (const file of this.#files.values()) file.publish();
    if (problems.length > 0) throw new InputError([...problems, 'The other files are written.']);
  }

  /** Removes whatever has not been published. */
  discard(): void {
    for (const file of this.#files.values()) file.discard();
  }

  /** Drops a table that is not whole, and that of an earlier run, which would pass for this one's. */
  #leaveOut(name: string): void {
    this.#file(name).discard();
    this.#files.delete(name);
    this.#tables.delete(name);
    rmSync(join(this.#folder, name), { force: true });
  }

  #file(name: string): PendingFile {
    return this.#files.get(name)!;
  }
}

/** A fault in one of a twin's outputs must not cost the rest of the run's files. */
function problemsOf(error: unknown): readonly string[] {
  if (error instanceof InputError) return error.problems;
  throw error;
}

function titleOf(scenario: Scenario, folder: string): JournalTitle {
  const { kind, document, from } = scenario;
  const snapshot = from?.file === undefined ? [] : [[[], resolve(from.file)] as const];
  const files = [...document.paths.values(), ...snapshot].map(([key, path]) => {
    return { key, path, relativePath: pathFrom(folder, path) };
  });
  const proto = isBundled(scenario.catalog, kind.name) ? undefined : kind.proto;
  return { kind: kind.name, scenario: document.data, files, proto };
}

/**
 * Throws if an output would overwrite an input, or a file that is not from an earlier run. An input
 * table may well have the name of an output table.
 */
function checkNothingIsLost(folder: string, names: readonly string[], inputs: Set<string>): void {
  const inputPaths = new Set([...inputs].filter(existsSync).map((file) => realpathSync(file)));
  const holdsRun = existsSync(join(folder, JOURNAL));
  for (const path of names.map((name) => join(folder, name)).filter(existsSync)) {
    const isInput = inputPaths.has(realpathSync(path));
    if (!isInput && holdsRun) continue;
    const what = isInput ? 'is an input of this run' : 'is not from an earlier run';
    throw new InputError(`--out would overwrite ${path}, which ${what}. Choose another folder.`);
  }
}
