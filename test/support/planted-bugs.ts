/** The bundled controllers, each with one mistake of a kind that people make. */
import { createMachine } from 'xstate';
import { dispatcher } from '../../controllers/factory/dispatcher/dispatcher.ts';
import { cellController } from '../../controllers/hub/cell/cell-controller.ts';
import { hubController } from '../../controllers/hub/hub/hub-controller.ts';

/** Each change gets the true maintainer first, and then its arguments. */
function withMaintainers(controller, changes) {
  const changed = Object.entries(changes).map(([type, change]) => [
    type,
    (...args) => change(controller.maintain[type], ...args),
  ]);
  return { ...controller, maintain: { ...controller.maintain, ...Object.fromEntries(changed) } };
}

function withState(controller, name, change) {
  const { states, ...rest } = controller.chart.config;
  return {
    ...controller,
    chart: createMachine({ ...rest, states: { ...states, [name]: change(states[name]) } }),
  };
}

/** It does not mark the slot that it has just filled. */
export const booksSlotTwice = withMaintainers(cellController, {
  ToteMoved(maintain, model, moved) {
    maintain(model, moved);
    model.bays.get(moved.to.place).slots[moved.to.slot].tote = null;
  },
});

/** It notes the start of a shift, but does not look at what queued overnight. */
export const sleepsThroughShiftStart = withMaintainers(dispatcher, {
  ShiftChanged(maintain, model, changed) {
    maintain(model, changed);
    model.otherStations.length = 0;
  },
});

/** It waits for a tote to have been moved, and so never tries a failed pick again. */
export const neverRetriesPick = withState(cellController, 'working', ({ on }) => ({
  on: { ToteMoved: on.ToteMoved, WrongTote: on.WrongTote, Refused: on.Refused },
}));

/** After a restart it orders again whatever has not come, though that is on its way. */
export const buysAgain = withMaintainers(dispatcher, {
  FactoryReport(maintain, model, report) {
    const stocks = report.stocks.map((stock) => ({ ...stock, expected: 0 }));
    maintain(model, { ...report, stocks });
  },
});

/** It takes a finished operation as proof of being on shift, which holds only if the bell came first. */
export const trustsOrderOfEvents = withMaintainers(dispatcher, {
  OperationEnded(maintain, model, ended, nowMicros) {
    maintain(model, ended, nowMicros);
    if (model.stations.get(ended.resource).onShift) model.provenMicros = nowMicros;
  },
  ShiftChanged(maintain, model, changed, nowMicros) {
    if (changed.onShift || model.provenMicros !== nowMicros) maintain(model, changed);
  },
});

/** A visit must be worth the trip, so a destination with one tote in a rack is never served. */
export const starvesRareDestination = (visits, context) => {
  const worthwhile = visits.filter(({ totes }) => totes > 1);
  return worthwhile.length > 0 ? hubController.solvers['best-match'](worthwhile, context) : null;
};

/** After a restart it believes that the robot stands still, whatever the report says. */
export const ignoresMoveUnderWay = withMaintainers(cellController, {
  CellReport: (maintain, model, report) => maintain(model, { ...report, isMoving: false }),
});

/** It rebuilds its model from the racks alone, and forgets totes on shelves and bots. */
export const forgetsShelves = withMaintainers(hubController, {
  HubReport: (maintain, model, report, nowMicros) =>
    maintain(model, { ...report, looseTotes: [] }, nowMicros),
});
