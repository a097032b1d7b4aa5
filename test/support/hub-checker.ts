/**
 * Follows a hub's journal and throws at the first thing that could not happen in a real building.
 * It shares no code with the plant or the controllers.
 */
import assert from 'node:assert/strict';

export function checkHubJournal({ header, entries, end }) {
  const hub = new Ledger(header);
  entries.forEach((entry, index) => {
    assert(entry.timeMicros >= hub.now, 'time runs backwards');
    hub.now = entry.timeMicros;
    // The building knows an observation when it is made, and a command when it comes.
    const refused = entries[index + 1]?.channel === 'refusal';
    const isObserved = entry.channel === 'observation' && entry.stage === '';
    if (isObserved || (entry.channel === 'command' && entry.fate === '' && !refused)) {
      hub[entry.message.type](entry.message, entry.recipient);
    }
  });
  if (end.status === 'completed') {
    const left = [...hub.totes].filter(([, { where }]) => where !== 'shipped');
    assert.deepEqual(left, [], 'the run is complete with totes left');
  }
  return { totes: hub.totes.size, ...hub.counts };
}

/** Has a method for each message, named as the message is. */
class Ledger {
  now = 0;
  counts = { moves: 0, transfers: 0, shipped: 0, late: 0 };
  /** By id: destination, departure, and the one key of `slots` or the bot that has it. */
  totes = new Map();
  /** From `holder#slot` to a tote. A holder is a rack or a shelf. */
  slots = new Map();
  racksByPlace = new Map();
  labels = new Map();
  /** By robot's cell, vehicle or door: the command in hand. */
  jobs = new Map();

  constructor(header) {
    const { layout } = JSON.parse(header.actors.find(({ name }) => name === 'hub').setupJson);
    const { plant } = JSON.parse(header.scenarioJson);
    const positions = (cell) => [...cell.stripPositions, ...cell.stackPositions];
    const shelves = (cell) => [cell.outgoingShelf, cell.incomingShelf];
    const { cells, rackMovers, toteBots, rack, ...areas } = layout;
    const places = [
      ...Object.values(areas).flat(),
      ...cells.flatMap((cell) => [...positions(cell), ...shelves(cell)]),
    ];
    this.rackSlots = rack.levels * rack.sides;
    this.points = new Map(places.map(({ id, at }) => [id, at]));
    this.stores = new Set(layout.rackStores.map(({ id }) => id));
    this.shippingDoors = new Set(layout.shippingDoors.map(({ id }) => id));
    this.shelfSlots = new Map(cells.flatMap((c) => shelves(c).map(({ id }) => [id, c.shelfSlots])));
    this.cellOf = new Map(
      cells.flatMap((c) => [...positions(c), ...shelves(c)].map(({ id }) => [id, c.id])),
    );
    const vehicles = (list, speed) => list.map(({ id, start }) => [id, { at: start, speed }]);
    this.vehicles = new Map([
      ...vehicles(rackMovers, plant.rackMoverSpeed ?? 1.5),
      ...vehicles(toteBots, plant.toteBotSpeed ?? 2),
    ]);
  }

  RackArrived({ rack, manifest }) {
    for (const { slot, tote } of manifest) {
      assert(!this.totes.has(tote.id), `tote ${tote.id} arrives twice`);
      this.totes.set(tote.id, { ...tote, where: null });
      this.put(tote.id, this.slotOf(rack, slot, this.rackSlots));
    }
  }

  ArrivalsEnded() {}

  ReportState() {}

  HubReport() {}

  CellReport() {}

  UnloadRack(command) {
    this.begin(command.door, command);
  }

  RackUnloaded({ rack, door }) {
    assert.equal(this.finish(door).rack, rack);
    this.stand(rack, door);
  }

  CarryRack(command) {
    this.begin(command.mover, command);
  }

  FetchEmptyRack(command) {
    this.begin(command.mover, command);
  }

  RackLifted({ rack, place, mover }, recipient) {
    if (recipient !== 'hub') return;
    const job = this.jobs.get(mover);
    if (job.type === 'FetchEmptyRack') {
      assert(this.stores.has(place) && !this.labels.has(rack), `rack ${rack} is not a new one`);
      this.labels.set(rack, job.destination);
    } else {
      assert.equal(this.racksByPlace.get(place), rack, `rack ${rack} is not at ${place}`);
      const move = this.jobs.get(this.cellOf.get(place));
      assert(![move?.from.place, move?.to.place].includes(place), `a robot is in rack ${rack}`);
      this.racksByPlace.delete(place);
    }
    job.carries = rack;
    this.drive(mover, place);
  }

