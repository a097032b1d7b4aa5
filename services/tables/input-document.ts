/** What the table reader needs of the scenario that names its tables. */
import type { Warn } from './file-grids.ts';
import type { RecordedSource } from './sources/recorded.ts';

/** The keys that lead to a value of a scenario, such as `['plant', 'orders']`. */
export type KeyPath = readonly string[];

/** What a scenario that has been packed up to run elsewhere is allowed to reach. */
export interface Confinement {
  /** The copy of each file or folder that the scenario names, by dotted key. */
  readonly paths: ReadonlyMap<string, string>;
  readonly allowsModules: boolean;
  readonly allowsVia: boolean;
}

/** A scenario as a source of files, and of places for error messages. */
export interface InputDocument {
  /** The scenario's path, or the name of its example. */
  readonly name: string;
  /** Returns a value as the scenario writes it, before any check or default. */
  written(path: KeyPath): unknown;
  /** Returns a line of an error: where the value was given, its key, and the cause. */
  problem(path: KeyPath, cause: string): string;
  /**
   * Returns the full path of the file that a key names. Only a file that is found this way travels
   * with an experiment, and counts among the inputs of a snapshot.
   */
  resolveFile(path: KeyPath, file: string): string;
  /** @internal The record that the table reader keeps of what it has read. */
  readonly sources: SourceLog;
}

/** What a scenario has been found to read. */
export interface SourceLog {
  /** Every file that the scenario uses. */
  readonly files: Set<string>;
  /** A hash of the answers of each database server, by dotted key. */
  readonly servers: Map<string, () => string>;
  /** If this is set, each database server's answers are recorded in it, by dotted key. */
  readonly databases: Map<string, RecordedSource> | undefined;
  readonly confinement: Confinement | undefined;
}

export interface TableContext {
  readonly document: InputDocument;
  readonly warn: Warn;
}
