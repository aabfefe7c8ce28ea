# The REST route of every RPC.
type: google.api.Service
config_version: 3
http:
  rules:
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
    # Projection
    - selector: npfval.projection.v1.ProjectionService.Project
      post: /v1/contracts:project
      body: "*"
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
    # Stored portfolios, bases and valuations
    - selector: npfval.aggregation.v1.PortfolioService.CreatePortfolio
      post: /v1/portfolios
      body: "*"
    - selector: npfval.aggregation.v1.PortfolioService.GetPortfolio
      get: /v1/{name=portfolios/*}
    - selector: npfval.aggregation.v1.PortfolioService.ListPortfolios
      get: /v1/portfolios
    - selector: npfval.aggregation.v1.PortfolioService.CheckPortfolio
      post: /v1/{name=portfolios/*}:check
      body: "*"
    - selector: npfval.aggregation.v1.PortfolioService.DeletePortfolio
      delete: /v1/{name=portfolios/*}
    - selector: npfval.aggregation.v1.BasisService.CreateBasis
      post: /v1/bases
      body: "*"
    - selector: npfval.aggregation.v1.BasisService.GetBasis
      get: /v1/{name=bases/*}
    - selector: npfval.aggregation.v1.BasisService.ListBases
      get: /v1/bases
    - selector: npfval.aggregation.v1.BasisService.DeleteBasis
      delete: /v1/{name=bases/*}
    - selector: npfval.aggregation.v1.ValuationService.CreateValuation
      post: /v1/valuations
      body: "*"
    - selector: npfval.aggregation.v1.ValuationService.GetValuation
      get: /v1/{name=valuations/*}
    - selector: npfval.aggregation.v1.ValuationService.ListValuations
      get: /v1/valuations
    - selector: npfval.aggregation.v1.ValuationService.WatchValuation
      get: /v1/{name=valuations/*}:watch
    - selector: npfval.aggregation.v1.ValuationService.CancelValuation
      post: /v1/{name=valuations/*}:cancel
      body: "*"
    - selector: npfval.aggregation.v1.ValuationService.DeleteValuation
      delete: /v1/{name=valuations/*}
    - selector: npfval.aggregation.v1.ValuationService.GetOutcome
      get: /v1/{name=valuations/*}/outcome
    - selector: npfval.aggregation.v1.ValuationService.ReadContractValues
      get: /v1/{name=valuations/*}/contractValues
    - selector: npfval.aggregation.v1.ValuationService.ExplainContract
      post: /v1/{name=valuations/*}:explain
      body: "*"
    - selector: npfval.aggregation.v1.ValuationService.DownloadFile
      get: /v1/{name=valuations/*}:download
    - selector: npfval.aggregation.v1.ValuationService.RenderReport
      post: /v1/{name=valuations/*}:renderReport
      body: "*"
    # Solvency
    - selector: npfval.solvency.v1.SolvencyService.ComputeDeficit
      post: /v1/solvency:computeDeficit
      body: "*"
    - selector: npfval.solvency.v1.SolvencyService.ReviewBalance
      post: /v1/solvency:reviewBalance
      body: "*"
    - selector: npfval.solvency.v1.SolvencyService.ComputeRollForward
      post: /v1/solvency:computeRollForward
      body: "*"
    - selector: npfval.solvency.v1.SolvencyService.ValueByStandard
      post: /v1/solvency:valueByStandard
      body: "*"
    - selector: npfval.solvency.v1.SolvencyService.AnalyseChange
      post: /v1/solvency:analyseChange
      body: "*"
    # Fee
    - selector: npfval.fee.v1.FeeService.CalculateFee
      post: /v1/fees:calculate
      body: "*"
    # Study
    - selector: npfval.study.v1.StudyService.StudyMortality
      post: /v1/studies:mortality
      body: "*"
    - selector: npfval.study.v1.StudyService.StudyExits
      post: /v1/studies:exits
      body: "*"
    - selector: npfval.study.v1.StudyService.StudyGuaranteeCost
      post: /v1/studies:guaranteeCost
      body: "*"
    - selector: npfval.study.v1.StudyService.StudyLumpSumThreshold
      post: /v1/studies:lumpSumThreshold
      body: "*"
