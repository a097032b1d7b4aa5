import type { Invariants } from '../index.ts';
import type { TerminalState } from './state.ts';

export const terminalInvariants: Invariants<TerminalState> = {
  'pallets-are-conserved'({ docks, trucks, forklifts, levels }) {
    const held = [...docks.values(), ...trucks.values()].flatMap(({ pallets }) => pallets);
    const lifted = [...forklifts.values()].flatMap(({ carriage }) =>
      carriage?.pallet.holder === null ? carriage.pallet : [],
    );
    const count = held.length + lifted.length;
    if (new Set([...held, ...lifted]).size < count) return 'a pallet is in two places';
    return (
      count === levels.pallets.value ||
      `${levels.pallets.value} pallets came and stayed, but ${count} are here`
    );
  },

  'capacities-are-kept'({ docks, trucks, stations, forklifts, levels, config }) {
    for (const [id, { pallets, capacity }] of [...docks, ...trucks]) {
      if (pallets.length > capacity) {
        return `${id} holds ${pallets.length} pallets, and has room for ${capacity}`;
      }
    }
    for (const [id, station] of stations) {
      if (station.forklifts > station.layout.chargers) return `${id} has too many forklifts`;
    }
    for (const [id, { kwh }] of forklifts) {
      if (kwh < -1e-9) return `the battery of ${id} is below zero`;
    }
    return (
      levels.workers.value <= config.layout.workers || 'more are at work than there are workers'
    );
  },
};
