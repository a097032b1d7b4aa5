/** What has come of the hub's work so far. */
import { slotCount } from '../../proto/hub-geometry.ts';
import { toSeconds } from '../../proto/time.ts';
import { meanLevel, ratio } from '../index.ts';
import type { InboundTote } from './config.ts';
import { totesIn, type Fleet, type HubState } from './state.ts';

export interface ToteOutcome {
  readonly tote: InboundTote;
  /** When its rack reached the yard. */
  readonly enteredMicros: number;
  readonly shippedMicros: number | undefined;
}

/** Every tote of the demand, in order of arrival. */
export function* toteOutcomes(state: HubState): Iterable<ToteOutcome> {
  for (const { totes, arrivalMicros } of state.inbound.items) {
    for (const tote of totes) {
      yield { tote, enteredMicros: arrivalMicros, shippedMicros: state.shippedMicros.get(tote.id) };
    }
  }
}

export function hubKpis(state: HubState, nowMicros: number): Record<string, number> {
  let parcels = 0;
  let measuredShipped = 0;
  let lateTotes = 0;
  let lateOnArrival = 0;
  let finishMicros = 0;
  let dwellSeconds = 0;
  let slackSeconds = 0;
  let minSlackMicros = Infinity;
  for (const { tote, enteredMicros, shippedMicros } of toteOutcomes(state)) {
    parcels += tote.parcels;
    finishMicros = Math.max(finishMicros, shippedMicros ?? 0);
    if (enteredMicros < state.tally.fromMicros || enteredMicros > nowMicros) continue;
    if (tote.departureMicros <= enteredMicros) lateOnArrival++;
    // In a run that ends early, a tote that is still in the hub past its departure is late too.
    if ((shippedMicros ?? nowMicros) > tote.departureMicros) lateTotes++;
    if (shippedMicros === undefined) continue;
    measuredShipped++;
    dwellSeconds += toSeconds(shippedMicros - tote.arrivalMicros);
    slackSeconds += toSeconds(tote.departureMicros - shippedMicros);
    minSlackMicros = Math.min(minSlackMicros, tote.departureMicros - shippedMicros);
  }

  const shippedTotes = state.shippedMicros.size;
  const robots = [...state.robots.values()];
  const robotLoad = robots.reduce((sum, robot) => sum + meanLevel(robot.busy, nowMicros), 0);
  const utilization = (fleet: Fleet<unknown>): number =>
    ratio(meanLevel(fleet.busy, nowMicros), fleet.vehicles.size);
  return {
    parcels,
    totes: state.totes,
    shippedTotes,
    lateTotes,
    lateOnArrival,
    finishSeconds: toSeconds(finishMicros),
    minSlackSeconds: measuredShipped === 0 ? 0 : toSeconds(minSlackMicros),
    meanSlackSeconds: ratio(slackSeconds, measuredShipped),
    meanDwellSeconds: ratio(dwellSeconds, measuredShipped),
    meanTotesInHub: meanLevel(state.totesInHub, nowMicros),
    peakTotesInHub: state.totesInHub.peak,
    shippedRacks: state.shippedRacks,
    rackFill: ratio(shippedTotes, state.shippedRacks * slotCount(state.config.layout.rack)),
    toteMoves: state.toteMoves,
    emptyTravelSeconds: toSeconds(state.emptyTravelMicros),
    robotBusySeconds: robotLoad * toSeconds(nowMicros - robots[0]!.busy.fromMicros),
    robotUtilization: robotLoad / robots.length,
    rackMoves: state.rackMovers.trips,
    rackMoverUtilization: utilization(state.rackMovers),
    toteTransfers: state.toteBots.trips,
    toteBotUtilization: utilization(state.toteBots),
  };
}

export function describeTotesLeft(state: HubState): string[] {
  const lines = [
    `${state.totes - state.shippedMicros.size} of ${state.totes} totes are not shipped`,
  ];
  if (state.yard.size > 0) lines.push(`racks in the yard: ${state.yard.size}`);
  for (const rack of state.racks.values()) {
    const totes = totesIn(rack).map((tote) => tote.id);
    const where = rack.place?.id ?? rack.claimedBy;
    if (totes.length > 0) lines.push(`rack ${rack.id} at ${where} holds ${totes.join(', ')}`);
  }
  for (const [id, bay] of state.bays) {
    const totes = bay.use === 'position' ? [] : totesIn(bay.shelf).map((tote) => tote.id);
    if (totes.length > 0) lines.push(`shelf ${id} holds ${totes.join(', ')}`);
  }
  return lines;
}
