import type { JSX } from 'preact';
import { useRef } from 'preact/hooks';
import type { Diagram } from '../api.ts';

const LINE = 11;

/**
 * Draws a statechart with its active states marked. `state` is as the actor gives it, such as
 * `arm.moving, gripper.closed`.
 */
export function Statechart({ diagram, state }: { diagram: Diagram; state: string }): JSX.Element {
  const dialog = useRef<HTMLDialogElement>(null);
  const drawing = <Drawing diagram={diagram} state={state} />;
  return (
    <>
      <button
        class="statechart"
        title="Enlarge"
        aria-label={`Statechart, in ${state}. Enlarge`}
        onClick={() => dialog.current!.showModal()}
      >
        {drawing}
      </button>
      <dialog ref={dialog} onClick={() => dialog.current!.close()}>
        <button class="plain">Close</button>
        <Drawing diagram={diagram} state={state} isLarge />
      </dialog>
    </>
  );
}

function Drawing({
  diagram,
  state,
  isLarge,
}: {
  diagram: Diagram;
  state: string;
  isLarge?: boolean;
}): JSX.Element {
  const active = state.split(', ');
  const isActive = (name: string): boolean =>
    active.some((path) => path === name || path.startsWith(`${name}.`));
  const marker = isLarge ? 'large-tip' : 'tip';
  const boxes = (isOuter: boolean): JSX.Element[] =>
    diagram.states
      .filter(({ isCompound }) => isCompound === isOuter)
      .map(({ name, label, hint, x, y, width, height, isInitial }, index) => (
        <g
          key={index}
          class={`state ${isOuter ? 'outer' : name === '' ? 'any' : 'leaf'} ${isActive(name) ? 'active' : ''}`}
        >
          <title>{[name, hint].filter(Boolean).join('\n')}</title>
          <rect
            x={x - width / 2}
            y={y - height / 2}
            width={width}
            height={height}
            rx={isOuter ? 6 : 12}
          />
          {isInitial && <circle cx={x - width / 2} cy={y} r={3.5} />}
          <text x={isOuter ? x - width / 2 + 2 : x} y={isOuter ? y - height / 2 - 3 : y + 4}>
            {label}
          </text>
        </g>
      ));
  return (
    <svg
      class="diagram"
      viewBox={`0 0 ${diagram.width} ${diagram.height}`}
      style={{ maxWidth: diagram.width * (isLarge ? 1.8 : 1.1) }}
    >
      <marker
        id={marker}
        viewBox="0 0 8 8"
        refX="8"
        refY="4"
        markerWidth="7"
        markerHeight="7"
        orient="auto"
      >
        <path d="M0 0l8 4-8 4z" />
      </marker>
      {boxes(true)}
      {diagram.arrows.map(({ points }, index) => (
        <path key={index} class="arrow" d={curveThrough(points)} marker-end={`url(#${marker})`} />
      ))}
      {diagram.arrows.flatMap(({ lines, x, y }) =>
        lines.map((line, index) => (
          <text
            key={`${x} ${y} ${index}`}
            class="trigger"
            x={x}
            y={y + (index - lines.length / 2 + 0.75) * LINE}
          >
            {line}
          </text>
        )),
      )}
      {boxes(false)}
    </svg>
  );
}

/** Returns an SVG path from the first point to the last, with the corners between rounded off. */
function curveThrough([first, ...rest]: Diagram['arrows'][number]['points']): string {
  const bends = rest.map(({ x, y }, index) => {
    const next = rest[index + 1];
    return next ? `Q${x} ${y} ${(x + next.x) / 2} ${(y + next.y) / 2}` : `L${x} ${y}`;
  });
  return `M${first!.x} ${first!.y}${bends.join('')}`;
}
