twinyard: 1
plant:
  kind: hub
  shuffleCells: 3
  bufferCells: 1
  stackRacks: 2
  demand:
    parcels: 300
    span: 30min
    destinations: 4
    racksPerTrailer: 2
  motionCells: cell-1
faults:
  - type: drop
    rate: 0.02
  - type: delay
    rate: 0.02
  - type: breakdown
    every: 10min
    for: 1min
