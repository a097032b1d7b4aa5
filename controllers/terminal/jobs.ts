/** The dispatcher's AnalysisFormer and TaskDefiner for forklifts. */
import { metersBetween, stopAt } from '../../proto/terminal-geometry.ts';
import type { Pallet } from '../../proto/twinyard/v1/terminal.ts';
import type { Turn, View } from '../core/define-controller.ts';
import { minBy } from '../core/min-by.ts';
import {
  remove,
  type DispatcherTypes,
  type Dock,
  type Forklift,
  type Place,
  type TerminalModel,
} from './model.ts';

/** A pallet that could be carried now, and the idle forklift that is nearest to it. */
export interface ForkliftJob {
  readonly kind: 'unload' | 'handle' | 'load';
  readonly pallet: Pallet;
  readonly forklift: string;
  /** Docks. Only handling goes from one to another. */
  readonly from: string;
  readonly to: string;
  readonly emptyMeters: number;
  readonly loadedMeters: number;
  /** Since when the pallet has stood in its area, or the truck without a forklift. */
  readonly sinceMicros: number;
}

/** By dock: the next pallet for or from its truck, and the oldest in its area that has somewhere to go. */
export function feasibleJobs({ model }: View<DispatcherTypes>): ForkliftJob[] {
  const jobs: ForkliftJob[] = [];
  if (model.ready.length === 0 || model.freeWorkers === 0) return jobs;
  for (const dock of model.docks.values()) {
    const { truck, stored } = dock;
    const isOpen = truck !== null && truck.isOpen && !truck.isWorked;
    if (dock.layout.isUnloading) {
      const next = isOpen && hasRoom(dock) && truck.pallets[0];
      if (next) jobs.push(jobOf(model, 'unload', next, dock, dock, truck.sinceMicros));
      const oldest = stored.find((pallet) => hasRoom(goalOf(model, pallet)));
      if (oldest) {
        jobs.push(jobOf(model, 'handle', oldest, dock, goalOf(model, oldest), oldest.sinceMicros));
      }
    } else if (isOpen && truck.room > 0 && !truck.isDue) {
      const next = stored.find(({ destination }) => destination === truck.relation!.destination);
      if (next) {
        jobs.push(
          jobOf(model, 'load', next, dock, dock, Math.max(truck.sinceMicros, next.sinceMicros)),
        );
      }
    }
  }
  return jobs;
}

export function startJob(turn: Turn<DispatcherTypes>, job: ForkliftJob): void {
  const { model } = turn;
  const { kind, pallet } = job;
  const forklift = model.forklifts.get(job.forklift)!;
  const from = { dock: model.docks.get(job.from)!, isInTruck: kind === 'unload' };
  const to = { dock: model.docks.get(job.to)!, isInTruck: kind === 'load' };
  if (from.isInTruck) from.dock.truck!.pallets.shift();
  else from.dock.stored = from.dock.stored.filter(({ id }) => id !== pallet.id);
  if (to.isInTruck) {
    model.relations.get(pallet.destination)!.staged--;
    model.backlog--;
  }
  remove(model.ready, forklift);
  promise(model, forklift, { pallet, from, to }, false);
  turn.command({
    type: 'CarryPallet',
    forklift: forklift.id,
    pallet: pallet.id,
    to: { dock: job.to, isInTruck: to.isInTruck },
  });
}

/** Books what a carriage needs: a worker, a place for the pallet, and the trucks that it goes into. */
export function promise(
  model: TerminalModel,
  forklift: Forklift,
  carriage: { pallet: Pallet; from: Place; to: Place },
  isLifted: boolean,
): void {
  const { from, to } = carriage;
  forklift.carriage = carriage;
  model.freeWorkers--;
  if (from.isInTruck && !isLifted) from.dock.truck!.isWorked = true;
  if (to.isInTruck) {
    to.dock.truck!.isWorked = true;
    to.dock.truck!.room--;
  } else {
    to.dock.taken++;
  }
}

function jobOf(
  model: TerminalModel,
  kind: ForkliftJob['kind'],
  { id, destination }: Pallet,
  from: Dock,
  to: Dock,
  sinceMicros: number,
): ForkliftJob {
  const { layout } = model.setup;
  const pick = stopAt(from.layout, kind === 'unload');
  const forklift = minBy(model.ready, ({ stop }) => metersBetween(layout, pick, stop));
  return {
    kind,
    pallet: { id, destination },
    forklift: forklift.id,
    from: from.layout.id,
    to: to.layout.id,
    emptyMeters: metersBetween(layout, forklift.stop, pick),
    loadedMeters: metersBetween(layout, pick, stopAt(to.layout, kind === 'load')),
    sinceMicros,
  };
}

function hasRoom({ taken, layout }: Dock): boolean {
  return taken < layout.capacity;
}

export function goalOf({ relations }: TerminalModel, { destination }: Pallet): Dock {
  return relations.get(destination)!.dock;
}
