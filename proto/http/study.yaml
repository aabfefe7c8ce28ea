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
