/** Draws a floor on a canvas. Text appears as there is room for it. */
import type { Figure, Lane } from '../../../plant/kernel/floor.ts';
import { HEAT, heatLevel, NO_HEAT } from '../../report/heat.ts';
import { INK, inkOn, STATE_FILLS, type LegendEntry } from './colours.ts';
import type { Camera, Placed, Size } from './placed.ts';

const [SOFT, FAINT] = ['#566070', '#b9c1cc'];
const [MIN_FONT, MAX_FONT] = [7, 13];
/** A character's typical width, in ems. Measuring each text would take longer than all drawing. */
const CHARACTER = 0.6;

export interface Picture {
  readonly placed: readonly Placed[];
  readonly camera: Camera;
  readonly size: Size;
  readonly lanes: readonly Lane[];
  /** The number of trips that gets the darkest colour. With 0, no traffic is shown. */
  readonly mostTrips: number;
  readonly singled: string | undefined;
  keyOf(item: Figure): LegendEntry;
  isSelected(figure: Figure): boolean;
}

/** A rectangle on the canvas, in pixels. */
interface Box extends Size {
  readonly left: number;
  readonly top: number;
}

type Context = CanvasRenderingContext2D;

export function paint(context: Context, picture: Picture): void {
  const { placed, camera, size } = picture;
  const selected: Box[] = [];
  const captions: [Figure, Box][] = [];
  context.clearRect(0, 0, size.width, size.height);
  context.textBaseline = 'middle';
  const firstOnLanes = placed.find(
    ({ figure }) => figure.form !== 'area' && figure.form !== 'place',
  )?.figure;
  for (const { figure, x, y } of placed) {
    if (figure === firstOnLanes) paintLanes(context, picture);
    const [width, height] = [figure.width * camera.scale, figure.height * camera.scale];
    const left = (x - camera.x) * camera.scale + (size.width - width) / 2;
    const top = (y - camera.y) * camera.scale + (size.height - height) / 2;
    if (left > size.width || top > size.height + 20 || left + width < 0 || top + height < -20) {
      continue;
    }
    const box = { left, top, width, height };
    paintFigure(context, figure, box, picture);
    if (picture.isSelected(figure)) selected.push(box);
    if (figure.form === 'area' || (figure.holds && width > (figure.label ? 30 : 60))) {
      captions.push([figure, box]);
    }
  }
  for (const box of selected) ring(context, box);
  for (const [figure, box] of captions) caption(context, figure, box);
}

/** Draws the lanes, the busiest last so that they lie on top. */
function paintLanes(context: Context, { lanes, mostTrips, camera, size }: Picture): void {
  const pixelOf = ({ x, y }: Lane['from']): [number, number] => [
    (x - camera.x) * camera.scale + size.width / 2,
    (y - camera.y) * camera.scale + size.height / 2,
  ];
  context.save();
  context.setLineDash([]);
  context.lineCap = 'round';
  [NO_HEAT, ...HEAT].forEach((colour, level) => {
    context.beginPath();
    for (const { from, to, trips } of lanes) {
      if ((mostTrips > 0 ? heatLevel(trips, mostTrips) : 0) !== level) continue;
      context.moveTo(...pixelOf(from));
      context.lineTo(...pixelOf(to));
    }
    context.strokeStyle = colour;
    context.lineWidth =
      level === 0
        ? 1
        : Math.max(
            2,
            Math.min(1.6 * camera.scale, lanes.some(({ hasArrow }) => hasArrow) ? 4 : Infinity),
          );
    context.stroke();
  });
  context.beginPath();
  for (const { from, to } of lanes.filter(({ hasArrow }) => hasArrow)) {
    const [x, y] = pixelOf(to);
    const [angle, length] = [
      Math.atan2(from.y - to.y, from.x - to.x),
      Math.min(12, 1.1 * camera.scale),
    ];
    context.moveTo(x, y);
    for (const turn of [-0.45, 0.45]) {
      context.lineTo(x + length * Math.cos(angle + turn), y + length * Math.sin(angle + turn));
    }
  }
  context.fillStyle = INK;
  context.fill();
  context.restore();
}

