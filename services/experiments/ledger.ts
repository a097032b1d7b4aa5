/**
 * The record of an experiment's finished runs, one line of JSON each. It is only appended to, so a
 * crash loses one line at most.
 */
import { appendFileSync, createReadStream, existsSync } from 'node:fs';
import { join } from 'node:path';
import { createInterface } from 'node:readline';
import { attempt } from '../system/environment-error.ts';
import { createFolder } from '../system/file-system.ts';
import { InputError } from '../text/errors.ts';
import type { RunRecord } from './run-task.ts';

const LEDGER_FILE = 'ledger.jsonl';
const HEADER = { twinyard: 1, format: 'ledger' };

export class Ledger {
  readonly #path: string;
  /** What goes before the next line: at first a newline, as the file may end in a partial line. */
  #separator = '\n';

  /**
   * Opens the ledger in a folder, or creates it. `others` are the files that will be written beside
   * it: if one exists without a ledger, it is not an earlier experiment's, and this throws.
   */
  constructor(folder: string, others: readonly string[]) {
    this.#path = join(folder, LEDGER_FILE);
    if (existsSync(this.#path)) return;
    const taken = others.map((name) => join(folder, name)).find(existsSync);
    if (taken) {
      throw new InputError(
        `--out would overwrite ${taken}, which is not from an earlier experiment. Choose another folder.`,
      );
    }
    createFolder(folder);
    this.#separator = '';
    this.#append(HEADER);
  }

  /**
   * Returns the recorded runs with wanted inputs, by task id. A line that cannot be read is
   * skipped, so its run is done again.
   */
  async read(isWanted: (inputs: string) => boolean): Promise<Map<string, RunRecord>> {
    const records = new Map<string, RunRecord>();
    let isFirst = true;
    for await (const line of createInterface({ input: createReadStream(this.#path) })) {
      const entry = parse(line);
      if (isFirst && line !== '') this.#check(entry);
      isFirst &&= line === '';
      if (entry.run && isWanted(entry.inputs!)) records.set(entry.task!, entry.run);
    }
    return records;
  }

  add(task: string, inputs: string, run: RunRecord): void {
    this.#append({ task, inputs, run });
  }

  #check({ twinyard, format }: Line): void {
    if (format !== HEADER.format) {
      throw new InputError(`${this.#path} is not the ledger of an experiment.`);
    }
    if (twinyard === HEADER.twinyard) return;
    throw new InputError(
      `${this.#path} is of format version ${twinyard}, and this release reads ${HEADER.twinyard}.`,
    );
  }

  #append(line: Line): void {
    const text = `${this.#separator}${JSON.stringify(line)}\n`;
    attempt(`write ${this.#path}`, () => appendFileSync(this.#path, text));
    this.#separator = '';
  }
}

interface Line {
  readonly twinyard?: number;
  readonly format?: string;
  readonly task?: string;
  readonly inputs?: string;
  readonly run?: RunRecord;
}

function parse(line: string): Line {
  try {
    return (JSON.parse(line) ?? {}) as Line;
  } catch {
    return {};
  }
}
