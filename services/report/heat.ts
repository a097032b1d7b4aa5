/** The colours of traffic, which the report and the viewer share. They darken evenly, so no eye needs hue to read them. */
export const HEAT = ['#fee391', '#fec44f', '#fe9929', '#d95f0e', '#8c2d04'];
export const NO_HEAT = '#d5dae1';

/** From 1 to the number of colours, or 0 for no trips. */
export function heatLevel(trips: number, mostTrips: number): number {
  return trips === 0 ? 0 : Math.ceil((HEAT.length * trips) / mostTrips);
}

/** The most trips of each level. */
export function heatBounds(mostTrips: number): number[] {
  return HEAT.map((_, index) => Math.floor((mostTrips * (index + 1)) / HEAT.length));
}
