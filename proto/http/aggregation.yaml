    # Aggregation
    - selector: npfval.aggregation.v1.AggregationService.Value
      post: /v1/fund:value
      body: "*"
    - selector: npfval.aggregation.v1.AggregationService.ValueFlows
      post: /v1/fund:valueFlows
      body: "*"
    - selector: npfval.aggregation.v1.AggregationService.Explain
      post: /v1/fund:explain
      body: "*"
    - selector: npfval.aggregation.v1.AggregationService.Check
      post: /v1/fund:check
      body: "*"
