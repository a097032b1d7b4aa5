/**
 * Reads a recorded run's journal as the input of a `Tape`. The journal of a live run is read as it
 * grows.
 */
import { closeSync, openSync, readSync, statSync } from 'node:fs';
import { bodyOf, recordsIn, type Recording } from '../run/recording/read-journal.ts';
import type { Envelope } from '../runtime/envelope.ts';
import { attempt, EnvironmentError } from '../system/environment-error.ts';
import type { OutsideMessages } from './playhead.ts';

export class JournalFollower {
  readonly outside: OutsideMessages | undefined;
  end: Recording['end'];
  readonly #recording: Recording;
  readonly #outsideMessages: Envelope[] = [];
  readonly #file: number;
  #readBytes: number;
  #micros: number;

  constructor(recording: Recording) {
    const { header, records, end, path, wholeBytes, clockMicros } = recording;
    this.#recording = recording;
    this.#file = statSync(path).ino;
    this.#readBytes = wholeBytes;
    this.end = end;
    this.outside = header.liaison && {
      letters: this.#outsideMessages,
      isEndless: header.liaison.isEndless,
    };
    this.#micros =
      clockMicros ?? (records.length > 0 ? recording.decode(records.at(-1)!).timeMicros : 0);
    if (this.outside) for (const record of records) this.#take(record);
  }

  /**
   * Returns how far the recording goes, and whether that is final. Only a paced run marks its
   * progress in the journal, so only its journal is followed as it grows.
   */
  readonly extent = (): { micros: number; isFinal: boolean } => {
    const isPaced = this.#recording.header.speed > 0;
    if (!this.end && isPaced) this.#readOn();
    const { end } = this;
    // A run that failed or completed ends by itself when it is run again, so it needs no limit. A
    // stall may be detected long after the time recorded for it.
    const isCutOff = end?.status === 'stopped' || (end && this.outside);
    if (end) return { micros: isCutOff ? end.timeMicros : Infinity, isFinal: true };
    return { micros: this.#micros, isFinal: !isPaced };
  };

  #readOn(): void {
    const { path } = this.#recording;
    const { size, ino } = attempt(`read ${path}`, () => statSync(path));
    if (ino !== this.#file) {
      throw new EnvironmentError(`${path} has been replaced by another run's.`);
    }
    const bytes = Buffer.alloc(Math.max(0, size - this.#readBytes));
    const descriptor = openSync(path, 'r');
    const length = readSync(descriptor, bytes, 0, bytes.length, this.#readBytes);
    closeSync(descriptor);
    let wholeBytes = 0;
    for (const record of recordsIn(bytes.subarray(0, length))) {
      wholeBytes = record.byteOffset - bytes.byteOffset + record.length;
      const { clockMicros, end } = bodyOf(record);
      if (clockMicros !== undefined) this.#micros = clockMicros;
      else if (end) this.end = end;
      else if (this.outside) this.#take(record);
    }
    this.#readBytes += wholeBytes;
  }

  #take(record: Uint8Array): void {
    const envelope = this.#recording.decode(record);
    if (envelope.isFromOutside) this.#outsideMessages.push(envelope);
  }
}
