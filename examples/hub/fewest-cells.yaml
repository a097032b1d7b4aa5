# How few cells ship the day on time? Doors, staging and fleets stay those of 30 cells.
twinyard: 1
scenario: ./scenario.yaml
set:
  plant.receivingDoors: 15
  plant.shippingDoors: 15
  plant.inboundStaging: 120
  plant.outboundStaging: 60
  plant.rackMovers: 90
  plant.toteBots: 30
vary:
  plant.shuffleCells: [10, 11, 12, 13, 14, 15, 16]
  controllers.cell.solver: [earliest-departure, look-ahead]
replications: 10
kpis: [lateTotes, minSlackSeconds, robotUtilization]
