/** The hub's floor, in meters. */
import { armTime, distanceMeters, HUB, travelTime } from '../../proto/hub-geometry.ts';
import { HOUR } from '../../proto/time.ts';
import type { CellLayout, FloorPoint, RackPlace } from '../../proto/twinyard/v1/hub.ts';
import type { Figure, Floor, Pending, Point, Waypoint } from '../kernel/floor.ts';
import type { FleetSpec, InboundTote } from './config.ts';
import { legMicros } from './fleet.ts';
import type { RobotEvent } from './robots.ts';
import type { Holder, HubPlantTypes, HubState, Rack, Vehicle } from './state.ts';

const [RACK, PLACE, MOVER, BOT] = [1.3, 1.42, 1.7, 0.9];
const YARD = { columns: 5, pitch: 1.5 };
const PLACE_KINDS = {
  receiving: 'Door',
  shipping: 'Door',
  parking: 'Parking place',
  strip: 'Strip position',
  stack: 'Stack position',
  store: 'Rack store',
};

type Event = HubPlantTypes['event'];

export function drawHub(
  state: HubState,
  nowMicros: number,
  pending: readonly Pending<Event>[],
): Floor {
  const { layout, rackMovers, toteBots } = state.config;
  const legs = new Map<string, Pending<Event>>();
  for (const each of pending) {
    const { event } = each;
    if ('robot' in event) legs.set(event.robot.id, each);
    if ('trip' in event) {
      legs.set('mover' in event.trip ? event.trip.mover.id : event.trip.bot.id, each);
    }
  }
  const gripped = new Set<Figure['id']>();
  const robots = layout.cells.map((cell) => drawRobot(state, cell, legs, nowMicros));
  for (const { holds = [] } of robots) gripped.add(holds[0]?.id);
  const totesOf = ({ slots }: Holder): Figure[] =>
    drawSlots(state, slots).filter(({ id }) => !gripped.has(id));
  const rackAt = (rack: Rack, at: Point): Figure => {
    const kind = rack.label === null ? 'Strip rack' : 'Stack rack';
    return {
      ...square('carrier', kind, rack.id, at, RACK),
      group: rack.label ?? undefined,
      holds: totesOf(rack),
    };
  };

  const places = [...state.places.values()].map(({ id, use, at, awaits }): Figure => {
    const place = square('place', PLACE_KINDS[use], id, pointOf(at), PLACE);
    return awaits === null ? place : { ...place, state: 'busy' };
  });
  const racks = [...state.places.values()].flatMap(({ use, at, awaits, rack: standing }) => {
    const rack = use === 'receiving' && awaits !== null ? state.racks.get(awaits) : standing;
    return rack ? rackAt(rack, pointOf(at)) : [];
  });
  const shelves = [...state.bays].flatMap(([id, bay]) =>
    bay.use === 'position'
      ? []
      : {
          ...square('place', 'Transfer shelf', id, pointOf(bay.at), PLACE),
          holds: totesOf(bay.shelf),
        },
  );
  const movers = [...state.rackMovers.vehicles.values()].map((mover) => {
    const leg = legs.get(mover.id);
    const isLoaded = leg?.event.type === 'rackLowered';
    const to = mover.trip?.[isLoaded ? 'to' : 'from'].at;
    const holds = isLoaded
      ? [{ ...rackAt(mover.trip!.rack, { x: 0, y: 0 }), label: '' }]
      : undefined;
    return { ...drawVehicle('Rack mover', mover, MOVER, rackMovers, to, leg), holds };
  });
  const bots = [...state.toteBots.vehicles.values()].map((bot) => {
    const leg = legs.get(bot.id);
    const isLoaded = leg?.event.type === 'toteLowered';
    const to = bot.trip?.[isLoaded ? 'to' : 'from'].bay.at;
    const holds = isLoaded ? [drawTote(bot.trip!.tote, { x: 0, y: 0 }, 0.55, 0.3)] : undefined;
    return { ...drawVehicle('Tote bot', bot, BOT, toteBots, to, leg), holds };
  });
  // A vehicle without a load passes beneath the racks.
  const vehicles = [...movers, ...bots];
  const those = (isLoaded: boolean): Figure[] =>
    vehicles.filter(({ holds }) => Boolean(holds) === isLoaded);
  const figures = [
    ...drawAreas(state),
    ...drawYard(state, rackAt),
    ...places,
    ...those(false),
    ...racks,
    ...shelves,
    ...robots,
    ...those(true),
  ];
  return { figures, groupName: 'Destination', soonMicros: HOUR };
}

function drawAreas({ config: { layout } }: HubState): Figure[] {
  const buffers = new Map<string, RackPlace[]>();
  for (const place of layout.bufferPositions) {
    const [name = ''] = place.id.split('.');
    buffers.set(name, [...(buffers.get(name) ?? []), place]);
  }
  const zones = {
    In: layout.receivingDoors,
    Staging: layout.inboundStaging,
    'Staging ': layout.outboundStaging,
    Out: layout.shippingDoors,
  };
  return [
    ...Object.entries(zones).flatMap(([label, places]) =>
      places.length > 0 ? around('Zone', label, HUB, places) : [],
    ),
    ...[...buffers].map(([label, places]) => around('Buffer cell', label, HUB, places)),
    ...layout.rackStores.map((store) => around('Rack store', 'store', HUB, [store])),
    ...layout.cells.map((cell) => {
      const places = [
        ...cell.stripPositions,
        ...cell.stackPositions,
        cell.incomingShelf,
        cell.outgoingShelf,
      ];
      return around('Shuffle cell', cell.id, cell.id, places);
    }),
  ];
}

