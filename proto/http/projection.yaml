    # Projection
    - selector: npfval.projection.v1.ProjectionService.Project
      post: /v1/contracts:project
      body: "*"
