/** The floor of the run, and beside it that of its fork. Both have one camera. */
import type { JSX } from 'preact';
import { useEffect, useMemo, useRef, useState } from 'preact/hooks';
import type { Frame, Side, Status } from '../api.ts';
import type { Colouring } from './colours.ts';
import { FloorCanvas } from './floor-canvas.tsx';
import { Legend } from './legend.tsx';
import {
  cameraOn,
  place,
  placedAt,
  zoomed,
  type Camera,
  type Placed,
  type Size,
} from './placed.ts';
import type { Playback } from './playback.ts';
import { isSelected, type Selection } from './selection.ts';

const ZOOM_STEP = 1.5;
const PAN_PIXELS = 80;
/** The limits of zooming, as multiples of the scale that fits the whole floor. */
const [MIN_ZOOM, MAX_ZOOM] = [0.5, 400];

interface Props {
  readonly frame: Frame;
  readonly isStale: boolean;
  readonly sides: readonly Status[];
  readonly playback: Playback;
  readonly selection: Selection;
  onSelect(this: void, selection: Selection): void;
}

export function FloorView({
  frame,
  isStale,
  sides,
  playback,
  selection,
  onSelect,
}: Props): JSX.Element {
  const { floors, atMicros } = frame;
  const [size, setSize] = useState<Size>({ width: 1, height: 1 });
  const [chosen, setChosen] = useState<Camera>();
  const [colouring, setColouring] = useState<Colouring>({
    // A floor on which nothing is ever due has no `soonMicros`, and is coloured by group.
    by: floors[0]!.groupName && floors[0]!.soonMicros === undefined ? 'group' : 'urgency',
    singled: undefined,
    showsTraffic: true,
  });
  const placed = useMemo(() => floors.map((floor) => place(floor, atMicros)), [frame]);
  const mostTrips = floors
    .flatMap(({ lanes = [] }) => lanes)
    .reduce((most, { trips }) => Math.max(most, trips), 0);
  // The camera is fitted to the figures that stand still, or the view would twitch.
  const still = placed[0]!.filter(
    ({ figure }) => figure.form === 'area' || figure.form === 'place',
  );
  const whole = cameraOn(
    still.some(({ figure }) => figure.form === 'area') ? still : placed[0]!,
    size,
  );
  const camera = chosen ?? whole;
  const setCamera = (next: Camera): void => {
    if (next.scale >= MIN_ZOOM * whole.scale && next.scale <= MAX_ZOOM * whole.scale) {
      setChosen(next);
    }
  };

  // All that was in view stays in view, as when a fork takes half of the width.
  const lastWidth = useRef(0);
  const resize = (next: Size): void => {
    const factor = next.width / lastWidth.current;
    lastWidth.current = next.width;
    setSize(next);
    setChosen(
      (earlier) => earlier && (factor > 0 && factor < Infinity ? zoomed(earlier, factor) : earlier),
    );
  };

  const revealed = useRef(selection.reveal);
  useEffect(() => {
    if (revealed.current === selection.reveal || (isStale && !playback.isPlaying)) return;
    revealed.current = selection.reveal;
    const own = placed[selection.side] ?? [];
    const found = own.find(({ figure }) => isSelected(selection, figure));
    setChosen(found && closeUp(found, own, size, whole));
  });

  useEffect(() => {
    const listener = ({ key, target, ctrlKey, metaKey }: KeyboardEvent): void => {
      if (
        (target as HTMLElement).matches('select, input:not([type=range])') ||
        ctrlKey ||
        metaKey
      ) {
        return;
      }
      const [right, down] = { w: [0, -1], a: [-1, 0], s: [0, 1], d: [1, 0] }[key] ?? [];
      const { x, y, scale } = camera;
      if (right !== undefined) {
        setChosen({
          x: x + (right * PAN_PIXELS) / scale,
          y: y + (down! * PAN_PIXELS) / scale,
          scale,
        });
      }
      if (key === '+' || key === '=') setCamera(zoomed(camera, ZOOM_STEP));
      if (key === '-') setCamera(zoomed(camera, 1 / ZOOM_STEP));
      if (key === '0') setChosen(undefined);
    };
    addEventListener('keydown', listener);
    return () => removeEventListener('keydown', listener);
  });

  return (
    <div class="floor" data-at={atMicros}>
      <div class="sides">
        {floors.map((floor, side) => (
          <div key={side} class="side">
            {floors.length > 1 && (
              <h2 class={side === 0 ? 'good' : 'bad'} title={sides[side]?.label}>
                {sides[side]?.label}
              </h2>
            )}
            <FloorCanvas
              floor={floor}
              label={side === 0 ? 'The floor' : 'The floor of the fork'}
              camera={camera}
              colouring={colouring}
              mostTrips={mostTrips}
              isPlaying={playback.isPlaying}
              now={playback.isPlaying ? playback.now : () => atMicros}
              isSelected={(figure) => isSelected(selection, figure)}
              onCamera={setCamera}
              onSize={resize}
              onPick={(picked) =>
                onSelect({
                  side: side as Side,
                  id: picked?.figure.id,
                  actor: picked?.actor,
                  reveal: selection.reveal,
                })
              }
            />
          </div>
        ))}
        <div class="zoom">
          <button
            class="plain"
            aria-label="Zoom in"
            title="Zoom in (+)"
            onClick={() => setCamera(zoomed(camera, ZOOM_STEP))}
          >
            +
          </button>
          <button
            class="plain"
            aria-label="Zoom out"
            title="Zoom out (−)"
            onClick={() => setCamera(zoomed(camera, 1 / ZOOM_STEP))}
          >
            −
          </button>
          <button class="plain" title="The whole floor (0)" onClick={() => setChosen(undefined)}>
            Fit
          </button>
        </div>
      </div>
      <Legend
        floor={floors[0]!}
        placed={placed.flat()}
        atMicros={atMicros}
        colouring={colouring}
        onChange={(changes) => setColouring({ ...colouring, ...changes })}
        mostTrips={mostTrips}
      />
    </div>
  );
}

/**
 * Returns a camera on a figure: on its area if that is small, and else on its surroundings. Returns
 * `undefined` if the view of the whole floor does as well.
 */
function closeUp(
  found: Placed,
  all: readonly Placed[],
  size: Size,
  whole: Camera,
): Camera | undefined {
  const area = placedAt(all, found, ({ form }) => form === 'area');
  const onArea = area && cameraOn([area], size);
  if (onArea && onArea.scale > 2 * whole.scale) return onArea;
  const scale = Math.min(4 * whole.scale, cameraOn([found], size).scale / 6);
  return scale > whole.scale ? { x: found.x, y: found.y, scale } : undefined;
}
