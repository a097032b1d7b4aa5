# A production line whose level of detail changes as it runs, after Huber and Dangelmaier.
twinyard: 1
until: 3d

plant:
  kind: flow
  components:
    in: { type: source, interarrival: { exponential: { mean: 75 } } }
    stock: { type: buffer, capacity: 10 }
    saw: { type: machine, time: { triangular: { min: 40, mode: 50, max: 75 } } }
    belt: { type: conveyor, time: 2min, capacity: 6 }
    fork: { type: switch }
    queue-a: { type: buffer, capacity: 4 }
    mill-a: &mill
      type: machine
      time: { lognormal: { mean: 110, sd: 25 } }
      failures: { uptime: { exponential: { mean: 6h } }, repair: { exponential: { mean: 20min } } }
    queue-b: { type: buffer, capacity: 4 }
    mill-b: *mill
    join: { type: merge }
    tray: { type: buffer, capacity: 8 }
    washer: { type: machine, batch: 4, time: 3min }
    drying: { type: delay, time: 10min, capacity: 12 }
    out: { type: sink }
  links:
    - [in, stock, saw, belt, fork]
    - [fork, queue-a, mill-a, join]
    - [fork, queue-b, mill-b, join]
    - [join, tray, washer, drying, out]
  detail:
    - { at: 1d, level: coarsest } # the whole line is one delay
    - { at: 2d, focus: mill-a, distance: 2 } # the mills are in detail, and what is far from them is not
    - { at: 60h, level: 0 }

controllers:
  router:
    routes:
      fork: shortest-queue # or first-free, round-robin, or { shares: { queue-a: 2, queue-b: 1 } }
