import type { Invariants } from '../index.ts';
import { totesIn, type HubState } from './state.ts';

export const hubInvariants: Invariants<HubState> = {
  'totes-are-conserved'(state) {
    const present = new Set<string>();
    const shelves = [...state.bays.values()].flatMap((bay) => ('shelf' in bay ? bay.shelf : []));
    for (const holder of [...state.yard.values(), ...state.racks.values(), ...shelves]) {
      for (const { id } of totesIn(holder)) {
        if (present.has(id) || state.shippedMicros.has(id)) return `tote ${id} is in two places`;
        present.add(id);
      }
    }
    for (const { trip } of state.toteBots.vehicles.values()) if (trip) present.add(trip.tote.id);
    const { value } = state.totesInHub;
    return present.size === value || `${value} totes came and stayed, but ${present.size} are here`;
  },

  'one-rack-to-a-place'({ racks }) {
    for (const rack of racks.values()) {
      const { id, place, claimedBy } = rack;
      if (place ? place.rack !== rack : !claimedBy) return `rack ${id} has lost its place`;
    }
    return true;
  },

  'totes-match-their-rack'({ racks }) {
    for (const rack of racks.values()) {
      const stray = rack.label && totesIn(rack).find((tote) => tote.destination !== rack.label);
      if (stray) return `tote ${stray.id} is in rack ${rack.id}, which is for ${rack.label}`;
    }
    return true;
  },
};