function paintFigure(context: Context, figure: Figure, box: Box, picture: Picture): void {
  const { form, state = 'idle', label = figure.id ?? '', holds } = figure;
  const { left, top, width, height } = box;
  if (form === 'wall') {
    context.fillStyle = INK;
    return context.fillRect(left, top, Math.max(1, width), Math.max(1, height));
  }
  if (form === 'item') {
    const { name, colour } = picture.keyOf(figure);
    context.globalAlpha = (picture.singled ?? name) === name ? 1 : 0.12;
    context.fillStyle = colour;
    context.fillRect(left, top, width, height);
    write(context, label, box, inkOn(colour));
    context.globalAlpha = 1;
    return;
  }

  const isEquipment = form === 'machine' || form === 'vehicle';
  const fill = isEquipment ? STATE_FILLS[state] : form === 'area' ? '#f1f4f7' : '#ffffff';
  const isFaint = form === 'area' || form === 'place' || (form === 'vehicle' && state === 'idle');
  const radius = form === 'vehicle' ? Math.min(width, height) / 2 : Math.min(4, width / 8);
  context.beginPath();
  context.roundRect(left, top, width, height, radius);
  context.fillStyle = fill;
  context.strokeStyle = isFaint ? FAINT : SOFT;
  context.lineWidth = width < 16 ? 0.6 : 1;
  context.setLineDash(state === 'off' || (form === 'place' && state === 'busy') ? [4, 3] : []);
  if (form !== 'place') context.fill();
  context.stroke();
  if (state === 'down') cross(context, box);
  if (form === 'area' || holds) return;
  write(context, label, box, form === 'place' ? '#8a94a3' : inkOn(fill));
}

function write(
  context: Context,
  text: string,
  { left, top, width, height }: Box,
  colour: string,
): void {
  const font = Math.floor(
    Math.min(MAX_FONT, 0.8 * height, (width - 3) / (text.length * CHARACTER)),
  );
  if (text === '' || font < MIN_FONT) return;
  context.font = `${font}px system-ui, sans-serif`;
  context.textAlign = 'center';
  context.fillStyle = colour;
  context.fillText(text, left + width / 2, top + height / 2 + 0.5, width);
}

/** Writes a figure's caption: above an area, and below any other figure that holds something. */
function caption(context: Context, figure: Figure, { left, top, width, height }: Box): void {
  const { form, group, label = [figure.id, group].filter(Boolean).join(' → ') } = figure;
  const isArea = form === 'area';
  const font = Math.floor(
    Math.min(
      isArea ? Math.min(MAX_FONT, 7.5 + width / 25) : 11,
      (width + 10) / (label.length * CHARACTER),
    ),
  );
  if (label === '' || font < MIN_FONT) return;
  const [x, y] = isArea
    ? [left + 1, top - font / 2 - (width > 200 ? 5 : 1)]
    : [left + width / 2, top + height + font];
  context.font = `${isArea ? 600 : 400} ${font}px system-ui, sans-serif`;
  context.textAlign = isArea ? 'left' : 'center';
  context.setLineDash([]);
  Object.assign(context, {
    fillStyle: isArea ? INK : SOFT,
    strokeStyle: '#ffffffcc',
    lineWidth: 3,
  });
  context.strokeText(label, x, y);
  context.fillText(label, x, y);
}

function cross(context: Context, { left, top, width, height }: Box): void {
  const inset = Math.min(width, height) / 5;
  context.beginPath();
  context.moveTo(left + inset, top + inset);
  context.lineTo(left + width - inset, top + height - inset);
  context.moveTo(left + width - inset, top + inset);
  context.lineTo(left + inset, top + height - inset);
  Object.assign(context, { strokeStyle: '#ffffff', lineWidth: Math.max(1, inset / 3) });
  context.stroke();
}

/** Draws the selection ring, large enough to be found however small the figure is. */
function ring(context: Context, { left, top, width, height }: Box): void {
  const gap = Math.max(2, (14 - Math.min(width, height)) / 2);
  context.setLineDash([]);
  context.beginPath();
  context.roundRect(left - gap, top - gap, width + 2 * gap, height + 2 * gap, 4);
  for (const [strokeStyle, lineWidth] of [
    ['#ffffff', 4],
    [INK, 2],
  ] as const) {
    Object.assign(context, { strokeStyle, lineWidth });
    context.stroke();
  }
}
