/** The router's ModelMaintainer. */
import type { FlowReport, JobReady } from '../../proto/twinyard/v1/flow.ts';
import type { ControllerDefinition } from '../core/define-controller.ts';
import type { RouterModel, RouterTypes, Waiting } from './model.ts';

export const maintain: ControllerDefinition<RouterTypes>['maintain'] = {
  JobReady(model, message, nowMicros) {
    model.waiting.push(waitingOf(message, nowMicros));
  },

  LoadChanged(model, { inlet: name, jobs, room }) {
    const inlet = model.inlets.get(name)!;
    inlet.jobs += jobs;
    inlet.room += room;
  },

  FlowReport: rebuild,
};

/** A job that was held keeps its ways, so that no share is drawn for it twice. */
function rebuild(model: RouterModel, { links, inlets, waiting }: FlowReport): void {
  model.inlets = new Map(inlets.map(({ inlet, jobs, room }) => [inlet, { jobs, room }]));
  model.ways = new Map();
  const inletNames = new Map(links.map(({ from, to, inlet }) => [`${from}>${to}`, inlet]));
  for (const from of new Set(links.map((link) => link.from))) {
    const { targets } = model.routes.get(from)!;
    model.ways.set(
      from,
      targets.map(({ to, share }) => ({
        to,
        share,
        inlet: model.inlets.get(inletNames.get(`${from}>${to}`)!) ?? null,
      })),
    );
  }
  model.waiting = waiting
    .toSorted((a, b) => a.sinceMicros - b.sinceMicros)
    .map((each) => {
      const ways = model.ways.get(each.from)!.filter(({ to }) => each.heldFor.includes(to));
      return {
        ...waitingOf(each, each.sinceMicros),
        ...(ways.length > 0 && { ways, isHeld: true }),
      };
    });
}

function waitingOf({ job, jobType, from }: Omit<JobReady, 'type'>, sinceMicros: number): Waiting {
  return { job, jobType, from, sinceMicros, ways: null, isHeld: false };
}
