// Generated from the .proto file of the same name by `npm run generate`.

/** From the dispatcher to the plant. */
export type FactoryCommand = ReleaseOrder | StartOperation | BuyMaterial | ReportFactory;

/** From the plant to the dispatcher. */
export type FactoryObservation =
  | OrderReceived
  | OperationEnded
  | MaterialReceived
  | ShiftChanged
  | MachineFailed
  | MachineRepaired
  | OrderCancelled
  | FactoryReport;

/** A production order. */
export interface Order {
  readonly id: string;
  readonly article: string;
  readonly quantity: number;
  /** Its place among all orders, from 0. Ties go to the lower. */
  readonly row: number;
  /** Negative when that was before the start. */
  readonly dueMicros?: number;
  /** An index into FactoryLayout.routings. */
  readonly routing: number;
  /** Its items go into stock, as components of other orders. */
  readonly forStock: boolean;
  /**
   * Only for an order that is on the floor at the start, or comes back after a pause. It has had its
   * components.
   */
  readonly progress?: Progress;
  /** From an MES. An order waits for all with a higher one. Absent counts as 0. */
  readonly priority?: number;
}

export interface Progress {
  /** An index into the routing's steps. */
  readonly step: number;
  /** At that step. If there are any, its setup is done too. */
  readonly itemsDone: number;
}

/** Draws an order's components from stock and puts it on the floor. */
export interface ReleaseOrder {
  readonly type: 'ReleaseOrder';
  readonly order: string;
}

/** Has an idle machine that is on shift do an order's next step. */
export interface StartOperation {
  readonly type: 'StartOperation';
  readonly order: string;
  readonly step: number;
  readonly resource: string;
  /** Counted from 0 within the resource. */
  readonly machine: number;
}

/** Orders a bought article from its supplier. */
export interface BuyMaterial {
  readonly type: 'BuyMaterial';
  readonly article: string;
  readonly quantity: number;
}

/** Asks for a FactoryReport. */
export interface ReportFactory {
  readonly type: 'ReportFactory';
  /** Any number. The report repeats it. */
  readonly request: number;
}

/** An order's start date has come. */
export interface OrderReceived {
  readonly type: 'OrderReceived';
  readonly order: Order;
}

/** The machine is idle. After its last step the order is finished. */
export interface OperationEnded {
  readonly type: 'OperationEnded';
  readonly order: string;
  readonly resource: string;
  readonly machine: number;
}

/** A purchase or a finished order has gone into stock. */
export interface MaterialReceived {
  readonly type: 'MaterialReceived';
  readonly article: string;
  readonly quantity: number;
}

/** A resource is on shift unless it has been said not to be. */
export interface ShiftChanged {
  readonly type: 'ShiftChanged';
  readonly resources: readonly string[];
  readonly onShift: boolean;
}

/** The order stays on the machine, and goes on after the repair. */
export interface MachineFailed {
  readonly type: 'MachineFailed';
  readonly resource: string;
  readonly machine: number;
}

export interface MachineRepaired {
  readonly type: 'MachineRepaired';
  readonly resource: string;
  readonly machine: number;
}

/** The order has left the factory unfinished. One that was on a machine has ended that step first. */
export interface OrderCancelled {
  readonly type: 'OrderCancelled';
  readonly order: string;
}

/** All orders, machines and stock. It tells of everything that was observed before it. */
export interface FactoryReport {
  readonly type: 'FactoryReport';
  readonly request: number;
  /** Those that are open, in the order in which they were received. */
  readonly orders: readonly OrderState[];
  /** Finished or cancelled. */
  readonly closedOrders: readonly string[];
  readonly resources: readonly ResourceState[];
  readonly stocks: readonly StockState[];
}

export interface OrderState {
  readonly order: Order;
  /** The one that it waits for or is on a machine for. */
  readonly step: number;
  readonly isReleased: boolean;
  /** For an order in a queue, when it joined that. */
  readonly sinceMicros: number;
}

