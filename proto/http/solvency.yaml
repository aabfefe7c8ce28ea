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
