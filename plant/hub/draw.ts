/** The hub's floor, in meters. */
import { distanceMeters, HUB } from '../../proto/hub-geometry.ts';
import { HOUR } from '../../proto/time.ts';
import type { FloorPoint, RackPlace } from '../../proto/twinyard/v1/hub.ts';
import type { Figure, Floor, Pending, Point, Waypoint } from '../index.ts';
import type { FleetSpec } from './config.ts';
import { drawRobot, type Motion } from './draw-robot.ts';
import { drawTote, pointOf, RACK, slotBox, square } from './figures.ts';
import { legMicros } from './fleet.ts';
import type { Holder, HubPlantTypes, HubState, Rack, Vehicle } from './state.ts';

const [PLACE, MOVER, BOT] = [1.42, 1.7, 0.9];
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
    if ('trip' in event) {
      legs.set('mover' in event.trip ? event.trip.mover.id : event.trip.bot.id, each);
    }
  }
  const motions = pending.filter((each): each is Motion => 'robot' in each.event);
  const robots = layout.cells.map((cell) => drawRobot(state, cell, motions, nowMicros));
  const gripped = new Set(robots.map(({ tote }) => tote));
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
    ...robots.map(({ figure }) => figure),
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

function drawSlots({ config }: HubState, slots: Holder['slots']): Figure[] {
  return slots.flatMap((tote, slot) => {
    if (!tote) return [];
    const { width, height, ...at } = slotBox(config.layout.rack, slot);
    return drawTote(tote, at, width, height);
  });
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
