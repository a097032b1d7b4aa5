# A day at the robotic parcel hub of McGinnis, Buckley and Barenji. The demand is synthetic.
twinyard: 1
seed: 1

plant:
  kind: hub
  shuffleCells: 30
  bufferCells: 5
  # A cell has eight rack positions, split evenly unless you say otherwise.
  # stackRacks: 5
  # Doors, staging and fleets grow with the number of cells unless you fix them.
  # rackMovers: 90
  demand: # or  totes: ./totes.csv  or  parcels: ./parcels.csv
    parcels: 400000

controllers:
  hub:
    solver: best-match # or earliest-departure, or  module: ./most-totes.ts
  cell:
    solver: earliest-departure # or shortest-travel, or look-ahead

# Try one with --overlay NAME.
overlays:
  motion: # one robot gets a controller of its own, and axes that speed up and brake
    plant: { motionCells: [cell-1] }
  switch-on-backlog:
    controllers:
      cell:
        switch:
          - { when: { backlog: { min: 10 } }, solver: look-ahead }
          - { when: { backlog: { max: 4 } }, solver: earliest-departure }
