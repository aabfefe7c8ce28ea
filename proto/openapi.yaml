# The head of the merged OpenAPI document. The plugin takes it from the first proto file by name.
openapiOptions:
  file:
    - file: npfval/aggregation/v1/aggregation.proto
      option:
        info:
          title: npfval
          version: v1
          description: >-
            Values the liabilities of a non-state pension fund under Bank of Russia Regulation 836-P.
            Dates are YYYY-MM-DD strings, money is a decimal string, and rates are yearly fractions.
            A streamed request is a sequence of JSON objects, and a streamed response is lines of
            {"result": …}, ending in one {"error": …} if the call fails.
        securityDefinitions:
          security:
            bearer:
              type: TYPE_API_KEY
              in: IN_HEADER
              name: Authorization
              description: '"Bearer TOKEN", with a static or an OIDC token. A server that checks no tokens needs none.'
        security:
          - securityRequirement:
              bearer: {}
