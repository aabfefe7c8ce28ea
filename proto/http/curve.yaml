    # Curve
    - selector: npfval.curve.v1.CurveService.QueryRates
      get: /v1/curves/{currency}/rates
      additional_bindings:
        - post: /v1/curves/{currency}/rates:query
          body: "*"
    - selector: npfval.curve.v1.CurveService.QueryForwards
      get: /v1/curves/{currency}/forwards
    - selector: npfval.curve.v1.CurveService.GetCurve
      get: /v1/curves/{currency}
    - selector: npfval.curve.v1.CurveService.ListQuotes
      get: /v1/curves/{currency}/quotes
    - selector: npfval.curve.v1.CurveService.GetExchangeRate
      get: /v1/exchangeRates/{currency}
    - selector: npfval.curve.v1.CurveService.ListExchangeRates
      get: /v1/exchangeRates/{currency}/quotes
    - selector: npfval.curve.v1.CurveService.CreateSnapshot
      post: /v1/snapshots
      body: "*"
    - selector: npfval.curve.v1.CurveService.GetSnapshot
      get: /v1/{name=snapshots/*}
    - selector: npfval.curve.v1.CurveService.ListSnapshots
      get: /v1/snapshots
    - selector: npfval.curve.v1.CurveService.ImportMarketData
      post: /v1/market:import
      body: "*"
    - selector: npfval.curve.v1.CurveService.SyncMarketData
      post: /v1/market:sync
      body: "*"
    - selector: npfval.curve.v1.CurveService.ListMarketImports
      get: /v1/market/imports
    - selector: npfval.curve.v1.CurveService.ListMarketSeries
      get: /v1/market/series
