/** The hub controller's AnalysisFormer. */
import { distanceMeters } from '../../../proto/hub-geometry.ts';
import type { View } from '../../core/define-controller.ts';
import type { Cell, HubModel, HubTypes, Place, StripRack } from './model.ts';
import { planVisit } from './plan-visit.ts';
import { sizeOf } from './pool.ts';

/** These two bound the cost of a decision, however large the hub or its backlog. */
const RACKS_CONSIDERED = 24;
const CELLS_CONSIDERED = 32;

/** A strip rack could go to a cell, or stay in the one where it stands, and give up some totes. */
export interface RackVisit {
  readonly rack: string;
  readonly cell: string;
  /** The earliest among the rack's totes. */
  readonly departureMicros: number;
  /** How many of its totes the cell would stack. */
  readonly totes: number;
  readonly totesLeft: number;
  /** Partly filled stack racks that would have to make way. */
  readonly displacedStacks: number;
  /** Zero if the rack is already there. */
  readonly distanceMeters: number;
  /** Moves that the cell's robot has still to make. */
  readonly queuedMoves: number;
  readonly opensCell: boolean;
}

export function feasibleVisits(view: View<HubTypes>, subject: HubTypes['subject']): RackVisit[] {
  const { model } = view;
  const visits: RackVisit[] = [];
  const consider = (rack: StripRack, cell: Cell): void => {
    const visit = describeVisit(view, rack, cell);
    if (visit) visits.push(visit);
  };

  if ('rack' in subject) {
    const { rack } = subject;
    for (const index of cellsNear(model, rack.place!)) {
      const cell = model.cells[index]!;
      if (sizeOf(cell.freeStripPositions) > 0 || rack.place!.cell === cell) consider(rack, cell);
    }
  } else {
    const { cell } = subject;
    for (const rack of cell.lingering) consider(rack, cell);
    if (sizeOf(cell.freeStripPositions) === 0) return visits;
    for (const rack of mostUrgentRacks(model)) if (rack.place!.cell !== cell) consider(rack, cell);
  }
  return visits;
}

/** Most urgent first. */
export function mostUrgentRacks(model: HubModel): StripRack[] {
  return model.waiting.slice(-RACKS_CONSIDERED).reverse();
}

function describeVisit(view: View<HubTypes>, rack: StripRack, cell: Cell): RackVisit | undefined {
  const shares = planVisit(view, rack, cell);
  if (shares.length === 0) return undefined;

  let totes = 0;
  let displacedStacks = 0;
  for (const share of shares) {
    totes += share.totes;
    if (share.way === 'displace') displacedStacks++;
  }
  const place = rack.place!;
  return {
    rack: rack.id,
    cell: cell.id,
    departureMicros: rack.departureMicros,
    totes,
    totesLeft: rack.lots.reduce((sum, lot) => sum + lot.totes.length, -totes),
    displacedStacks,
    distanceMeters: place.cell === cell ? 0 : distanceMeters(place.at, cell.at),
    queuedMoves: cell.queuedMoves,
    opensCell: !cell.open,
  };
}

function cellsNear({ cells }: HubModel, place: Place): readonly number[] {
  const metersTo = (index: number): number => distanceMeters(place.at, cells[index]!.at);
  place.nearbyCells ??= [...cells.keys()]
    .sort((a, b) => metersTo(a) - metersTo(b))
    .slice(0, CELLS_CONSIDERED);
  return place.nearbyCells;
}
