# One shuffle cell and twelve racks of made-up totes: small enough to follow move by move.
twinyard: 1

plant:
  kind: hub
  shuffleCells: 1
  bufferCells: 0
  totes: ./totes.csv

controllers:
  cell:
    solver: earliest-departure
    # To use the solver in this folder, replace the line above with:
    # module: ./quickest-move.ts
