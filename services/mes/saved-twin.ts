/** What `serve` keeps in its folder, and how it goes on from there. */
import { randomUUID } from 'node:crypto';
import { existsSync } from 'node:fs';
import { join, resolve } from 'node:path';
import type { Scenario } from '../scenario/scenario.ts';
import { unusedPath } from '../system/file-system.ts';
import { hashOf } from '../system/hashes.ts';
import { InputError } from '../text/errors.ts';
import { DurableStore } from './durable-store.ts';

interface TwinRecord {
  readonly kind: string;
  /** A random name that tells this twin's job orders on real machines from those of others. */
  readonly name: string;
  /** The date of the run's time 0. */
  readonly startMillis: number;
  /** When the twin was last saved, by its own clock. `wallMillis` is the same by the wall clock. */
  readonly nowMicros: number;
  readonly wallMillis: number;
}

export interface SavedTwin {
  readonly store: DurableStore;
  readonly twin: TwinRecord;
  /** The plant's saved state. Empty if the twin begins as its scenario has it. */
  readonly census: Buffer;
}

/** Returns the default state folder. It depends on the scenario's path, and not on its content. */
export function defaultFolder({ kindName, document }: Scenario): string {
  const file = existsSync(document.name) ? resolve(document.name) : document.name;
  const hash = hashOf(file).slice(0, 6);
  return join('twinyard-state', `${kindName}-${hash}`);
}

/**
 * Opens a twin's state folder. A twin without real machines that holds no job, receipt or report
 * has nothing to lose, and begins anew.
 */
export function openSaved(
  folder: string,
  { kindName: kind, timeline }: Scenario,
  { isFresh, hasRealMachines }: { isFresh: boolean; hasRealMachines: boolean },
): SavedTwin {
  const store = new DurableStore(folder, isFresh);
  const twin = store.table<TwinRecord>('meta').get('twin');
  const givenMillis = timeline.start && timeline.utcMillisOf(timeline.start);
  const isUsed = ['jobs', 'receipts', 'outbox', 'refused'].some(
    (name) => store.table(name).size > 0,
  );
  if (!twin || !(isUsed || hasRealMachines)) {
    const wallMillis = Date.now();
    const name = randomUUID().slice(0, 8);
    const startMillis = givenMillis ?? wallMillis;
    return {
      store,
      twin: { kind, name, startMillis, nowMicros: 0, wallMillis },
      census: Buffer.alloc(0),
    };
  }

  const misfit =
    twin.kind === kind
      ? (givenMillis ?? twin.startMillis) !== twin.startMillis &&
        `started at ${new Date(twin.startMillis).toISOString()}, so set \`start\` to that`
      : `is a ${twin.kind}`;
  if (misfit) {
    store.close();
    throw new InputError(
      `The twin in ${folder} ${misfit}. For a new one, give another --state, or --fresh.`,
    );
  }
  return { store, twin, census: Buffer.from(store.table<string>('meta').get('census')!, 'base64') };
}

export function writePlant({ store }: SavedTwin, census: Buffer): void {
  store.table('meta').set('census', census.toString('base64'));
}

/**
 * Returns the run time at which a saved twin resumes. Its clock is taken to have run at `realSpeed`
 * while it was down, so at 0 it goes on from where it was saved.
 */
export function resumeMicros({ twin, census }: SavedTwin, realSpeed: number): number {
  if (census.length === 0) return 0;
  const awayMicros = Math.max(0, Date.now() - twin.wallMillis) * 1000 * realSpeed;
  return twin.nowMicros + Math.round(awayMicros) + 1;
}

/** Returns an unused folder, `run-N`, for the journal and results of this start of the twin. */
export function nextRunFolder({ store }: SavedTwin): string {
  return unusedPath((number) => join(store.folder, `run-${number}`));
}
