twinyard: 1
plant:
  kind: flow
  components:
    in:
      type: source
      interarrival:
        exponential:
          mean: 30
      jobs: 130
    stock:
      type: buffer
    belt:
      type: conveyor
      time: 40
      capacity: 2
    oven:
      type: machine
      time: 50
      batch: 2
    press:
      type: machine
      time: 30
      failures:
        uptime:
          exponential:
            mean: 4min
        repair:
          exponential:
            mean: 3min
    check:
      type: switch
    out:
      type: sink
  links:
    - - in
      - stock
      - belt
      - oven
      - check
      - out
    - - stock
      - press
      - check
      - stock
  detail:
    - at: 15min
      level: coarsest
    - at: 45min
      level: 0
controllers:
  router:
    routes:
      check:
        shares:
          out: 4
          stock: 1
warmup: 20min
