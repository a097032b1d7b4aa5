# A quarter at an invented lift-truck plant. Nobody has built a model: it comes from the tables.
twinyard: 1
seed: 1
start: 2026-03-02
timeZone: Europe/Stockholm

plant:
  kind: factory
  source: ./erp # or a workbook, a SQLite file, postgres://… or mysql://…
  timeUnit: min
  workdays: Mon-Fri
  dueTime: '16:00'
  variation: 0.1

controllers:
  dispatcher:
    solver: edd # or fifo, spt, mwkr, mopnr, critical-ratio, least-setup
    # To use the rule in this folder, replace the line above with:
    # module: ./least-slack.ts

# Countermeasures. Try one with --overlay NAME.
overlays:
  evening-shift:
    plant:
      resources:
        PAINT: { addShifts: [evening] }
  second-booth:
    plant:
      resources:
        PAINT: { machines: 2 }
  outsource:
    plant:
      resources:
        PAINT:
          outsource: { leadTime: 1d, cost: 55, articles: [CH-ST, CH-RT] }
