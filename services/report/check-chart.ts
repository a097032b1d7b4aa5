/** Checks the shape of a chart that a twin has returned, which no compiler need have seen. */
import { InputError } from '../text/errors.ts';
import { quote } from '../text/format.ts';
import { suggest } from '../text/suggest.ts';
import type { Chart } from './chart-data.ts';
import { TONES } from './frame.ts';

/** The fields that each form of chart must have, beside its title and caption. */
const FIELDS: {
  readonly [Form in Chart['form']]: readonly (keyof Extract<Chart, { form: Form }>)[];
} = {
  bars: ['xLabel', 'yLabel', 'bars'],
  histogram: ['xLabel', 'yLabel', 'values'],
  lines: ['x', 'yLabel', 'series'],
  level: ['x', 'yLabel', 'changes'],
  gantt: ['x', 'lanes', 'legend'],
  table: ['columns', 'textColumns', 'rows'],
  intervals: ['xLabel', 'rows'],
  scatter: ['xLabel', 'yLabel', 'marks'],
  heat: ['floor'],
};

export function checkChart(given: unknown): Chart {
  const chart = (given ?? {}) as Record<string, unknown>;
  const form = String(chart.form);
  const name = typeof chart.title === 'string' ? `The chart ${quote(chart.title)}` : 'A chart';
  if (!Object.hasOwn(FIELDS, form)) {
    throw new InputError(`${name} has no known \`form\`. ${suggest(form, Object.keys(FIELDS))}`);
  }
  const needed = ['title', ...FIELDS[form as Chart['form']]];
  const missing = needed.filter((field) => chart[field] === undefined);
  if (missing.length > 0) throw new InputError(`${name} needs ${missing.join(', ')}.`);
  const flaw = flawOf(given as Chart);
  if (flaw) throw new InputError(`${name} ${flaw}.`);
  return given as Chart;
}

/** Says what could not be drawn truthfully, if anything. */
function flawOf(chart: Chart): string | false {
  switch (chart.form) {
    case 'bars':
      return (
        !chart.bars.every(({ value }) => Number.isFinite(value) && value >= 0) &&
        'needs a number of zero or more as the `value` of each bar'
      );
    case 'histogram':
      return !chart.values.every(Number.isFinite) && 'has a value that is no finite number';
    case 'lines':
      return chart.series.length > TONES.length && `has more than ${TONES.length} series`;
    default:
      return false;
  }
}
