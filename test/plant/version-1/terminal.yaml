twinyard: 1
plant:
  kind: terminal
  layout: |-
    ^^F
    v..
  forklifts: 3
  workers: 2
  batteryKwh: 1
  truckCapacity: 12
  demand:
    shipments: 80
    destinations: 10
    span: 1h
warmup: 20min
faults:
  - type: breakdown
    every: 10min
    for: 1min
