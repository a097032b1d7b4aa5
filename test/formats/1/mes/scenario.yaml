twinyard: 1
start: 2026-03-02T06:00:00Z
plant:
  kind: factory
  timeUnit: min
  tables:
    operations:
      - article_number: GEAR
        operation_number: 10
        resource_number: SAW
        setup_time: 2
        cycle_time: 1
      - article_number: GEAR
        operation_number: 20
        resource_number: MILL
        setup_time: 5
        cycle_time: 2
      - article_number: PIN
        operation_number: 10
        resource_number: MILL
        setup_time: 0
        cycle_time: 3
    orders: false
