/** What can go wrong in a plant when a scenario asks for it. */
import { postpone } from './calendar.ts';
import type { PlantDefinition, PlantFault, PlantTypes } from './define-plant.ts';
import type { KernelState } from './kernel.ts';

/** What keeps one resource from working at its usual pace. */
export interface Hindrance {
  downUntilMicros: number;
  slowUntilMicros: number;
  factor: number;
}

/** Any plant that names its resources can have these. A plant may have its own in their place. */
const RESOURCE_FAULTS = ['breakdown', 'slow'];

/** By type: the targets that each of a plant's faults can have. */
export function faultTargets<T extends PlantTypes>(
  { resources, faults = {} }: PlantDefinition<T>,
  config: T['config'],
): Map<string, () => readonly string[]> {
  const general = resources ? RESOURCE_FAULTS : [];
  return new Map([
    ...general.map((type) => [type, () => resources!.names(config)] as const),
    ...Object.entries(faults).map(([type, fault]) => [type, () => fault.targets(config)] as const),
  ]);
}

/** A task stands still while its resource is down, and is slow if it begins while that is slow. */
export function hinder<T extends PlantTypes>(
  { hindrances, calendar, nowMicros }: KernelState<T>,
  { resources }: PlantDefinition<T>,
  { type, target, forMicros, factor }: PlantFault,
): void {
  const hindrance = hindrances.get(target) ?? { downUntilMicros: 0, slowUntilMicros: 0, factor };
  hindrances.set(target, hindrance);
  const untilMicros = nowMicros + forMicros;
  if (type === 'slow') {
    Object.assign(hindrance, { slowUntilMicros: untilMicros, factor });
  } else if (untilMicros > hindrance.downUntilMicros) {
    const lostMicros = untilMicros - Math.max(nowMicros, hindrance.downUntilMicros);
    postpone(calendar, lostMicros, (event) => resources!.of(event) === target);
    hindrance.downUntilMicros = untilMicros;
  }
}

export function hinderedMicros(hindrance: Hindrance, nowMicros: number, micros: number): number {
  const { downUntilMicros, slowUntilMicros, factor } = hindrance;
  const workMicros = nowMicros < slowUntilMicros ? Math.round(micros * factor) : micros;
  return Math.max(0, downUntilMicros - nowMicros) + workMicros;
}