  RackPlaced({ rack, place, mover }) {
    this.drive(mover, place);
    const { carries, to } = this.finish(mover);
    assert.deepEqual([carries, to], [rack, place]);
    if (this.stores.has(place)) assert.deepEqual(this.load(rack), [], 'totes go into a store');
    else this.stand(rack, place);
  }

  RackDocked({ rack, place, manifest }) {
    assert.equal(this.racksByPlace.get(place), rack);
    assert.deepEqual(
      manifest.map(({ tote }) => tote.id),
      this.load(rack),
    );
  }

  MoveTote(command) {
    for (const { place } of [command.from, command.to]) {
      assert.equal(this.cellOf.get(place), command.cell, `${place} is out of reach`);
    }
    this.begin(command.cell, command);
  }

  ToteMoved({ tote, from, to }, cell) {
    const job = this.finish(cell);
    assert.deepEqual([job.tote, job.from, job.to], [tote, from, to], 'another move was ordered');
    assert(this.now > job.since, 'a move takes no time');
    this.take(tote, this.slotAt(from));
    this.put(tote, this.slotAt(to));
    this.counts.moves++;
  }

  PickFailed(_, cell) {
    this.finish(cell);
  }

  WrongTote({ tote }, cell) {
    assert.equal(this.finish(cell).tote, tote.id);
    this.totes.get(tote.id).destination = tote.destination;
  }

  CarryTote(command) {
    this.begin(command.bot, command);
  }

  ToteCollected({ bot, tote, from }) {
    this.drive(bot, from.place);
    this.take(tote, this.slotAt(from));
    this.totes.get(tote).where = bot;
  }

  ToteDelivered({ bot, tote, to }, recipient) {
    if (recipient !== 'hub') return;
    assert.equal(this.totes.get(tote.id).where, bot, `tote ${tote.id} is not on ${bot}`);
    this.drive(bot, to.place);
    this.finish(bot);
    this.put(tote.id, this.slotAt(to));
    this.counts.transfers++;
  }

  ShipRack() {}

  RackShipped({ rack, door, destination, totes }) {
    assert(this.shippingDoors.has(door) && this.racksByPlace.get(door) === rack, 'not at a door');
    assert.equal(destination, this.labels.get(rack), `rack ${rack} has another label`);
    assert.deepEqual(totes, this.load(rack), `rack ${rack} holds other totes`);
    for (const id of totes) {
      const tote = this.totes.get(id);
      assert.equal(tote.destination, destination, `tote ${id} leaves for the wrong destination`);
      this.take(id, tote.where);
      tote.where = 'shipped';
      this.counts.shipped++;
      if (this.now > tote.departureMicros) this.counts.late++;
    }
    this.racksByPlace.delete(door);
  }

  begin(resource, command) {
    assert(!this.jobs.has(resource), `${resource} has two jobs at once`);
    this.jobs.set(resource, { ...command, since: this.now });
  }

  finish(resource) {
    const job = this.jobs.get(resource);
    assert(this.jobs.delete(resource), `${resource} ends a job that it was never given`);
    return job;
  }

  drive(id, place) {
    const [vehicle, job, to] = [this.vehicles.get(id), this.jobs.get(id), this.points.get(place)];
    const meters = Math.hypot(to.xMeters - vehicle.at.xMeters, to.yMeters - vehicle.at.yMeters);
    assert(this.now - job.since + 1 >= (meters / vehicle.speed) * 1e6, `${id} is too fast`);
    vehicle.at = to;
    job.since = this.now;
  }

  stand(rack, place) {
    assert(this.points.has(place) && !this.racksByPlace.has(place), `${place} has no room`);
    assert(![...this.racksByPlace.values()].includes(rack), `rack ${rack} is in two places`);
    this.racksByPlace.set(place, rack);
  }

  slotAt({ place, slot }) {
    if (this.shelfSlots.has(place)) return this.slotOf(place, slot, this.shelfSlots.get(place));
    assert(this.racksByPlace.has(place), `no rack stands at ${place}`);
    return this.slotOf(this.racksByPlace.get(place), slot, this.rackSlots);
  }

  slotOf(holder, slot, capacity) {
    assert(slot < capacity, `${holder} is over its capacity`);
    return `${holder}#${slot}`;
  }

  take(tote, slot) {
    assert.equal(this.totes.get(tote).where, slot, `tote ${tote} is not in ${slot}`);
    this.slots.delete(slot);
  }

  put(tote, slot) {
    assert(!this.slots.has(slot), `${slot} holds two totes`);
    this.slots.set(slot, tote);
    this.totes.get(tote).where = slot;
  }

  load(rack) {
    const slots = Array.from({ length: this.rackSlots }, (_, slot) => `${rack}#${slot}`);
    return slots.flatMap((slot) => this.slots.get(slot) ?? []);
  }
}
