import type { FactoryLayout, Order } from '../../proto/twinyard/v1/factory.ts';
import type { Distribution, WallClock } from '../index.ts';

export interface Shift {
  /** The days on which it begins. 0 is Monday. */
  readonly weekdays: readonly number[];
  /**
   * From that day's midnight by the wall clock. A night shift ends after 24 hours, and its stretch
   * after a break may also start then.
   */
  readonly startMicros: number;
  readonly endMicros: number;
}

export interface WorkCalendar {
  readonly clock: WallClock;
  /** False when the input has no dates. The run then starts on a Monday at midnight. */
  readonly isDated: boolean;
  /** Days since 1970 on which no shift begins. */
  readonly holidays: ReadonlySet<number>;
}

export interface Breakdowns {
  /** Time at work from one repair to the next failure. */
  readonly between: Distribution;
  /** Time on shift. */
  readonly repair: Distribution;
}

/** What the plant knows of a resource beyond what the dispatcher is told. */
export interface ResourceSpec {
  readonly name: string;
  /** Null if it never stops. */
  readonly shifts: readonly Shift[] | null;
  readonly costPerHour: number;
  readonly costPerItem: number;
  readonly breakdowns: Breakdowns | null;
  /** The coefficient of variation of an operation's time. */
  readonly variation: number;
}

export interface Arrival {
  readonly order: Order;
  readonly startMicros: number;
}

export interface FactoryConfig {
  readonly layout: FactoryLayout;
  readonly calendar: WorkCalendar;
  /** By resource. */
  readonly specs: ReadonlyMap<string, ResourceSpec>;
  /** By article, for one item. */
  readonly standardCosts: ReadonlyMap<string, number>;
  readonly articleNames: ReadonlyMap<string, string>;
  /** By article: its place in `layout.routings`, for orders that come from an MES. */
  readonly routingOf: ReadonlyMap<string, number>;
  /** In order of start. */
  readonly arrivals: readonly Arrival[];
  /** Orders that cannot be made. They are only reported. */
  readonly withoutRouting: readonly Arrival[];
  readonly warmupMicros: number;
  /** An operation then takes as long as its machine says. Suppliers are still simulated. */
  readonly hasRealMachines?: boolean;
}
