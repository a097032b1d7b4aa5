# The cell's solvers, in pairs on the same demand.
twinyard: 1
scenario: ./scenario.yaml
vary:
  controllers.cell.solver: [earliest-departure, shortest-travel, look-ahead]
replications: 20
kpis: [emptyTravelSeconds, lateTotes, robotBusySeconds, meanDwellSeconds]
