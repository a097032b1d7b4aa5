import type { PlantTypes, Simulation } from '../../plant/kernel/define-plant.ts';
import type { Floor, FloorContext } from '../mes/floor.ts';

/** What a kind of plant needs to take job orders, to be forecast, and to have its endpoint checked. */
export interface LiveKind<T extends PlantTypes = PlantTypes, Census = object> {
  readonly census: {
    encode(census: Census): Buffer;
    decode(bytes: Uint8Array): Census;
  };
  takeCensus(state: T['state'], nowMicros: number): Census;
  restore(config: T['config'], census: Census, simulation: Simulation<T>): T['state'];
  floor(context: FloorContext<T['state']>): Floor;
  /** The role whose solvers a forecast tries, and the KPIs that it shows. */
  readonly forecast: { readonly role: string; readonly kpis: readonly string[] };
  /** Commands that move nothing in any plant. The report must repeat its number as `request`. */
  readonly probes: {
    readonly actor: string;
    report(request: number): T['command'];
    readonly impossible: T['command'];
  };
}
