/** KPIs over the time of a run, and of its fork. */
import { setImmediate as yieldToEvents } from 'node:timers/promises';
import { max, range } from 'd3-array';
import { kpisOf } from '../runtime/kpis.ts';
import type { Plot } from './api.ts';
import { axisOf, plotOf } from './plots.ts';
import type { Tape } from './tape.ts';

const SAMPLES = 48;

type Samples = { readonly micros: number; readonly kpis: Record<string, number> }[];

/** Each tape's cached samples. `key` holds the horizon and the step that they were taken for. */
const sampled = new WeakMap<Tape, { key: string; samples: Promise<Samples> }>();

/**
 * Plots KPIs over time. Each point is the value that the KPI would have if the run stopped then.
 */
export async function kpiPlots(
  sides: readonly { label: string; tape: Tape }[],
  kpis: readonly string[],
): Promise<Plot[]> {
  const { tape: main } = sides[0]!;
  const toMicros = Math.max(...sides.map(({ tape }) => tape.horizonMicros));
  // The run and its fork are sampled at the same times, so their lines coincide up to the fork.
  const stepMicros = Math.ceil(
    Math.max(
      (main.horizonMicros - main.startMicros) / SAMPLES,
      (toMicros - main.startMicros) / SAMPLES / 2,
      1,
    ),
  );
  const all = await Promise.all(sides.map(({ tape }) => samplesOf(tape, stepMicros)));
  const x = axisOf(main, main.startMicros, toMicros);
  return kpis.map((kpi) => {
    const [yLabel, unit] = unitOf(kpi, max(all.flat(), (each) => Math.abs(each.kpis[kpi]!)) ?? 0);
    const series = sides.map(({ label }, index) => ({
      label,
      points: all[index]!.map(({ micros, kpis }) => ({ x: micros, y: kpis[kpi]! / unit })).filter(
        ({ y }) => Number.isFinite(y),
      ),
    }));
    return plotOf({
      form: 'lines',
      title: kpi,
      caption: 'Its value so far, at each time.',
      yLabel,
      x,
      series,
    });
  });
}

function samplesOf(tape: Tape, stepMicros: number): Promise<Samples> {
  const key = `${tape.horizonMicros} ${stepMicros}`;
  if (sampled.get(tape)?.key !== key) sampled.set(tape, { key, samples: sample(tape, stepMicros) });
  return sampled.get(tape)!.samples;
}

async function sample(tape: Tape, stepMicros: number): Promise<Samples> {
  const { startMicros, horizonMicros, scenario } = tape;
  const samples: Samples = [];
  const playhead = tape.playBefore(startMicros);
  for (const micros of [...range(startMicros, horizonMicros, stepMicros), horizonMicros]) {
    samples.push({
      micros,
      kpis: kpisOf(scenario.twin, playhead.runTo(micros).plantState, micros),
    });
    await yieldToEvents();
  }
  return samples;
}

/**
 * Returns the name and size of the unit for a KPI's axis. A KPI's name ends in its unit, or in what
 * it counts. Large values get a larger unit, such as hours for seconds.
 */
function unitOf(kpi: string, largest: number): readonly [name: string, size: number] {
  const name = /[A-Z][a-z]*$/.exec(kpi)?.[0] ?? kpi;
  const larger: (readonly [string, number])[] =
    name === 'Seconds'
      ? [
          ['Days', 86_400],
          ['Hours', 3600],
          ['Minutes', 60],
        ]
      : [
          [`${name} (millions)`, 1e6],
          [`${name} (thousands)`, 1000],
        ];
  return larger.find(([, size]) => largest >= (name === 'Seconds' ? 3 : 10) * size) ?? [name, 1];
}
