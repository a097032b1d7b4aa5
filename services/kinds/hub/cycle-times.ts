/** A user's own table of robot times, in place of the paper's Table 1. */
import type { MeasuredTimes } from '../../../plant/hub/robot-times.ts';
import { HOUR } from '../../../proto/time.ts';
import type { MotionTime } from '../../../proto/twinyard/v1/hub.ts';
import type { BuildContext } from '../../scenario/build-context.ts';
import { readTable } from '../../tables/read-table.ts';
import type { TableSource } from '../../tables/table-source.ts';
import type { Row, Table } from '../../tables/table.ts';
import { InputError } from '../../text/errors.ts';
import { quote } from '../../text/format.ts';

/**
 * Reads the robot's times from a table. In the form `log`, a motion may be timed many times, and a
 * time may be blank, which gives `NaN`.
 */
export async function readCycleTimes(
  source: TableSource,
  context: Pick<BuildContext, 'document' | 'warn'>,
  form: 'table' | 'log' = 'table',
): Promise<MeasuredTimes> {
  const table = await readTable(['plant', 'cycleTimes'], source, context, {
    required: ['motion', 'empty_time', 'loaded_time'],
    optional: ['positions', 'cross_aisle', 'sideways', 'levels'],
    numeric: ['empty_time', 'loaded_time', 'positions', 'sideways', 'levels'],
  });
  const travel: MeasuredTimes['travel'][number][] = [];
  const arm: MeasuredTimes['arm'][number][] = [];
  const rowsByMotion = new Map<string, number>();
  const once = <Motion>(row: Row, motion: Motion): Motion => {
    const earlier = rowsByMotion.get(JSON.stringify(motion));
    if (earlier !== undefined && form === 'table') {
      table.problem(row, 'motion', `row ${earlier} times the same motion.`);
    }
    rowsByMotion.set(JSON.stringify(motion), row);
    return motion;
  };

  for (const row of table.rows) {
    const kind = table.text(row, 'motion');
    if (kind.toLowerCase() === 'travel') {
      const positions = steps(table, row, 'positions');
      if (positions < 0) table.problem(row, 'positions', 'must not be negative.');
      travel.push({ ...once(row, { positions }), ...timeOf(table, row, form) });
    } else if (kind.toLowerCase() === 'arm') {
      const [sideways, levels] = [steps(table, row, 'sideways'), steps(table, row, 'levels')];
      const motion = { crossAisle: crossesAisle(table, row), sideways, levels };
      arm.push({ ...once(row, motion), ...timeOf(table, row, form) });
    } else if (kind !== '') {
      table.problem(row, 'motion', `${quote(kind)} is neither "travel" nor "arm".`);
    }
  }
  table.assertSound();
  if (form === 'table' && (arm.length === 0 || !travel.some(({ positions }) => positions > 0))) {
    throw new InputError(
      `${table.name} needs an "arm" row, and a "travel" row with its positions.`,
    );
  }
  return { travel, arm };
}

function steps(table: Table, row: Row, column: string): number {
  const value = table.isBlank(row, column) ? 0 : table.number(row, column);
  if (Math.abs(value % 1) > 0) table.problem(row, column, 'must be a whole number.');
  return value;
}

function crossesAisle(table: Table, row: Row): boolean {
  const answer = String(table.cell(row, 'cross_aisle'));
  if (/^(yes|y|true|1)$/i.test(answer)) return true;
  if (!/^(no|n|false|0)$/i.test(answer) && !table.isBlank(row, 'cross_aisle')) {
    table.problem(row, 'cross_aisle', `${quote(answer)} is neither yes nor no.`);
  }
  return false;
}

function timeOf(table: Table, row: Row, form: 'table' | 'log'): MotionTime {
  const read = (column: string): number => {
    if (form === 'log' && table.isBlank(row, column)) return NaN;
    const micros = table.duration(row, column);
    if (micros < 0 || micros > HOUR) table.problem(row, column, 'must be from 0 to 3600 seconds.');
    return micros;
  };
  return { emptyMicros: read('empty_time'), loadedMicros: read('loaded_time') };
}
