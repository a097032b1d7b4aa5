# Microsoft's sample company, as its ERP system exports it.
twinyard: 1
plant:
  kind: factory
  source: ./adventureworks
  tables:
    orders:
      table: WorkOrder_2014-05
      columns:
        order_number: WorkOrderID
        article_number: ProductID
        number_of_items: OrderQty
        start_date: StartDate
        stop_date: DueDate
    operations:
      table: WorkOrderRouting_2014-05
      timeUnit: h
      columns:
        order_number: WorkOrderID
        operation_number: OperationSequence
        resource_number: LocationID
        setup_time: ActualResourceHrs # for a step, whatever the quantity
    articles:
      table: Product
      columns: { article_number: ProductID, article_name: Name }
    resources:
      table: Location
      columns: { resource_number: LocationID, resource_name: Name, resource_cost: CostRate }
    shifts:
      table: Shift
      columns: { shift_name: Name }
    bom:
      query: >
        SELECT ProductAssemblyID AS article_number, ComponentID AS component_number,
               PerAssemblyQty AS quantity
        FROM BillOfMaterials
        WHERE ProductAssemblyID IS NOT NULL AND EndDate IS NULL
