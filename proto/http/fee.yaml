    - selector: npfval.fee.v1.FeeService.CalculateFee
      post: /v1/fees:calculate
      body: "*"
