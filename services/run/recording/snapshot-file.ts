/**
 * A snapshot on disk: a line that names the format and its version, a line of JSON, the flattened
 * state as gzipped lines of JSON, and the SHA-256 of all that.
 */
import { createHash } from 'node:crypto';
import { closeSync, existsSync, openSync, readSync, statSync } from 'node:fs';
import { dirname } from 'node:path';
import { gunzipSync, gzipSync } from 'node:zlib';
import { flatten, NotPlainData, unflatten, type FlatNode } from '../../codec/plain-data.ts';
import type { RunState } from '../../runtime/twin.ts';
import { attempt, messageOf } from '../../system/environment-error.ts';
import { createFolder } from '../../system/file-system.ts';
import { writeWhole } from '../../system/pending-file.ts';
import { InputError } from '../../text/errors.ts';
import { readInputFile } from '../../text/input-file.ts';
import type { Snapshot, SnapshotTitle } from './snapshot.ts';

const MAGIC = 'twinyard snapshot ';
const [OLDEST_VERSION, VERSION] = [1, 2];
const MAX_BYTES = 2000 * 2 ** 20;
const CHECKSUM_BYTES = 32;
/**
 * The state is split into lines of this many nodes, so that none passes the length limit of a
 * string.
 */
const NODES_PER_LINE = 10_000;
const NEWLINE = 0x0a;

/**
 * Throws unless the path is free or holds an earlier snapshot, and creates its folder. Call it
 * before the run, so that no run is wasted.
 */
export function checkSnapshotPath(path: string): void {
  createFolder(dirname(path));
  if (!existsSync(path)) return;
  if (statSync(path).isDirectory()) {
    throw new InputError(`--snapshot needs a file, and ${path} is a folder.`);
  }
  const start = Buffer.alloc(MAGIC.length);
  const length = attempt(`write ${path}`, () => {
    const descriptor = openSync(path, 'r');
    try {
      return readSync(descriptor, start);
    } finally {
      closeSync(descriptor);
    }
  });
  if (length > 0 && start.toString() !== MAGIC) {
    throw new InputError(`--snapshot would overwrite ${path}, which is no snapshot.`);
  }
}

export function writeSnapshot(path: string, snapshot: Snapshot): void {
  writeWhole(path, (sink) => encodeSnapshot(snapshot, sink));
}

export function encodeSnapshot({ title, state }: Snapshot, sink: (bytes: Buffer) => void): void {
  const checksum = createHash('sha256');
  const write = (bytes: Buffer): void => {
    checksum.update(bytes);
    sink(bytes);
  };
  try {
    write(Buffer.from(`${MAGIC}${VERSION}\n${JSON.stringify(title)}\n`));
    const nodes: FlatNode[] = [];
    const flush = (): void => write(gzipSync(`${JSON.stringify(nodes.splice(0))}\n`, { level: 1 }));
    for (const node of flatten(state, 'run')) if (nodes.push(node) === NODES_PER_LINE) flush();
    flush();
    sink(checksum.digest());
  } catch (error) {
    if (!(error instanceof NotPlainData)) throw error;
    throw new InputError(`Cannot write the snapshot: ${messageOf(error)}`, { cause: error });
  }
}

export function readSnapshot(path: string): Snapshot {
  const { title, fresh } = openSnapshot(path);
  return { title, state: fresh() };
}

/** Opens a snapshot for many runs: each call of `fresh` returns a separate copy of its state. */
export function openSnapshot(path: string): { title: SnapshotTitle; fresh: () => RunState } {
  const bytes = readInputFile(path, MAX_BYTES);
  const version = new RegExp(`^${MAGIC}(\\d+)\\r?\\n`).exec(bytes.toString('latin1', 0, 64))?.[1];
  if (version === undefined) throw new InputError(`${path} is not a snapshot.`);
  if (Number(version) < OLDEST_VERSION || Number(version) > VERSION) {
    throw new InputError(
      `${path} is a snapshot of format version ${version}, and this release reads ${OLDEST_VERSION} to ${VERSION}.`,
    );
  }
  const content = bytes.subarray(0, -CHECKSUM_BYTES);
  if (!createHash('sha256').update(content).digest().equals(bytes.subarray(-CHECKSUM_BYTES))) {
    throw new InputError(`${path} is damaged or cut short: it does not match its checksum.`);
  }

  const titleStart = content.indexOf(NEWLINE) + 1;
  const stateStart = content.indexOf(NEWLINE, titleStart) + 1;
  const title = JSON.parse(content.toString('utf8', titleStart, stateStart)) as SnapshotTitle;
  let nodes: FlatNode[] | undefined;
  return {
    title,
    fresh: () => unflatten((nodes ??= nodesIn(content.subarray(stateStart)))) as RunState,
  };
}

function nodesIn(packed: Buffer): FlatNode[] {
  const lines = gunzipSync(packed);
  const nodes: FlatNode[] = [];
  for (let start = 0, end; (end = lines.indexOf(NEWLINE, start)) >= 0; start = end + 1) {
    nodes.push(...(JSON.parse(lines.toString('utf8', start, end)) as FlatNode[]));
  }
  return nodes;
}
