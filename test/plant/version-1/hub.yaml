twinyard: 1
plant:
  kind: hub
  shuffleCells: 2
  bufferCells: 1
  stackRacks: 2
  demand:
    parcels: 600
    span: 2h
    destinations: 6
    racksPerTrailer: 2
warmup: 40min
faults:
  - type: breakdown
    every: 10min
    for: 1min
