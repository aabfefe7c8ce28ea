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