function around(kind: string, label: string, actor: string, places: readonly RackPlace[]): Figure {
  const span = (key: keyof FloorPoint): [centre: number, length: number] => {
    const values = places.map(({ at }) => at[key]).sort((a, b) => a - b);
    return [(values[0]! + values.at(-1)!) / 2, values.at(-1)! - values[0]! + PLACE + 0.3];
  };
  const [[x, width], [y, height]] = [span('xMeters'), span('yMeters')];
  return { form: 'area', kind, label, actor, x, y, width, height };
}

/** West of the doors, with as many of its racks as fit. */
function drawYard({ yard, config }: HubState, rackAt: (rack: Rack, at: Point) => Figure): Figure[] {
  const { columns, pitch } = YARD;
  const doors = config.layout.receivingDoors;
  const rows = Math.floor((doors[0]!.at.yMeters + doors.at(-1)!.at.yMeters) / pitch);
  const [width, height, east] = [columns * pitch, rows * pitch, -2.5];
  const label = `Yard: ${yard.size} ${yard.size === 1 ? 'rack' : 'racks'}`;
  const racks = [...yard.values()].slice(0, columns * rows).map((rack, index) => {
    return rackAt(rack, {
      x: east - ((index % columns) + 0.5) * pitch,
      y: (Math.floor(index / columns) + 0.5) * pitch,
    });
  });
  return [
    {
      form: 'area',
      kind: 'Yard',
      label,
      actor: HUB,
      x: east - width / 2,
      y: height / 2,
      width: width + 0.3,
      height: height + 0.3,
    },
    ...racks,
  ];
}

/** A rack is drawn as if seen from the front, with its lowest level at the bottom. */
function drawSlots({ config }: HubState, slots: Holder['slots']): Figure[] {
  const { levels, sides } = config.layout.rack;
  const [width, height] = [(RACK - 0.1) / sides, (RACK - 0.1) / levels];
  return slots.flatMap((tote, slot) => {
    const x = ((slot % sides) + 0.5 - sides / 2) * width;
    const y = (levels / 2 - Math.floor(slot / sides) - 0.5) * height;
    return tote ? drawTote(tote, { x, y }, 0.92 * width, 0.86 * height) : [];
  });
}

function drawTote(tote: InboundTote, at: Point, width: number, height: number): Figure {
  const { id, destination: group, departureMicros: dueMicros } = tote;
  return { form: 'item', kind: 'Tote', id, ...at, width, height, group, dueMicros };
}

function drawRobot(
  state: HubState,
  cell: CellLayout,
  legs: ReadonlyMap<string, Pending<Event>>,
  nowMicros: number,
): Figure {
  const robot = state.robots.get(cell.id)!;
  const [north, south] = [cell.outgoingShelf.at, cell.incomingShelf.at];
  const [first] = cell.stripPositions;
  const pitch = (first!.at.xMeters - north.xMeters) / first!.berth.station;
  const inAisle = (station: number): Point => ({
    x: north.xMeters + station * pitch,
    y: (north.yMeters + south.yMeters) / 2,
  });
  const figure = {
    ...square('machine', 'Robot', robot.id, inAisle(robot.pose.berth.station), RACK),
    actor: cell.id,
  };
  const leg = legs.get(robot.id);
  if (!leg) return { ...figure, state: 'idle' };

  // Counted back from the end, which a breakdown puts off.
  const { from, to, startPose, emptyTravelMicros } = leg.event as RobotEvent;
  const times = state.config.robotTimes;
  const [pick, drop] = [from, to].map(({ bay, spot }) => ({ berth: bay.berth, slot: spot.slot }));
  const dropMicros = leg.dueMicros - armTime(times, pick!, drop!).loadedMicros;
  const gripMicros = dropMicros - travelTime(times, pick!, drop!).loadedMicros;
  const pickMicros = gripMicros - armTime(times, startPose, pick!).emptyMicros;
  const path = [
    { ...inAisle(startPose.berth.station), atMicros: pickMicros - emptyTravelMicros },
    { ...inAisle(pick!.berth.station), atMicros: pickMicros },
    { ...inAisle(pick!.berth.station), atMicros: gripMicros },
    { ...inAisle(drop!.berth.station), atMicros: dropMicros },
  ];
  const tote = drawTote(from.holder.slots[from.spot.slot]!, { x: 0, y: 0 }, 0.8, 0.45);
  return { ...figure, state: 'busy', path, holds: nowMicros >= gripMicros ? [tote] : [] };
}

/** It drives east or west first, and then north or south. */
function drawVehicle(
  kind: string,
  vehicle: Vehicle<unknown>,
  size: number,
  spec: FleetSpec,
  to: FloorPoint | undefined,
  leg: Pending<Event> | undefined,
): Figure {
  const { id, at } = vehicle;
  const figure = square('vehicle', kind, id, pointOf(at), size);
  if (!to || !leg) return { ...figure, state: 'idle' };
  const startMicros = leg.dueMicros - legMicros(spec, vehicle, to);
  const path = [at, { xMeters: to.xMeters, yMeters: at.yMeters }, to].map((point): Waypoint => ({
    ...pointOf(point),
    atMicros: startMicros + (1e6 * distanceMeters(at, point)) / spec.metersPerSecond,
  }));
  return { ...figure, state: 'busy', path };
}

function square(form: Figure['form'], kind: string, id: string, at: Point, size: number): Figure {
  return { form, kind, id, ...at, width: size, height: size };
}

function pointOf({ xMeters: x, yMeters: y }: FloorPoint): Point {
  return { x, y };
}
