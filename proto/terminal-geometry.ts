/** How to read the layout of terminal.proto. Plant and dispatcher must agree on it. */
import type { DockLayout, TerminalLayout } from './twinyard/v1/terminal.ts';

export const DISPATCHER = 'dispatcher';

export function metersBetween({ distances }: TerminalLayout, from: number, to: number): number {
  return distances[from]!.centimeters[to]! / 100;
}

/** Where a forklift stops for a pallet at this dock. */
export function stopAt(dock: DockLayout, isInTruck: boolean): number {
  return isInTruck ? dock.doorStop : dock.areaStop;
}
