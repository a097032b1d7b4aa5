# The experiment of McGinnis, Buckley and Barenji: how should a cell's eight positions be split?
twinyard: 1
scenario: ./scenario.yaml
vary:
  plant.stackRacks: [7, 6, 5, 4, 3, 2, 1]
replications: 10
kpis: [finishSeconds, lateTotes, meanDwellSeconds, toteMoves]
