/** From a scenario's keys to a hub and its actors. */
import type { CellSetup } from '../../../controllers/hub/cell/model.ts';
import type { HubSetup } from '../../../controllers/hub/hub/model.ts';
import type { RobotSetup } from '../../../controllers/hub/robot/robot-controller.ts';
import type { HubConfig, InboundRack } from '../../../plant/hub/config.ts';
import { layOutFloor } from '../../../plant/hub/floor.ts';
import { timesOf } from '../../../plant/hub/kinematics.ts';
import { completeTimes, TABLE_1 } from '../../../plant/hub/robot-times.ts';
import { robotName, type HubPlantTypes } from '../../../plant/hub/state.ts';
import { HUB } from '../../../proto/hub-geometry.ts';
import type { HubLayout } from '../../../proto/twinyard/v1/hub.ts';
import { type BuildContext } from '../../scenario/build-context.ts';
import { type BuiltPlant } from '../../scenario/twin-definition.ts';
import { InputError } from '../../text/errors.ts';
import { formatClock, formatCount, quote } from '../../text/format.ts';
import { suggest } from '../../text/suggest.ts';
import { readCycleTimes } from './cycle-times.ts';
import { readInbound } from './inbound.ts';
import { readKinematics } from './kinematics.ts';
import type { PlantKeys, Settings } from './schema.ts';

export async function buildHub(
  plant: PlantKeys,
  context: BuildContext<Settings>,
): Promise<BuiltPlant<HubPlantTypes>> {
  const rack = { levels: plant.rackLevels, sides: plant.rackSides };
  const layout = layOutFloor({ ...plant, rack });
  const measured = plant.cycleTimes ? await readCycleTimes(plant.cycleTimes, context) : TABLE_1;
  const robotTimes = completeTimes(measured, rack);
  const motionCells = motionCellsOf(plant, layout, context);
  const hasRobotKeys =
    context.roles.robot!.module !== undefined || Object.keys(plant.kinematics).length > 0;
  if (motionCells.length === 0 && hasRobotKeys) {
    context.warn(
      'No cell runs at motion detail, so `kinematics` and the role `robot` have no effect. Set plant.motionCells.',
    );
  }
  const kinematics = await readKinematics(plant.kinematics, context.document);
  const config: HubConfig = {
    layout,
    robotTimes,
    motionCells,
    kinematics,
    rackMovers: { metersPerSecond: plant.rackMoverSpeed, handlingMicros: plant.rackHandlingTime },
    toteBots: { metersPerSecond: plant.toteBotSpeed, handlingMicros: plant.toteHandlingTime },
    unloadMicros: plant.unloadTime,
    loadMicros: plant.loadTime,
    inbound: await readInbound(plant, context),
  };

  const { releaseLead, patience, transferUpTo } = context.settings.hub;
  const settings = { releaseLeadMicros: releaseLead, patienceMicros: patience, transferUpTo };
  const { gripAttempts } = context.settings.robot;
  const motionTimes = timesOf(kinematics, rack);
  const actors = [
    { name: HUB, role: 'hub', setup: { layout, settings } satisfies HubSetup },
    ...layout.cells.map((cell) => ({
      name: cell.id,
      role: 'cell',
      setup: {
        layout: cell,
        robotTimes: motionCells.includes(cell.id) ? motionTimes : robotTimes,
      } satisfies CellSetup,
    })),
    ...layout.cells.flatMap(({ id }, index) =>
      motionCells.includes(id)
        ? { name: robotName(index), role: 'robot', setup: { gripAttempts } satisfies RobotSetup }
        : [],
    ),
  ];
  const facts = [describePlant(plant, motionCells.length), describeDemand(config.inbound)];
  return { config, actors, facts };
}

function motionCellsOf(
  { motionCells }: PlantKeys,
  layout: HubLayout,
  { document }: BuildContext,
): string[] {
  const cells = layout.cells.map(({ id }) => id);
  if (motionCells === 'all') return cells;
  const unknown = motionCells.find((cell) => !cells.includes(cell));
  if (unknown === undefined) return cells.filter((cell) => motionCells.includes(cell));
  const cause = `there is no cell ${quote(unknown)}. ${suggest(unknown, ['all', ...cells])}`;
  throw new InputError(document.problem(['plant', 'motionCells'], cause));
}

function describePlant(plant: PlantKeys, motionCells: number): string {
  const detail = motionCells > 0 ? `; ${motionCells} at motion detail` : '';
  const split = `${plant.stackRacks} stack, ${plant.stripRacks} strip${detail}`;
  return [
    `Plant: ${formatCount(plant.shuffleCells, 'shuffle cell')} (${split})`,
    formatCount(plant.bufferCells, 'buffer cell'),
    formatCount(plant.rackMovers, 'rack mover'),
    formatCount(plant.toteBots, 'tote bot'),
  ].join(', ');
}

function describeDemand(inbound: readonly InboundRack[]): string {
  const totes = inbound.flatMap((rack) => rack.totes);
  if (totes.length === 0) return 'Demand: no totes';
  const parcels = totes.reduce((sum, tote) => sum + tote.parcels, 0);
  const destinations = new Set(totes.map((tote) => tote.destination)).size;
  const [first, last] = [inbound[0]!, inbound.at(-1)!].map((rack) =>
    formatClock(rack.arrivalMicros),
  );
  return (
    `Demand: ${parcels > 0 ? `${formatCount(parcels, 'parcel')} in ` : ''}` +
    `${formatCount(totes.length, 'tote')} for ${formatCount(destinations, 'destination')}, ` +
    `arriving ${first} to ${last}`
  );
}
