# The experiment of Jurgeleit et al.: which shape has the least handling distance, at 54 to 120 docks?
twinyard: 1
scenario: ./scenario.yaml
set:
  plant.unloadingShare: 0.1
  plant.demand: { shipments: 2040 } # 60 full trucks, and each loading dock as likely as any other
  plant.forklifts: 60 # so many that no pallet waits long for one
vary:
  plant.dockBlocks: [18, 20, 30, 38, 40]
  plant.shape: [I, L, T, H, X]
replications: 20
kpis: [handlingDistanceMeters, distanceMeters]
