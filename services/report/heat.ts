/**
 * The colours of traffic, from least to most, which the report and the viewer share. They darken
 * evenly, so they can be read without telling hues apart.
 */
export const HEAT = ['#fee391', '#fec44f', '#fe9929', '#d95f0e', '#8c2d04'];
export const NO_HEAT = '#d5dae1';

/** Returns the heat level of a trip count: from 1 to `HEAT.length`, or 0 for no trips. */
export function heatLevel(trips: number, mostTrips: number): number {
  return trips === 0 ? 0 : Math.ceil((HEAT.length * trips) / mostTrips);
}

/** Returns the highest trip count of each heat level, for a legend. */
export function heatBounds(mostTrips: number): number[] {
  return HEAT.map((_, index) => Math.floor((mostTrips * (index + 1)) / HEAT.length));
}
