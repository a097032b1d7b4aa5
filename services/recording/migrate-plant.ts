/** Brings the plant of a snapshot from an earlier `stateVersion` to the present one. */
import { InputError } from '../errors.ts';
import type { Scenario } from '../scenario/load-scenario.ts';
import { withUserFrames } from '../user-frames.ts';
import type { Snapshot } from './snapshot.ts';

/** The states that have been migrated, so that none is migrated twice. */
const migrated = new WeakSet<object>();

/** Returns the plant's state in today's layout. It migrates the snapshot in place if it has to. */
export function plantStateIn(
  { title, state: { kernel } }: Snapshot,
  { twin: { plant, config } }: Pick<Scenario, 'twin'>,
  name: string,
): unknown {
  const fromVersion = 'stateVersion' in title ? title.stateVersion : 1;
  const { stateVersion = 1 } = plant;
  if (fromVersion === stateVersion || migrated.has(kernel)) return kernel.plant;

  const versions = `${name} has a plant of state version ${fromVersion}, and the plant's \`stateVersion\` is ${stateVersion}.`;
  if (fromVersion > stateVersion) throw new InputError(`${versions} It needs the newer code.`);
  if (!plant.migrate) throw new InputError(`${versions} Give the plant a \`migrate\` function.`);
  const { events } = kernel.calendar;
  try {
    kernel.plant = plant.migrate(kernel.plant, {
      fromVersion,
      config,
      nowMicros: kernel.nowMicros,
      replaceEvents(replace) {
        events.forEach((event, index) => {
          events[index] = replace(event as never);
          if (typeof events[index]?.type === 'string') return;
          throw new Error(`the replacement of the event ${event.type} is no event.`);
        });
      },
    });
    if (kernel.plant === undefined) throw new Error('it must return the state.');
  } catch (error) {
    const cause = `${versions} Its \`migrate\` failed: ${withUserFrames(error)}`;
    throw new InputError(cause, { cause: error });
  }
  migrated.add(kernel);
  return kernel.plant;
}
