import { watched } from '../../controllers/core/bind-chart.ts';
import { stateName, statesOf, transitionsOf } from '../../controllers/core/outline.ts';
import type { Twin } from '../runtime/twin.ts';
import type { AnyController } from '../scenario/roles.ts';

export interface Reach {
  readonly total: number;
  readonly unreached: readonly string[];
}

/** The states and transitions that the runs have reached, by role name. */
export type CoverageReport = Readonly<
  Record<string, { readonly states: Reach; readonly transitions: Reach }>
>;

/**
 * Which states and transitions of each role's chart any of its actors has come to, over many runs.
 */
export class Coverage {
  readonly #roles = new Map<string, { controller: AnyController; visited: Set<string> }>();

  constructor({ actors }: Twin) {
    for (const { role, controller } of actors) {
      if (this.#roles.has(role)) continue;
      const visited = new Set<string>();
      this.#roles.set(role, {
        controller: watched(controller, (name) => visited.add(name)),
        visited,
      });
    }
  }

  readonly watch = (twin: Twin): Twin => ({
    ...twin,
    actors: twin.actors.map((actor) => ({
      ...actor,
      controller: this.#roles.get(actor.role)?.controller ?? actor.controller,
    })),
  });

  report(): CoverageReport {
    const entries = [...this.#roles].map(([role, { controller, visited }]) => {
      const reach = (names: readonly string[]): Reach => ({
        total: names.length,
        unreached: names.filter((name) => !visited.has(name)),
      });
      const states = reach(statesOf(controller.chart).map(stateName));
      const transitions = reach(transitionsOf(controller.chart).map(({ name }) => name));
      return [role, { states, transitions }] as const;
    });
    return Object.fromEntries(entries);
  }
}
