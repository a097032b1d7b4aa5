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
    shipments: 30
    destinations: 4
    span: 30min
faults:
  - type: drop
    rate: 0.02
  - type: delay
    rate: 0.02
  - type: breakdown
    every: 10min
    for: 1min
