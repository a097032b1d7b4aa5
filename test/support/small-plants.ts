/** Plants that are small enough to run many times, and crowded enough to use every path. */
export const SMALL_HUB = {
  plant: {
    kind: 'hub',
    shuffleCells: 3,
    bufferCells: 1,
    stackRacks: 2,
    demand: { parcels: 1500, span: '2h', destinations: 6, racksPerTrailer: 2 },
  },
};

/** There is one of everything, and nowhere to park. */
export const CRAMPED_HUB = {
  plant: {
    kind: 'hub',
    shuffleCells: 2,
    bufferCells: 0,
    stackRacks: 1,
    stripRacks: 1,
    transferLocations: 1,
    rackMovers: 2,
    toteBots: 1,
    inboundStaging: 0,
    outboundStaging: 0,
    receivingDoors: 1,
    shippingDoors: 1,
    demand: { parcels: 600, span: '30min', destinations: 3, racksPerTrailer: 2 },
  },
};

/** Whole hours, so that operations end together, and with the shift. */
export const SMALL_FACTORY = {
  plant: {
    kind: 'factory',
    timeUnit: 'h',
    tables: {
      orders: Array.from({ length: 12 }, (_, n) => ({
        order_number: `o${n + 1}`,
        article_number: n % 3 === 2 ? 'BOX' : 'LID',
        number_of_items: 1 + (n % 2),
        start_date: 24 * (n >> 2),
      })),
      operations: [
        { article_number: 'LID', operation_number: 1, resource_number: 'SAW', cycle_time: 4 },
        { article_number: 'BOX', operation_number: 1, resource_number: 'SAW', cycle_time: 2 },
        { article_number: 'BOX', operation_number: 2, resource_number: 'GLUE', cycle_time: 2 },
      ],
      bom: [{ article_number: 'BOX', component_number: 'HINGE', quantity: 2 }],
      articles: ['LID', 'BOX', 'HINGE'].map((article_number) => ({ article_number, lead_days: 1 })),
      shifts: [{ shift_name: 'day', start_time: '06:00', end_time: '14:00' }],
    },
  },
};

/** Its batteries last for some twenty jobs. */
export const SMALL_TERMINAL = {
  plant: {
    kind: 'terminal',
    layout: '^^F\nv..',
    forklifts: 3,
    workers: 2,
    batteryKwh: 1,
    truckCapacity: 12,
    demand: { shipments: 80, destinations: 10, span: '1h' },
  },
};

/** A fork, a batch and a loop, with two switches of detail. */
export const SMALL_FLOW = {
  plant: {
    kind: 'flow',
    components: {
      in: { type: 'source', interarrival: { exponential: { mean: 30 } }, jobs: 120 },
      stock: { type: 'buffer' },
      belt: { type: 'conveyor', time: 40, capacity: 2 },
      oven: { type: 'machine', time: 50, batch: 2 },
      press: { type: 'machine', time: 30, failures: { uptime: '10min', repair: '1min' } },
      check: { type: 'switch' },
      out: { type: 'sink' },
    },
    links: [
      ['in', 'stock', 'belt', 'oven', 'check', 'out'],
      ['stock', 'press', 'check', 'stock'],
    ],
    detail: [
      { at: '15min', level: 'coarsest' },
      { at: '45min', level: 0 },
    ],
  },
  controllers: { router: { routes: { check: { shares: { out: 4, stock: 1 } } } } },
};