export interface ResourceState {
  readonly id: string;
  readonly onShift: boolean;
  readonly machines: readonly MachineState[];
}

export interface MachineState {
  /** Empty when it is idle. */
  readonly order: string;
  /** What it is set up for, where setups are kept. */
  readonly setup: string;
  readonly isDown: boolean;
}

export interface StockState {
  readonly article: string;
  readonly onHand: number;
  /** What purchases and the run's own orders have yet to put into stock. */
  readonly expected: number;
  /** All that has been ordered from the supplier. */
  readonly bought: number;
}

/** All that it takes to start a simulated factory where this one stands. Only the report is required. */
export interface FactoryCensus {
  readonly report: FactoryReport;
  /** Without one, an operation that is on a machine begins anew. */
  readonly operations: readonly OperationState[];
  /** Without one, what is on order comes after its whole lead time. */
  readonly deliveries: readonly Delivery[];
  /** Those that are closed or to come as well. Closed orders without one are left out of the KPIs. */
  readonly records: readonly OrderRecord[];
}

export interface OperationState {
  readonly order: string;
  readonly startedMicros: number;
  /** Work on shift, by the routing's times. */
  readonly leftMicros: number;
}

export interface Delivery {
  readonly article: string;
  readonly quantity: number;
  readonly dueMicros: number;
}

export interface OrderRecord {
  readonly order: Order;
  /** When it was or will be received. */
  readonly startMicros: number;
  readonly finishedMicros?: number;
  readonly cancelledMicros?: number;
  /** It is in no report, and its order's progress says where it stands. */
  readonly isPaused: boolean;
  /**
   * For an order on the floor: the number of the operation that its step is. With this, it finds its
   * place in a routing that has been changed.
   */
  readonly operation?: number;
}

/** What the dispatcher is told before its first turn. */
export interface DispatcherSetup {
  readonly layout: FactoryLayout;
  /** A given schedule. Each resource's entries are in the order in which it should do them. */
  readonly sequence: readonly SequenceEntry[];
  /** What the plan needs to be bought ahead, in order of time. */
  readonly purchases: readonly Purchase[];
}

export interface SequenceEntry {
  readonly resource: string;
  readonly order: string;
  readonly step: number;
}

/** When to have ordered so much of an article in all. */
export interface Purchase {
  readonly article: string;
  readonly total: number;
  readonly atMicros: number;
}

/** The factory's master data. */
export interface FactoryLayout {
  readonly resources: readonly Resource[];
  readonly routings: readonly Routing[];
  /** Those that have components or are one. */
  readonly articles: readonly Article[];
  /** A machine needs no setup for the article and operation that it did last. */
  readonly keepSetup: boolean;
}

export interface Resource {
  readonly id: string;
  /** 0 for an outside supplier, who takes any number of orders at once. */
  readonly machines: number;
}

export interface Routing {
  readonly steps: readonly RoutingStep[];
}

export interface RoutingStep {
  /** The operation's number in the source. */
  readonly operation: number;
  /** The resources that can do it, the first choice first. */
  readonly alternatives: readonly Alternative[];
}

export interface Alternative {
  readonly resource: string;
  /** Once for an order. */
  readonly setupMicros: number;
  /** Load, cycle and unload of one item. */
  readonly itemMicros: number;
}

export interface Article {
  readonly id: string;
  readonly components: readonly Component[];
  /** At the start. */
  readonly stock: number;
  /** What the run's own orders will put into stock. */
  readonly expected: number;
  /** Absent for an article that cannot be bought. */
  readonly purchasing?: Purchasing;
}

export interface Component {
  readonly article: string;
  /** For one item. */
  readonly quantity: number;
}

export interface Purchasing {
  readonly leadMicros: number;
  readonly reorderPoint: number;
  /** It is bought in multiples of this, or in any amount if this is 0. */
  readonly lotSize: number;
}
