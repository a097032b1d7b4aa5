import type { GanttBar, GanttChart, GanttLane } from './chart-data.ts';
import { legend, NOTHING, WIDTH, xAxis, xScale, type ChartAxis } from './frame.ts';
import { html, type Markup } from './markup.ts';

export const GANTT_LEFT = 130;
const LANE = 17;
const BAR = 13;
const CHARACTER_WIDTH = 6.2;
/** Narrower bars are not drawn one by one, which bounds the size of the page. */
const MIN_BAR_WIDTH = 3;
const MIN_PAUSE_WIDTH = 1.5;

export function drawGantt(chart: GanttChart): Markup {
  const { x: time, lanes } = chart;
  if (lanes.length === 0 || time.to <= time.from) return NOTHING;
  const x = xAxis(time.from, time.to, time.ticks, GANTT_LEFT);
  const place = (micros: number): number => x.place(Math.max(time.from, Math.min(time.to, micros)));
  const bottom = lanes.length * LANE + 4;

  const drawn = lanes.map((lane, index) => drawLane(lane, place, index * LANE + 2));
  const keys = {
    ...chart.legend,
    pause: lanes.some(({ pauses }) => pauses.length > 0) ? chart.legend.pause : '',
  };
  return html`${legend(keys)}
    <svg class="gantt" viewBox="0 0 ${WIDTH} ${bottom + 48}" role="img" aria-label="${chart.title}">
      ${x.ticks.map(({ value }) => html`<path class="grid" d="M${x.place(value)} 0V${bottom}" />`)}
      ${drawn}${xScale(x, time.label, GANTT_LEFT, bottom)}
    </svg>`;
}

function drawLane(lane: GanttLane, place: ChartAxis['place'], top: number): Markup {
  const bars: Markup[] = [];
  const labels: Markup[] = [];
  const pauses = lane.pauses
    .map(([from, to]) => [place(from), place(to)] as const)
    .filter(([left, right]) => right - left >= MIN_PAUSE_WIDTH);
  // For each tone, the share of each unit of width that its narrow bars cover.
  const cover = { good: new Float64Array(WIDTH), bad: new Float64Array(WIDTH) };

  for (const bar of lane.bars()) {
    const [left, right] = [place(bar.from), place(bar.to)];
    if (right - left >= MIN_BAR_WIDTH && bars.length < WIDTH / MIN_BAR_WIDTH) {
      bars.push(
        html`<path class="${bar.tone} task" d="${box(left, right, top)}"
          ><title>${bar.label}</title></path
        >`,
      );
      labels.push(
        labelOf(bar, left, pauses.find(([, end]) => end > left)?.[0] ?? right, right, top),
      );
      continue;
    }
    for (let unit = Math.floor(left); unit < right; unit++) {
      cover[bar.tone][unit]! += Math.min(right, unit + 1) - Math.max(left, unit);
    }
  }

  const name = shorten(lane.label, (GANTT_LEFT - 10) / CHARACTER_WIDTH);
  return html`<text x="${GANTT_LEFT - 8}" y="${top + BAR - 2}" text-anchor="end"
      ><title>${lane.label}</title>${name}</text
    >
    ${drawCover(cover, top)}${bars}
    <path class="pause" d="${pauses.map(([left, right]) => box(left, right, top))}" />${labels}`;
}

/**
 * Draws the bars that are too narrow to show singly. Each unit of width takes the tone that covers
 * more of it, and its height shows how much of it is covered.
 */
function drawCover({ good, bad }: Record<GanttBar['tone'], Float64Array>, top: number): Markup[] {
  return (['good', 'bad'] as const).map((tone) => {
    const heightAt = (unit: number): number => {
      const isMine = bad[unit]! > good[unit]! === (tone === 'bad');
      return isMine ? Math.ceil(Math.min(1, good[unit]! + bad[unit]!) * BAR - 1e-6) : 0;
    };
    const runs: Markup[] = [];
    for (let first = 0, next = 0; first < WIDTH; first = next) {
      const height = heightAt(first);
      while (next < WIDTH && heightAt(next) === height) next++;
      if (height > 0) runs.push(html`M${first} ${top + BAR}v${-height}H${next}v${height}z`);
    }
    return html`<path class="${tone}" d="${runs}" />`;
  });
}

/** Draws a bar's label, but only if all of it fits before the bar ends or is cut by a pause. */
function labelOf(bar: GanttBar, left: number, pause: number, right: number, top: number): Markup {
  const fits = bar.label.length * CHARACTER_WIDTH + 4 <= Math.min(pause, right) - left;
  return fits
    ? html`<text class="label" x="${left + 2.5}" y="${top + BAR - 3}">${bar.label}</text>`
    : html``;
}

function box(left: number, right: number, top: number): Markup {
  return html`M${left} ${top}H${right}v${BAR}H${left}z`;
}

/**
 * Shortens a label in the middle. Its end is kept, since the machines of one resource differ there.
 */
function shorten(text: string, length: number): string {
  return text.length <= length ? text : `${text.slice(0, length - 6)}…${text.slice(-4)}`;
}
