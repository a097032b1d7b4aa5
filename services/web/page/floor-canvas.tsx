import type { JSX } from 'preact';
import { useEffect, useLayoutEffect, useRef, useState } from 'preact/hooks';
import type { Figure, Floor, Point } from '../../../plant/kernel/floor.ts';
import { toSeconds } from '../../../proto/time.ts';
import { formatDuration } from '../../text/format.ts';
import { keyFor, STATE_NAMES, type Colouring } from './colours.ts';
import { paint } from './paint.ts';
import {
  cameraOn,
  place,
  placedAt,
  toFloor,
  zoomed,
  type Camera,
  type Placed,
  type Size,
} from './placed.ts';

const CLICK_PIXELS = 4;

interface Props {
  readonly floor: Floor;
  readonly label: string;
  readonly camera: Camera;
  readonly colouring: Colouring;
  readonly mostTrips: number;
  readonly isPlaying: boolean;
  now(this: void): number;
  isSelected(this: void, figure: Figure): boolean;
  onCamera(this: void, camera: Camera): void;
  onSize(this: void, size: Size): void;
  onPick(this: void, picked: Placed | undefined): void;
}

export function FloorCanvas(props: Props): JSX.Element {
  const { floor, camera, colouring, isPlaying, now, isSelected, onCamera } = props;
  const canvas = useRef<HTMLCanvasElement>(null);
  const drag = useRef<{ from: Point; camera: Camera; hasMoved: boolean }>();
  const [size, setSize] = useState<Size>({ width: 0, height: 0 });
  const [pointer, setPointer] = useState<Point>();

  useEffect(() => {
    const observer = new ResizeObserver(([entry]) => {
      const { width, height } = entry!.contentRect;
      setSize({ width, height });
      props.onSize({ width, height });
    });
    observer.observe(canvas.current!);
    return () => observer.disconnect();
  }, []);

  useLayoutEffect(() => {
    const context = canvas.current!.getContext('2d')!;
    let handle = 0;
    const draw = (): void => {
      const keyOf = keyFor(floor, colouring.by, now());
      context.setTransform(devicePixelRatio, 0, 0, devicePixelRatio, 0, 0);
      paint(context, {
        placed: place(floor, now()),
        camera,
        size,
        lanes: floor.lanes ?? [],
        mostTrips: colouring.showsTraffic ? props.mostTrips : 0,
        singled: colouring.singled,
        keyOf,
        isSelected,
      });
      if (isPlaying) handle = requestAnimationFrame(draw);
    };
    if (isPlaying) handle = requestAnimationFrame(draw);
    else draw();
    return () => cancelAnimationFrame(handle);
  });

  const pixelOf = ({ offsetX: x, offsetY: y }: MouseEvent): Point => ({ x, y });
  const under = (pixel: Point, test?: (figure: Figure) => boolean): Placed | undefined =>
    placedAt(place(floor, now()), toFloor(camera, size, pixel), test);
  const hovered = pointer && under(pointer)?.figure;

  return (
    <div class="canvas">
      <canvas
        ref={canvas}
        role="img"
        aria-label={props.label}
        width={Math.round(size.width * devicePixelRatio)}
        height={Math.round(size.height * devicePixelRatio)}
        onWheel={(event) => {
          event.preventDefault();
          onCamera(
            zoomed(camera, 2 ** (-event.deltaY / 300), toFloor(camera, size, pixelOf(event))),
          );
        }}
        onPointerDown={(event) => {
          event.currentTarget.setPointerCapture(event.pointerId);
          drag.current = { from: pixelOf(event), camera, hasMoved: false };
        }}
        onPointerMove={(event) => {
          const [{ x, y }, held] = [pixelOf(event), drag.current];
          setPointer(held ? undefined : { x, y });
          if (!held) return;
          const [right, down, { scale }] = [x - held.from.x, y - held.from.y, held.camera];
          held.hasMoved ||= Math.hypot(right, down) > CLICK_PIXELS;
          if (held.hasMoved) {
            onCamera({ x: held.camera.x - right / scale, y: held.camera.y - down / scale, scale });
          }
        }}
        onPointerUp={(event) => {
          if (drag.current?.hasMoved === false) props.onPick(under(pixelOf(event)));
          drag.current = undefined;
        }}
        onPointerLeave={() => setPointer(undefined)}
        onDblClick={(event) => {
          const area = under(pixelOf(event), ({ form }) => form === 'area');
          onCamera(
            area
              ? cameraOn([area], size)
              : zoomed(camera, 2, toFloor(camera, size, pixelOf(event))),
          );
        }}
      />
      {floor.figures.length === 0 && <p class="nothing">The plant has nothing to show.</p>}
      {hovered && (
        <div
          class="tip"
          role="tooltip"
          style={{
            top: pointer.y + 14,
            ...(pointer.x < size.width / 2
              ? { left: pointer.x + 12 }
              : { right: size.width - pointer.x }),
          }}
        >
          <strong>{titleOf(hovered)}</strong>
          {factsOf(hovered, floor, now()).map((fact) => (
            <div key={fact}>{fact}</div>
          ))}
        </div>
      )}
    </div>
  );
}

export function titleOf({ kind, id, label = '' }: Figure): string {
  return `${kind} ${id ?? label}`;
}

export function factsOf(
  { form, state, group, dueMicros, holds }: Figure,
  floor: Floor,
  micros: number,
): string[] {
  const left = formatDuration(toSeconds(Math.abs((dueMicros ?? 0) - micros)));
  return [
    state && (form === 'place' ? 'Something is on its way here' : STATE_NAMES[state]),
    group && `${floor.groupName ?? 'Group'}: ${group}`,
    dueMicros !== undefined && (dueMicros < micros ? `Was due ${left} ago` : `Due in ${left}`),
    form === 'carrier' && holds && `Holds ${holds.length}`,
  ].filter((fact) => typeof fact === 'string');
}
