/**
 * The scenarios of the snapshots in this folder. Twinyard 0.1.0 took each at `cutSeconds`, while
 * controllers had crashed and waited for a report that was delayed. They are never written anew.
 */
import {
  CRAMPED_HUB,
  SMALL_FACTORY,
  SMALL_FLOW,
  SMALL_TERMINAL,
} from '../../support/small-plants.ts';

function recovering(scenario, targets, at) {
  const crashes = targets.map((target) => ({ type: 'crash', target, at }));
  const faults = [...crashes, { type: 'delay', from: 'plant', at, for: 50, by: 60 }];
  return { scenario: { twinyard: 1, ...scenario, faults }, targets, cutSeconds: at + 30 };
}

const motionHub = { plant: { ...CRAMPED_HUB.plant, motionCells: 'all' } };

export const RECOVERING = {
  hub: recovering(motionHub, ['hub', 'cell-1', 'robot-1'], 1200),
  factory: recovering(SMALL_FACTORY, ['dispatcher'], 30 * 3600),
  terminal: recovering(SMALL_TERMINAL, ['dispatcher'], 1200),
  flow: recovering(SMALL_FLOW, ['router'], 600),
};
