/** What can go wrong in a plant when a scenario asks for it. */
import { postpone } from './calendar.ts';
import type { PlantDefinition, PlantFault, PlantTypes } from './define-plant.ts';
import type { KernelState } from './kernel.ts';

/** The time for which one resource stands still or works slowly. */
export interface Downtime {
  downUntilMicros: number;
  slowUntilMicros: number;
  /** How many times as long a task takes that begins before `slowUntilMicros`. */
  factor: number;
}

/** The faults of every plant that names its resources. A plant may define its own in their place. */
const RESOURCE_FAULTS = ['breakdown', 'slow'];

/** Lists the possible targets of each of a plant's faults, by the fault's type. */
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
export function strikeResource<T extends PlantTypes>(
  { hindrances, calendar, nowMicros }: KernelState<T>,
  { resources }: PlantDefinition<T>,
  { type, target, forMicros, factor }: PlantFault,
): void {
  const downtime = hindrances.get(target) ?? { downUntilMicros: 0, slowUntilMicros: 0, factor };
  hindrances.set(target, downtime);
  const untilMicros = nowMicros + forMicros;
  if (type === 'slow') {
    Object.assign(downtime, { slowUntilMicros: untilMicros, factor });
  } else if (untilMicros > downtime.downUntilMicros) {
    const lostMicros = untilMicros - Math.max(nowMicros, downtime.downUntilMicros);
    postpone(calendar, lostMicros, (event) => resources!.of(event) === target);
    downtime.downUntilMicros = untilMicros;
  }
}

/** How long from now a task of `micros` takes on a resource that may be down or slow. */
export function delayedMicros(downtime: Downtime, nowMicros: number, micros: number): number {
  const { downUntilMicros, slowUntilMicros, factor } = downtime;
  const workMicros = nowMicros < slowUntilMicros ? Math.round(micros * factor) : micros;
  return Math.max(0, downUntilMicros - nowMicros) + workMicros;
}
