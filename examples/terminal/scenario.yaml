# A shift at a cross-dock terminal, after Jurgeleit et al. The demand is synthetic.
twinyard: 1

plant:
  kind: terminal
  shape: T # or I, L, H or X
  dockBlocks: 12 # of three docks each
  # Or draw it, in `twinyard ui` or here. ^ v < > is a dock block with its doors on that side,
  # F a forklift station, + a passage, and . nothing.
  # layout: |
  #   ^^^^F
  #   vvvv.
  demand: # or  trucks: ./trucks.csv  with  shipments: ./shipments.csv
    shipments: 1500
  forklifts: 10

controllers:
  dispatcher:
    solver: nearest # or longest-waiting, or trucks-first
    loading: auto # or staged, or live
