import { cellController } from '../../../controllers/hub/cell/cell-controller.ts';
import type { CellSetup } from '../../../controllers/hub/cell/model.ts';
import { hubController } from '../../../controllers/hub/hub/hub-controller.ts';
import type { HubSetup } from '../../../controllers/hub/hub/model.ts';
import {
  robotController,
  type RobotSetup,
} from '../../../controllers/hub/robot/robot-controller.ts';
import type { HubConfig, InboundRack } from '../../../plant/hub/config.ts';
import { layOutFloor } from '../../../plant/hub/floor.ts';
import { hubPlant } from '../../../plant/hub/hub-plant.ts';
import { timesOf } from '../../../plant/hub/kinematics.ts';
import { toteOutcomes } from '../../../plant/hub/outcome.ts';
import { hubReport } from '../../../plant/hub/report.ts';
import { completeTimes, TABLE_1 } from '../../../plant/hub/robot-times.ts';
import { robotName, type HubPlantTypes, type HubState } from '../../../plant/hub/state.ts';
import { HUB } from '../../../proto/hub-geometry.ts';
import { toSeconds } from '../../../proto/time.ts';
import type { HubLayout } from '../../../proto/twinyard/v1/hub.ts';
import { InputError } from '../../errors.ts';
import { formatClock, formatCount, quote } from '../../format.ts';
import { protocolIn } from '../../runtime/protocol.ts';
import { defineKind, type BuildContext, type BuiltPlant, type OutputTable } from '../plant-kind.ts';
import { anyController } from '../roles.ts';
import { suggest } from '../suggest.ts';
import { hubCharts } from './charts.ts';
import { readCycleTimes } from './cycle-times.ts';
import { hubDemand } from './demand.ts';
import { readInbound } from './inbound.ts';
import { readKinematics } from './kinematics.ts';
import { hubSchema, INPUTS, type HubKeys, type PlantKeys } from './schema.ts';
import { summarizeHub } from './summary.ts';

const totesTable: OutputTable<HubState> = {
  file: 'totes.csv',
  columns: ['tote_id', 'destination', 'arrival_s', 'departure_s', 'shipped_s'],
  *rows(state) {
    for (const { tote, shippedMicros } of toteOutcomes(state)) {
      const shipped = shippedMicros === undefined ? undefined : toSeconds(shippedMicros);
      const [arrival, departure] = [tote.arrivalMicros, tote.departureMicros].map(toSeconds);
      yield [tote.id, tote.destination, arrival, departure, shipped];
    }
  },
};

export const hubKind = defineKind<HubPlantTypes, HubKeys>({
  plant: hubPlant,
  roles: {
    hub: anyController(hubController),
    cell: anyController(cellController),
    robot: anyController(robotController),
  },
  schema: hubSchema,
  rivals: [INPUTS],
  mainKpis: ['meanDwellSeconds', 'lateTotes', 'finishSeconds', 'robotUtilization'],
  tables: [totesTable],
  lateItems: (state, nowMicros) =>
    [...toteOutcomes(state)].flatMap(
      ({ tote, enteredMicros: arrivalMicros, shippedMicros = nowMicros }) => {
        const { id, departureMicros: dueMicros } = tote;
        const isLate = arrivalMicros <= nowMicros && shippedMicros > dueMicros;
        return isLate
          ? { id, arrivalMicros, dueMicros, lateMicros: shippedMicros - dueMicros }
          : [];
      },
    ),
  trendKpis: ['shippedTotes', 'lateTotes', 'meanDwellSeconds', 'robotUtilization'],
  demand: hubDemand,
  observe: (state) => hubReport(state),
  live: async () => (await import('./live.ts')).liveHub,
  protocol: protocolIn('hub.proto', 'Hub'),
  build,
  summarize: summarizeHub,
  charts: hubCharts,
});

async function build(
  { plant, controllers }: HubKeys,
  context: BuildContext,
): Promise<BuiltPlant<HubPlantTypes>> {
  const rack = { levels: plant.rackLevels, sides: plant.rackSides };
  const layout = layOutFloor({ ...plant, rack });
  const measured = plant.cycleTimes ? await readCycleTimes(plant.cycleTimes, context) : TABLE_1;
  const robotTimes = completeTimes(measured, rack);
  const motionCells = motionCellsOf(plant, layout, context);
  const hasRobotKeys =
    controllers.robot.module !== undefined || Object.keys(plant.kinematics).length > 0;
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

  const { releaseLead, patience, transferUpTo } = controllers.hub;
  const settings = { releaseLeadMicros: releaseLead, patienceMicros: patience, transferUpTo };
  const { gripAttempts } = controllers.robot;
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
