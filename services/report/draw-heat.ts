import { extent, max } from 'd3-array';
import { formatNumber } from '../text/format.ts';
import type { HeatMap } from './chart-data.ts';
import { NOTHING, WIDTH } from './frame.ts';
import { HEAT, heatBounds, heatLevel, NO_HEAT } from './heat.ts';
import { html, type Markup } from './markup.ts';

const [MARGIN, MAX_HEIGHT, LEGEND] = [10, 560, 34];

/** Draws a floor's traffic as a heat map, with its walls and machines as the outline. */
export function drawHeat({ title, floor: { figures, lanes = [] } }: HeatMap): Markup {
  const outline = figures.filter(({ form }) => form === 'wall' || form === 'machine');
  if (outline.length === 0) return NOTHING;
  const [west, east] = extent(outline, ({ x }) => x) as [number, number];
  const [north, south] = extent(outline, ({ y }) => y) as [number, number];
  const scale = Math.min((WIDTH - 2 * MARGIN) / (east - west), MAX_HEIGHT / (south - north));
  const left = (x: number): number => WIDTH / 2 + scale * (x - (west + east) / 2);
  const top = (y: number): number => MARGIN + scale * (y - north);
  const most = max(lanes, ({ trips }) => trips) ?? 0;

  const traffic = lanes
    .toSorted((a, b) => a.trips - b.trips)
    .map(({ from, to, trips }) => {
      const level = heatLevel(trips, most);
      return html`<path
        d="M${left(from.x)} ${top(from.y)}L${left(to.x)} ${top(to.y)}"
        stroke="${HEAT[level - 1] ?? NO_HEAT}"
        stroke-width="${level === 0 ? 1 : Math.min(12, 2.2 * scale)}"
        stroke-linecap="round"
        ><title>${formatNumber(trips)} trips</title></path
      >`;
    });
  const boxes = outline.map(
    ({ form, id = '', kind, x, y, width, height }) =>
      html`<rect
        x="${left(x - width / 2)}"
        y="${top(y - height / 2)}"
        width="${Math.max(1, scale * width)}"
        height="${Math.max(1, scale * height)}"
        fill="${form === 'wall' ? '#1c2430' : '#ffffff'}"
        stroke="#1c2430"
        stroke-width="0.5"
        ><title>${kind} ${id}</title></rect
      >`,
  );
  const bottom = top(south) + MARGIN + LEGEND;
  const keys = heatBounds(most).map(
    (bound, index) =>
      html`<rect
          x="${150 + 130 * index}"
          y="${bottom - 16}"
          width="14"
          height="10"
          fill="${HEAT[index]!}"
        /><text x="${170 + 130 * index}" y="${bottom - 7}">to ${formatNumber(bound)} trips</text>`,
  );
  return html`<svg viewBox="0 0 ${WIDTH} ${bottom}" role="img" aria-label="${title}">
    ${traffic}${boxes}${most > 0 ? keys : ''}
  </svg>`;
}
