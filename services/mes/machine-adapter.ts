import type { PacedClock } from '../live/paced-clock.ts';
import type { MachinesByKind, RealMachines } from '../live/real-machines.ts';
import type { TwinDates } from '../scenario/job-order-handler.ts';
import type { ReceiverAccess } from './receiver-access.ts';

/**
 * A kind's machines as job order receivers: real ones to drive, and stand-ins for `serve` to offer.
 */
export interface MachineAdapter extends RealMachines {
  /** Makes a stand-in for each machine of this configuration, keyed by the machine's name. */
  simulate(config: unknown, clock: PacedClock, dates: TwinDates): Map<string, ReceiverAccess>;
}

export type MachineAdapters = MachinesByKind<MachineAdapter>;
