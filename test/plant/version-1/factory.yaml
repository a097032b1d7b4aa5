twinyard: 1
plant:
  kind: factory
  timeUnit: h
  tables:
    orders:
      - order_number: o1
        article_number: LID
        number_of_items: 1
        start_date: 0
      - order_number: o2
        article_number: LID
        number_of_items: 2
        start_date: 0
      - order_number: o3
        article_number: BOX
        number_of_items: 1
        start_date: 0
      - order_number: o4
        article_number: LID
        number_of_items: 2
        start_date: 0
      - order_number: o5
        article_number: LID
        number_of_items: 1
        start_date: 24
      - order_number: o6
        article_number: BOX
        number_of_items: 2
        start_date: 24
      - order_number: o7
        article_number: LID
        number_of_items: 1
        start_date: 24
      - order_number: o8
        article_number: LID
        number_of_items: 2
        start_date: 24
      - order_number: o9
        article_number: BOX
        number_of_items: 1
        start_date: 48
      - order_number: o10
        article_number: LID
        number_of_items: 2
        start_date: 48
      - order_number: o11
        article_number: LID
        number_of_items: 1
        start_date: 48
      - order_number: o12
        article_number: BOX
        number_of_items: 2
        start_date: 48
    operations:
      - article_number: LID
        operation_number: 1
        resource_number: SAW
        cycle_time: 4
      - article_number: BOX
        operation_number: 1
        resource_number: SAW
        cycle_time: 2
      - article_number: BOX
        operation_number: 2
        resource_number: GLUE
        cycle_time: 2
    bom:
      - article_number: BOX
        component_number: HINGE
        quantity: 2
    articles:
      - article_number: LID
        lead_days: 1
      - article_number: BOX
        lead_days: 1
      - article_number: HINGE
        lead_days: 1
    shifts:
      - shift_name: day
        start_time: 06:00
        end_time: 14:00
  breakdowns:
    between:
      exponential:
        mean: 3h
    repair:
      exponential:
        mean: 1h
warmup: 1d
