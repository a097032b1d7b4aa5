/** What a database answered, kept so that many runs see the same moment of it and need no login. */
import { InputError } from '../../text/errors.ts';
import { readInputFile } from '../../text/input-file.ts';
import { rowsIn, type Cell } from '../cells.ts';
import { recordsGrid } from '../grid.ts';
import type { RawTable } from '../read-table.ts';
import type { Source } from './source.ts';

const MAX_BYTES = 500 * 2 ** 20;

export interface RecordedSource {
  readonly name: string;
  readonly tables: readonly string[];
  /** The `digest` of the server's answers. */
  digest?: string | undefined;
  /** The answers, keyed by `read TABLE` or `query SQL`. The first row of each is its header. */
  readonly answers: Record<string, { readonly name: string; readonly rows: (readonly Cell[])[] }>;
}

/**
 * Wraps a source to record its answers. Returns the wrapper and the recording, which fills up as
 * the wrapper is used.
 */
export function record(source: Source): [Source, RecordedSource] {
  const recording: RecordedSource = { name: source.name, tables: source.tables, answers: {} };
  const keep = (question: string, answer: RawTable): RawTable => {
    recording.answers[question] = { name: answer.name, rows: rowsIn(answer.grids[0]!.cells()) };
    recording.digest = source.digest?.();
    return answer;
  };
  const recorder: Source = {
    ...source,
    read: async (table, format) => keep(`read ${table}`, await source.read(table, format)),
    query: async (sql, ...rest) => keep(`query ${sql}`, await source.query(sql, ...rest)),
  };
  return [recorder, recording];
}

export function openRecorded(path: string): Source {
  const recording = JSON.parse(readInputFile(path, MAX_BYTES).toString()) as RecordedSource;
  const answer = (question: string): Promise<RawTable> => {
    const { name, rows } = recording.answers[question] ?? {};
    if (!rows) {
      return Promise.reject(new InputError(`${recording.name} was not asked to ${question}.`));
    }
    const grid = recordsGrid(name!, rows[0] as string[], rows.slice(1));
    return Promise.resolve({ name: name!, grids: [grid] });
  };
  return {
    name: recording.name,
    tables: recording.tables,
    read: (table) => answer(`read ${table}`),
    query: (sql) => answer(`query ${sql}`),
    digest: () => recording.digest ?? '',
    close: () => Promise.resolve(),
  };
}
