/** A planner's steps to a terminal: the yard, the shape, the docks and the volumes. */
import type { ComponentChildren, JSX } from 'preact';
import { useState } from 'preact/hooks';
import { BLOCK_METERS, type Block } from '../../../../plant/terminal/blocks.ts';
import { SHAPES, sketchOf, type Shape } from '../../../../plant/terminal/shapes.ts';
import { blocksIn, flawsOf, MAX_DOCKS } from '../../../../plant/terminal/sketch.ts';
import { formatCount, formatNumber } from '../../../text/format.ts';
import { tell } from '../../../web/page/ask.ts';
import type { DesignViewProps } from '../../../web/page/design-views.ts';
import { Choice, OutcomeNote, type Outcome } from '../../../web/page/parts.tsx';
import type { TerminalDesign, Redesign } from '../design.ts';
import { SketchGrid } from './sketch-grid.tsx';
import { painted } from './sketching.ts';

/** The size of the yard, in blocks, for a scenario that gives none. */
const USUAL_YARD = { width: 16, depth: 10 };

function draftOf({ rows, yard, numbers }: TerminalDesign): Redesign {
  return {
    rows,
    yard:
      yard ??
      yardAround(rows, {
        width: USUAL_YARD.width * BLOCK_METERS,
        depth: USUAL_YARD.depth * BLOCK_METERS,
      }),
    numbers: Object.fromEntries(numbers.map(({ key, value }) => [key, value ?? null])),
  };
}

export function TerminalDesignView(props: DesignViewProps<TerminalDesign, Redesign>): JSX.Element {
  const { design, draft = draftOf(design), onChange } = props;
  const { blocks } = design;
  const { rows, yard, numbers } = draft;
  const isPlain = ({ docks, station }: Block): boolean => docks.length === 0 && !station;
  const [tool, setTool] = useState(blocks.findLast(isPlain));
  const [outcome, setOutcome] = useState<Outcome>({});
  const flaws = flawsOf(rows, blocks, yard);
  const placed = blocksIn(rows, blocks);
  const docks = placed.reduce((sum, { block }) => sum + block.docks.length, 0);

  const change = (changes: (draft: Redesign) => Partial<Redesign>): void => {
    setOutcome({});
    onChange((earlier = draft) => ({ ...earlier, ...changes(earlier) }));
  };
  const submit = (name: 'design' | 'save-design'): void => {
    setOutcome({ isBusy: true });
    tell<string | undefined>(name, draft).then(
      (saved) => (saved === undefined ? location.reload() : setOutcome({ saved })),
      (error: Error) => setOutcome({ error: error.message }),
    );
  };
  const reshape = (shape: Shape): void => {
    const dockBlocks = Math.min(MAX_DOCKS / 3, docks >= 6 ? Math.ceil(docks / 3) : 12);
    const next = sketchOf(shape, dockBlocks);
    change(() => ({ rows: next, yard: yardAround(next, yard) }));
  };
  const toolFor = (block: Block | undefined): JSX.Element => (
    <button
      key={block?.symbols}
      class="plain"
      aria-pressed={tool === block}
      onClick={() => setTool(block)}
    >
      {block?.name ?? 'Erase'}
    </button>
  );

  return (
    <div class="stage">
      <div class="floor">
        <div class="drawing-board">
          <SketchGrid
            rows={rows}
            yard={yard}
            blocks={blocks}
            flaws={flaws}
            onPaint={(square, isClick) =>
              change((now) => ({ rows: painted(now.rows, square, tool, isClick) }))
            }
          />
        </div>
        <div class="floor-legend verdict" role="status">
          <div>
            {formatCount(docks, 'dock')} on {formatNumber(placed.length * BLOCK_METERS ** 2)} m². A
            square is {BLOCK_METERS} m, and a blue edge has doors.
          </div>
          {flaws.map(({ cause }) => (
            <div key={cause} class="flaw">
              {cause.replace(/^./, (letter) => letter.toUpperCase())}.
            </div>
          ))}
        </div>
      </div>
      <aside>
        <div class="panel design">
          <Step title="1. Set the yard">
            {(['width', 'depth'] as const).map((key) => (
              <NumberField
                key={key}
                label={key === 'width' ? 'Width in m' : 'Depth in m'}
                value={yard[key] || null}
                onChange={(value) => change(() => ({ yard: { ...yard, [key]: value ?? 0 } }))}
              />
            ))}
          </Step>
          <Step title="2. Paint the shape" hint="Drag over the yard, or begin with a named shape.">
            {blocks.filter(isPlain).map(toolFor)}
            {toolFor(undefined)}
            <button class="plain" onClick={() => change(() => ({ rows: [] }))}>
              Clear
            </button>
            <Choice
              label="Shape"
              value=""
              options={[['', '…'], ...SHAPES]}
              onChoose={(shape) => shape && reshape(shape as Shape)}
            />
          </Step>
          <Step
            title="3. Place the docks"
            hint="Drag along the walls. A second click turns the doors."
          >
            {blocks.filter((block) => !isPlain(block)).map(toolFor)}
          </Step>
          <Step title="4. Set the volumes" hint="A blank follows from the number of docks.">
            {design.numbers.map(({ key, label }) => (
              <NumberField
                key={key}
                label={label}
                value={numbers[key] ?? null}
                onChange={(value) => change(() => ({ numbers: { ...numbers, [key]: value } }))}
              />
            ))}
          </Step>
          <div class="toolbar">
            <button
              class="primary"
              disabled={flaws.length > 0 || outcome.isBusy}
              onClick={() => submit('design')}
            >
              Run
            </button>
            <button
              class="plain"
              disabled={flaws.length > 0 || outcome.isBusy}
              onClick={() => submit('save-design')}
            >
              Save as a scenario
            </button>
          </div>
          <OutcomeNote outcome={outcome} />
        </div>
      </aside>
    </div>
  );
}

function Step(props: { title: string; hint?: string; children: ComponentChildren }): JSX.Element {
  return (
    <>
      <h2>{props.title}</h2>
      {props.hint && <p class="note">{props.hint}</p>}
      <div class="toolbar">{props.children}</div>
    </>
  );
}

function NumberField(props: {
  label: string;
  value: number | null;
  onChange: (value: number | null) => void;
}): JSX.Element {
  return (
    <label class="choice number">
      <span>{props.label}</span>
      <input
        type="number"
        min="0"
        step="any"
        value={props.value ?? ''}
        onInput={({ currentTarget: { value } }) =>
          props.onChange(value === '' ? null : Number(value))
        }
      />
    </label>
  );
}

/** Returns the yard, enlarged if need be to hold the sketch. */
function yardAround(rows: readonly string[], { width, depth }: Redesign['yard']): Redesign['yard'] {
  const columns = Math.max(...rows.map((line) => line.length));
  return {
    width: Math.max(width, Math.ceil(columns * BLOCK_METERS)),
    depth: Math.max(depth, Math.ceil(rows.length * BLOCK_METERS)),
  };
}
