import { pointAt, type Figure, type Floor } from '../../plant/kernel/floor.ts';
import type { Run } from '../runtime/run.ts';
import type { Twin } from '../runtime/twin.ts';
import { InputError } from '../text/errors.ts';
import { withUserFrames } from '../text/user-frames.ts';

const BOX = { width: 9, height: 4, pitch: 10 };

/**
 * Returns the figures of a run's floor at its present time. A resource that a fault has broken is
 * shown as down, at the place where it stopped.
 */
export function floorOf(twin: Twin, run: Run): Floor {
  const { plantState, nowMicros, pending, downtimes } = run;
  if (plantState === null) return { figures: [] };
  let floor;
  try {
    floor = twin.plant.floor?.(plantState, nowMicros, pending) ?? plainFloor(twin, run);
    if (!Array.isArray(floor.figures)) throw new Error('it must return { figures: […] }');
  } catch (error) {
    throw new InputError(`The plant's \`floor\` failed: ${withUserFrames(error)}`, {
      cause: error,
    });
  }
  const halted = (figure: Figure): Figure => {
    const { downUntilMicros = 0 } = downtimes.get(figure.id ?? '') ?? {};
    if (downUntilMicros <= nowMicros) {
      return figure.holds ? { ...figure, holds: figure.holds.map(halted) } : figure;
    }
    const { x, y } = pointAt(figure, downUntilMicros);
    return { ...figure, x, y, path: undefined, state: 'down' };
  };
  return downtimes.size > 0 ? { ...floor, figures: floor.figures.map(halted) } : floor;
}

/** Returns the floor of a plant that draws none: a box for each resource and for each actor. */
function plainFloor({ plant: { resources }, config, actors }: Twin, { pending, link }: Run): Floor {
  const busy = new Set(pending.map(({ event }) => resources?.of(event)));
  const boxes = [
    ...(resources?.names(config) ?? []).map((id) => ({
      form: 'machine' as const,
      kind: 'Resource',
      id,
      state: busy.has(id) ? ('busy' as const) : ('idle' as const),
    })),
    ...actors.map(({ name }, index) => ({
      form: 'carrier' as const,
      kind: 'Actor',
      actor: name,
      label: `${name}: ${link.status(index).state}`,
    })),
  ];
  const { width, height, pitch } = BOX;
  const columns = Math.max(3, Math.ceil(Math.sqrt(boxes.length / 2)));
  const place = (index: number): { x: number; y: number } => ({
    x: (index % columns) * pitch,
    y: (Math.floor(index / columns) * pitch) / 2,
  });
  return { figures: boxes.map((box, index) => ({ ...box, ...place(index), width, height })) };
}
