/** The yard as a grid of squares to paint, with the mouse or with the arrows and Enter. */
import type { JSX } from 'preact';
import { useRef, useState } from 'preact/hooks';
import { BLOCK_METERS, type Block } from '../../../../plant/terminal/blocks.ts';
import {
  beside,
  keyOf,
  MAX_SIDE_BLOCKS,
  NOTHING,
  type Flaw,
  type Square,
  type Yard,
} from '../../../../plant/terminal/sketch.ts';
import { symbolAt } from './sketching.ts';

const ARROWS = ['ArrowUp', 'ArrowRight', 'ArrowDown', 'ArrowLeft'];
const SIDES = ['north', 'east', 'south', 'west'];

interface Props {
  readonly rows: readonly string[];
  readonly yard: Yard;
  readonly blocks: readonly Block[];
  readonly flaws: readonly Flaw[];
  onPaint(this: void, square: Square, isClick: boolean): void;
}

export function SketchGrid({ rows, yard, blocks, flaws, onPaint }: Props): JSX.Element {
  const [focus, setFocus] = useState<Square>({ row: 0, column: 0 });
  const grid = useRef<HTMLDivElement>(null);
  const fitting = (meters: number): number =>
    Math.min(MAX_SIDE_BLOCKS, Math.floor(meters / BLOCK_METERS) || 0);
  const [across, down] = [fitting(yard.width), fitting(yard.depth)];
  const width = Math.max(1, across, ...rows.map((line) => line.length));
  const height = Math.max(1, down, rows.length);
  const flawed = new Set(flaws.flatMap(({ squares }) => squares.map(keyOf)));

  // A quick pointer skips squares, so a stroke fills in those since the last one painted.
  const stroked = useRef<Square>();
  const strokeTo = (to: Square): void => {
    for (let at = stroked.current ?? to; keyOf(at) !== keyOf(to);) {
      const [down, right] = [to.row - at.row, to.column - at.column];
      at = beside(
        at,
        Math.abs(down) > Math.abs(right) ? 1 + Math.sign(down) : 2 - Math.sign(right),
      );
      onPaint(at, false);
    }
    stroked.current = to;
  };
  const move = (event: KeyboardEvent): void => {
    if (!ARROWS.includes(event.key)) return;
    event.preventDefault();
    const { row, column } = beside(focus, ARROWS.indexOf(event.key));
    if (column >= 0 && column < width) {
      (grid.current!.children[row * width + column] as HTMLElement | undefined)?.focus();
    }
  };
  const squares = Array.from({ length: width * height }, (_, index) => {
    const square = { row: Math.floor(index / width), column: index % width };
    const symbol = symbolAt(rows, square);
    const block = blocks.find(({ symbols }) => symbols.includes(symbol));
    const side = block?.docks[0] && SIDES[block.symbols.indexOf(symbol)];
    const content = `${block?.name ?? 'Empty'}${side ? `, doors ${side}` : ''}`;
    const isOutside = square.column >= across || square.row >= down;
    return (
      <button
        key={keyOf(square)}
        class={[
          block && 'built',
          side,
          isOutside && 'outside',
          flawed.has(keyOf(square)) && 'flawed',
        ]
          .filter(Boolean)
          .join(' ')}
        aria-label={`Row ${square.row + 1}, column ${square.column + 1}: ${content}`}
        title={content}
        tabIndex={keyOf(square) === keyOf(focus) ? 0 : -1}
        onFocus={() => setFocus(square)}
        onPointerDown={() => onPaint((stroked.current = square), true)}
        onPointerEnter={({ buttons }) => buttons === 1 && strokeTo(square)}
        onClick={({ detail }) => detail === 0 && onPaint(square, true)}
      >
        {symbol === NOTHING || '^>v<+'.includes(symbol) ? '' : symbol}
      </button>
    );
  });
  return (
    <div
      class="sketch"
      ref={grid}
      role="group"
      aria-label="Sketch"
      style={{ '--columns': width, '--rows': height }}
      onKeyDown={move}
      onPointerLeave={() => (stroked.current = undefined)}
    >
      {squares}
    </div>
  );
}
