/** What a twin needs to take job orders, to be forecast, and to have its endpoint checked. */
import type { PlantTypes, Simulation } from '../../plant/kernel/define-plant.ts';
import type { JobOrderContext, JobOrderHandler } from './job-order-handler.ts';

/**
 * A census says where all work stands, in terms that a real plant could report too. A simulated
 * plant can start from one at any later time, and under changed code or keys.
 */
export interface CensusDefinition<T extends PlantTypes> {
  /** The census's message in the twin's `proto`. Without this, a census is any plain data. */
  readonly message?: string;
  take(this: void, state: T['state'], nowMicros: number): object;
  /** Takes the place of the plant's `start`. It throws if the census does not fit the configuration. */
  restore(config: T['config'], census: object, simulation: Simulation<T>): T['state'];
}

export interface ForecastDefinition {
  /** The role whose solvers a forecast tries. */
  readonly role: string;
  /** The KPIs that a forecast shows. */
  readonly kpis: readonly string[];
  /** Solvers that are tried only when they are asked for, as they need more input. */
  readonly skippedSolvers?: readonly string[];
}

/** Commands that move nothing, with which `conformance` tries a plant's endpoint. */
export interface Probes<T extends PlantTypes> {
  /** The actor in whose name the commands are sent. */
  readonly actor: string;
  /** Asks for a report, which must repeat this number in its field `request`. */
  report(this: void, request: number): T['command'];
  /** A command that every plant of this kind refuses. */
  readonly impossible: T['command'];
}

export interface LiveOptions<T extends PlantTypes> {
  /** Lets `serve` take job orders from an MES. It is called once, before the run's first instant. */
  jobOrders?(this: void, context: JobOrderContext<T>): JobOrderHandler;
  readonly census?: CensusDefinition<T>;
  readonly forecast?: ForecastDefinition;
  readonly probes?: Probes<T>;
}
