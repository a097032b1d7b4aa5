/** Brings the plant of a snapshot from an earlier `stateVersion` to the present one. */
import type { PlantMigration, PlantTypes } from '../../../plant/kernel/define-plant.ts';
import type { KernelState } from '../../../plant/kernel/kernel.ts';
import type { Twin } from '../../runtime/twin.ts';
import { InputError } from '../../text/errors.ts';
import { withUserFrames } from '../../text/user-frames.ts';
import type { Snapshot } from './snapshot.ts';

/** The states that have been migrated, so that none is migrated twice. */
const migrated = new WeakSet<object>();

/** Returns the plant's state in today's layout. It migrates the snapshot in place if it has to. */
export function plantStateIn(
  { title, state: { kernel } }: Snapshot,
  twin: Twin,
  name: string,
): unknown {
  migratePlant(kernel, 'stateVersion' in title ? title.stateVersion : 1, twin, name);
  return kernel.plant;
}

/** Migrates the plant's state and its pending events in place. `name` says where they were saved. */
export function migratePlant(
  kernel: KernelState<PlantTypes>,
  fromVersion: number,
  { plant, config }: Twin,
  name: string,
): void {
  const { stateVersion = 1 } = plant;
  if (migrated.has(kernel)) return;

  const { events, handles } = kernel.calendar;
  const migration: PlantMigration<PlantTypes> = {
    fromVersion,
    config,
    nowMicros: kernel.nowMicros,
    replaceEvents(replace) {
      events.forEach((event, index) => {
        events[index] = replace(event as never, handles[index]!);
        if (typeof events[index]?.type === 'string') return;
        throw new Error(`the replacement of the event ${event.type} is no event.`);
      });
    },
  };
  if (fromVersion !== stateVersion) {
    const versions = `${name} has a plant of state version ${fromVersion}, and the plant's \`stateVersion\` is ${stateVersion}.`;
    if (fromVersion > stateVersion) throw new InputError(`${versions} It needs the newer code.`);
    if (!plant.migrate) throw new InputError(`${versions} Give the plant a \`migrate\` function.`);
    try {
      kernel.plant = plant.migrate(kernel.plant, migration);
      if (kernel.plant === undefined) throw new Error('it must return the state.');
    } catch (error) {
      const cause = `${versions} Its \`migrate\` failed: ${withUserFrames(error)}`;
      throw new InputError(cause, { cause: error });
    }
  }
  try {
    plant.migrateParts?.(kernel.plant, migration);
  } catch (error) {
    throw new InputError(`${name} cannot be opened: ${withUserFrames(error)}`, { cause: error });
  }
  migrated.add(kernel);
}
