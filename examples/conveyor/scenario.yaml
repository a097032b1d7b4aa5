# The benchmark of Winkels et al.: a main loop, with a side loop to each of three machines.
# `twinyard synthesize` finds other ways to connect them. The times and costs are made up.
twinyard: 1
until: 4h
warmup: 20min

plant:
  kind: flow
  components:
    in:
      {
        type: source,
        interarrival: { exponential: { mean: 12 } },
        jobTypes: { a1: 1, b1: 1, c1: 1, d1: 1 },
      }
    M1: { type: machine, time: { uniform: { min: 20, max: 28 } }, makes: { a1: a2, b2: b3 } }
    M2:
      {
        type: machine,
        time: { uniform: { min: 14, max: 22 } },
        makes: { a2: a3, b3: b4, c1: c2, d1: d2 },
      }
    M3: { type: machine, time: { uniform: { min: 16, max: 24 } }, makes: { b1: b2, d2: d3 } }
    out: { type: sink }

    w1: &switch { type: switch, time: 2 }
    w2: *switch
    w3: *switch
    w4: *switch
    w5: *switch
    w6: *switch
    w7: *switch
    w8: *switch

    # A job takes the conveyor that carries its type.
    infeed: &conveyor { type: conveyor, time: 10, capacity: 3 }
    main-1: *conveyor
    to-M1: { <<: *conveyor, carries: [a1, b2] }
    from-M1: *conveyor
    past-M1: { <<: *conveyor, carries: [b1, c1, d1] }
    main-2: *conveyor
    to-M2: { <<: *conveyor, carries: [a2, b3, c1, d1] }
    from-M2: *conveyor
    past-M2: { <<: *conveyor, carries: [b1] }
    done-M2: { <<: *conveyor, carries: [a3, b4, c2] }
    main-3: { <<: *conveyor, carries: [b1, d2] }
    to-M3: { <<: *conveyor, carries: [b1, d2] }
    from-M3: *conveyor
    past-M3: { <<: *conveyor, carries: [a3, b4, c2] } # idle, as those leave at w5
    done-M3: { <<: *conveyor, carries: [d3] }
    return: { <<: *conveyor, carries: [b2] }
    waiting: { type: buffer } # without it, a full loop would deadlock
    outfeed: *conveyor
  links:
    - [in, infeed, w1, main-1, w2, past-M1, w3, main-2, w4, past-M2, w5, main-3, w6, past-M3, w7]
    - [w2, to-M1, M1, from-M1, w3]
    - [w4, to-M2, M2, from-M2, w5]
    - [w6, to-M3, M3, from-M3, w7]
    - [w7, return, waiting, w1]
    - [w5, done-M2, w8]
    - [w7, done-M3, w8, outfeed, out]

controllers:
  router:
    merges:
      w1: { priority: waiting }

synthesis:
  machines:
    M1: { cost: 100 }
    M2: { cost: 180 } # try  count: { max: 2 }
    M3: { cost: 120 }
  # maxCost: 800
  # maxConveyors: 14
