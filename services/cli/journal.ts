import { fits, type MessageFilter } from '../run/recording/filter.ts';
import { readJournal } from '../run/recording/read-journal.ts';
import { PLANT, type Envelope } from '../runtime/envelope.ts';
import { describeEnvelope, entryData, isTelling } from '../runtime/transcript.ts';
import { print, printJson, warn } from '../text/console.ts';
import { InputError } from '../text/errors.ts';
import { quote } from '../text/format.ts';
import { parseDuration } from '../text/parse-duration.ts';
import { suggest } from '../text/suggest.ts';
import { CATALOG } from './catalog.ts';

export interface JournalFlags extends MessageFilter {
  readonly from?: string;
  readonly until?: string;
  readonly all?: boolean;
  readonly json?: boolean;
}

const LINES_PER_WRITE = 1000;

export async function journalCommand(location: string, flags: JournalFlags): Promise<void> {
  const [fromMicros, untilMicros] = [
    timeOf('from', flags.from) ?? 0,
    timeOf('until', flags.until) ?? Infinity,
  ];
  if (fromMicros > untilMicros) throw new InputError('--from must not be after --until.');
  const recording = await readJournal(CATALOG, location);
  warn(recording.warnings);
  const actors = [PLANT, ...recording.header.actors.map(({ name }) => name)];
  if (flags.actor !== undefined && !actors.includes(flags.actor)) {
    throw new InputError(
      `--actor: there is no actor ${quote(flags.actor)}. ${suggest(flags.actor, actors)}`,
    );
  }

  const lines: string[] = [];
  const entries: object[] = [];
  let [instant, firstRecord, shown] = [[] as Envelope[], 1, 0];
  const showInstant = (): void => {
    instant.forEach((envelope, index) => {
      if (envelope.timeMicros < fromMicros || !fits(envelope, flags)) return;
      if (flags.json) entries.push({ record: firstRecord + index, ...entryData(envelope) });
      else if (flags.all || isTelling(instant, index)) {
        lines.push(`${String(firstRecord + index).padStart(7)}  ${describeEnvelope(envelope)}`);
      }
      shown++;
    });
    [instant, firstRecord] = [[], firstRecord + instant.length];
    if (lines.length >= LINES_PER_WRITE) print(process.stdout, lines.splice(0));
  };
  for (const record of recording.records) {
    const envelope = recording.decode(record);
    if (envelope.timeMicros > untilMicros) break;
    if (envelope.timeMicros !== instant[0]?.timeMicros) showInstant();
    instant.push(envelope);
  }
  showInstant();

  if (flags.json) {
    printJson({ kind: recording.header.kind, digest: recording.end?.digest, entries });
  } else if (lines.length > 0) print(process.stdout, lines);
  if (shown === 0) warn(['No record fits. Names must be whole, and in the same case.']);
}

function timeOf(flag: string, text: string | undefined): number | undefined {
  const micros = parseDuration(text);
  if (text === undefined || micros !== undefined) return micros;
  throw new InputError(`--${flag} must be a time such as 90min or 01:30:00, not ${quote(text)}.`);
}
