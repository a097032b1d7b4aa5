/**
 * A variant in the paper's signs: circles for the way in and out, diamonds for switches and squares
 * for machines.
 */
import { max } from 'd3-array';
import { html, type Markup } from '../../../report/markup.ts';
import type { Edge, Graph, GraphNode } from './graph.ts';
import { namesIn } from './term.ts';

const [COLUMN, LANE, MARGIN, MIN_WIDTH] = [60, 52, 38, 900];
const LABELS_TO_A_LINE = 3;

export function drawVariant(
  { nodes, edges }: Graph,
  labels: readonly string[],
  title: string,
): Markup {
  const width = Math.max(MIN_WIDTH, left(max(nodes, ({ at }) => at[0])!) + MARGIN);
  const height = top(max([...nodes, ...edges], ({ at }) => at[1])!) + MARGIN / 2;
  return html`<svg viewBox="0 0 ${width} ${height}" role="img" aria-label="${title}">
    ${edges.map((edge) => drawEdge(edge, labels))}${nodes.map(drawNode)}
  </svg>`;
}

function drawEdge({ from, to, labels, at, isReturn }: Edge, names: readonly string[]): Markup {
  const [x, y] = [left(at[0]), top(at[1])];
  const own = namesIn(labels, names);
  const lines = Array.from({ length: Math.ceil(own.length / LABELS_TO_A_LINE) }, (_, line) =>
    own.slice(line * LABELS_TO_A_LINE, (line + 1) * LABELS_TO_A_LINE).join(' '),
  );
  const tip = isReturn ? -5 : 5;
  return html`<path
      class="line thin ${isReturn ? 'bad dashed' : 'good'}"
      d="M${left(from.at[0])} ${top(from.at[1])}V${y}H${left(to.at[0])}V${top(to.at[1])}"
    /><path
      class="${isReturn ? 'bad' : 'good'}"
      d="M${x + tip} ${y}l${-2 * tip} -4v8z"
    />${lines.map(
      (line, index) =>
        html`<text
          x="${x}"
          y="${y - 7 - 10 * (lines.length - 1 - index)}"
          text-anchor="middle"
          font-size="10"
          >${line}</text
        >`,
    )}`;
}

function drawNode({ role, machine, at }: GraphNode): Markup {
  const [x, y] = [left(at[0]), top(at[1])];
  if (role === 'junction') return html`<path d="M${x - 7} ${y}l7 -7l7 7l-7 7z" fill="#1c2430" />`;
  const name = machine?.name ?? role;
  const half = machine ? Math.max(16, 3.6 * name.length + 4) : 13;
  return html`<rect
      x="${x - half}"
      y="${y - 13}"
      width="${2 * half}"
      height="26"
      rx="${machine ? 2 : 13}"
      fill="#ffffff"
      stroke="#1c2430"
    /><text x="${x}" y="${y + 4}" text-anchor="middle">${name}</text>`;
}

function left(column: number): number {
  return MARGIN + COLUMN * column;
}

function top(lane: number): number {
  return MARGIN + LANE * lane;
}
