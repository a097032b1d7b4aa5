import { minBy, type HubSolver } from 'twinyard/controller';

/** The visit that stacks the most totes, and among equals the nearest. */
const mostTotes: HubSolver = (visits) =>
  minBy(
    visits,
    (visit) => -visit.totes,
    (visit) => visit.distanceMeters,
  );

export default mostTotes;
