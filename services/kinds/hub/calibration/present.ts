/** A calibration in words, and as the files that scenarios read. */
import { Document, visit } from 'yaml';
import { LOADS, type Kinematics } from '../../../../plant/hub/kinematics.ts';
import { armMotions } from '../../../../proto/hub-geometry.ts';
import { toSeconds } from '../../../../proto/time.ts';
import type { MotionTime, RobotTimes } from '../../../../proto/twinyard/v1/hub.ts';
import type { Chart, TableChart } from '../../../report/chart-data.ts';
import { csvOf } from '../../../report/csv.ts';
import { html } from '../../../report/markup.ts';
import { figure, renderPage } from '../../../report/page.ts';
import { formatCount, formatNumber, formatPercent } from '../../../text/format.ts';
import {
  PARAMETERS,
  shareOf,
  valueOf,
  type Calibration,
  type Motion,
  type PartFit,
} from './calibrate.ts';

/** The largest miss of a good fit, as a share of the measured time. */
const GOOD_SHARE = 0.05;
const PARTS = ['platform', 'arm'] as const;

export function verdictsOf(calibration: Calibration): string[] {
  return PARTS.map((part) => {
    const { residuals, rmsSeconds, worstShare } = calibration[part];
    if (residuals.length === 0) return `The ${part} has no measured time, and keeps its values.`;
    const untimed = LOADS.find((load) => residuals.every((each) => each.load !== load));
    const times = `${formatCount(residuals.length, 'time')} within ${formatPercent(worstShare)}`;
    return `The ${part} fits ${times}, by ${formatNumber(rmsSeconds, 2)} s in the root mean square.${untimed ? ` It has no ${untimed} time, and keeps those values.` : ''}`;
  });
}

export function isGood(calibration: Calibration): boolean {
  return PARTS.every((part) => calibration[part].worstShare <= GOOD_SHARE);
}

export function tablesOf(calibration: Calibration): TableChart[] {
  const { kinematics, open, doubtful, kept, platform, arm } = calibration;
  const residuals: TableChart = {
    form: 'table',
    title: 'Residuals',
    caption: 'Fitted less measured. A motion that was timed more than once has its mean.',
    columns: ['Motion', 'Load', 'Times', 'Measured s', 'Fitted s', 'Residual s', 'Share'],
    textColumns: 2,
    rows: [...platform.residuals, ...arm.residuals].map((each) => [
      describeMotion(each.motion),
      each.load,
      String(each.count),
      ...[each.measuredSeconds, each.fittedSeconds, each.residualSeconds].map((value) =>
        value.toFixed(3),
      ),
      formatPercent(shareOf(each)),
    ]),
  };
  const way = kinematics.armAxes === 'together' ? 'together' : 'in turn';
  const parameters: TableChart = {
    form: 'table',
    title: 'Parameters',
    caption: `The arm's axes move ${way}. An open value is one of many that fit as well. A doubtful one is far from its start.`,
    columns: ['Parameter', 'Unit', 'Settled', 'Value'],
    textColumns: 3,
    rows: [...PARAMETERS.platform, ...PARAMETERS.arm].map((name) => [
      name,
      unitOf(name),
      kept.includes(name)
        ? 'not timed'
        : doubtful.includes(name)
          ? 'doubtful'
          : open.includes(name)
            ? 'open'
            : 'yes',
      valueOf(kinematics, name).toFixed(3),
    ]),
  };
  return [residuals, parameters];
}

export function reportOf(name: string, calibration: Calibration): string {
  const good = isGood(calibration);
  const headline = `The kinematics ${good ? 'fit every time within' : 'miss some times by more than'} ${formatPercent(GOOD_SHARE)}.`;
  const charts = [
    ...PARTS.map((part) => residualChart(part, calibration[part])),
    ...tablesOf(calibration),
  ];
  return renderPage(
    { name, headline, isGood: good, facts: verdictsOf(calibration) },
    html`${charts.map(figure)}`,
  );
}

export function kinematicsYaml(kinematics: Kinematics): string {
  const document = new Document({ twinyard: 1, ...kinematics });
  visit(document, { Map: (_, map) => void (map.flow = map.has('speed')) });
  return document.toString();
}

export function cycleTimesCsv({ rack, travel, arm }: RobotTimes): string {
  const seconds = ({ emptyMicros, loadedMicros }: MotionTime): number[] =>
    [emptyMicros, loadedMicros].map(toSeconds);
  return csvOf([
    ['motion', 'positions', 'cross_aisle', 'sideways', 'levels', 'empty_time', 'loaded_time'],
    ...travel.map((time, positions) => ['travel', positions, '', '', '', ...seconds(time)]),
    ...armMotions(rack).map(({ crossAisle, sideways, levels }, index) => [
      'arm',
      '',
      crossAisle ? 'yes' : 'no',
      sideways,
      levels,
      ...seconds(arm[index]!),
    ]),
  ]);
}

function residualChart(part: string, { residuals }: PartFit): Chart {
  const marks = residuals.map(({ measuredSeconds: x, residualSeconds: mean, load: series }) => ({
    x,
    series,
    mean,
    low: Math.min(0, mean),
    high: Math.max(0, mean),
  }));
  const [title, caption] = [
    `The ${part}’s residuals`,
    'Above zero, the model is slower than the robot was.',
  ];
  return {
    form: 'scatter',
    title,
    caption,
    xLabel: 'Measured seconds',
    yLabel: 'Residual seconds',
    marks,
  };
}

function describeMotion(motion: Motion): string {
  if ('positions' in motion) return `travel ${formatCount(motion.positions, 'position')}`;
  const { crossAisle, sideways, levels } = motion;
  return [
    crossAisle ? 'arm across' : 'arm within its row',
    ...(sideways === 0 ? [] : [`${sideways < 0 ? 'left' : 'right'} ${Math.abs(sideways)}`]),
    ...(levels === 0 ? [] : [`${levels < 0 ? 'down' : 'up'} ${Math.abs(levels)}`]),
  ].join(', ');
}

function unitOf(name: string): string {
  if (name.endsWith('Time')) return 's';
  return `${name.startsWith('swing') ? '°' : 'm'}/s${name.endsWith('speed') ? '' : '²'}`;
}
