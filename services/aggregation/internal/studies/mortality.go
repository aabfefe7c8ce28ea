package studies

import (
	"context"
	"fmt"
	"strconv"

	"github.com/npfval/npfval/pkg/fault"
	commonv1 "github.com/npfval/npfval/pkg/gen/npfval/common/v1"
	studyv1 "github.com/npfval/npfval/pkg/gen/npfval/study/v1"
	"github.com/npfval/npfval/pkg/mortality"
	"github.com/npfval/npfval/pkg/study"
	"github.com/npfval/npfval/services/internal/wire"
)

// fewDeaths is the count under which a 95 % interval is wider than about a fifth either way.
const fewDeaths = 100

func (service) StudyMortality(_ context.Context, request *studyv1.StudyMortalityRequest) (*studyv1.MortalityStudy, error) {
	m := study.Mortality{
		MinimumExposure: request.GetMinimumExposure(), Confidence: valueOr(request.Confidence, 0.95),
		FutureFactor: wire.BySexFromProto(request.GetFutureFactor(), 1),
	}
	m.Tables.Male, m.Tables.Female = wire.LifeTableFromProto(request.GetMale()), wire.LifeTableFromProto(request.GetFemale())
	for i, e := range request.GetExperience() {
		sex, err := wire.Enum[mortality.Sex](fmt.Sprintf("experience[%d].sex", i), e.GetSex())
		if err != nil {
			return nil, err
		}
		_, fromStart := e.GetExposure().(*studyv1.MortalityExperience_Lives)
		m.Experience = append(m.Experience, study.Experience{
			Sex: sex, Age: int(e.GetAge()), Deaths: e.GetDeaths(), Exposure: e.GetPersonYears() + e.GetLives(), FromStart: fromStart,
		})
	}
	if len(request.GetExpectancyAges()) > mortality.OldestAge+1 {
		return nil, fault.Invalid("OUT_OF_RANGE", "holds more ages than any table").Field("expectancy_ages", "")
	}
	result, err := m.Estimate()
	if err != nil {
		return nil, err
	}
	answer := &studyv1.MortalityStudy{BasisFragment: result.Fragment()}
	var warnings []fault.Warning
	for _, r := range result {
		estimate, table := estimateToProto(r), m.Tables.Of(r.Sex)
		for _, age := range request.GetExpectancyAges() {
			if !table.Covers(int(age)) {
				return nil, fault.Invalid("OUT_OF_RANGE", "the %s table runs from age %d to %d", r.Sex, table.FirstAge, table.LastAge()).
					Field("expectancy_ages", strconv.Itoa(int(age)))
			}
			estimate.LifeExpectancies = append(estimate.LifeExpectancies, &studyv1.LifeExpectancy{
				Age: age, TableYears: table.LifeExpectancy(int(age), 1), AdjustedYears: table.LifeExpectancy(int(age), r.Multiplier),
			})
		}
		if r.Deaths < fewDeaths {
			warnings = append(warnings, fault.Warn("FEW_DEATHS", "the %s estimate rests on %g deaths; mind its confidence interval", r.Sex, r.Deaths))
		}
		answer.Estimates = append(answer.Estimates, estimate)
	}
	answer.Warnings = wire.WarningsToProto(warnings)
	return answer, nil
}

func estimateToProto(r study.SexResult) *studyv1.MortalityEstimate {
	estimate := &studyv1.MortalityEstimate{
		Sex: commonv1.Sex(r.Sex), Deaths: r.Deaths, ExpectedDeaths: r.Expected,
		ActualOverExpected: r.Ratio, Low: r.Low, High: r.High, Multiplier: r.Multiplier,
	}
	for _, a := range r.Ages {
		estimate.Ages = append(estimate.Ages, &studyv1.MortalityAtAge{
			Age: int32(a.Age), Exposure: a.Exposure, Deaths: a.Deaths, ExpectedDeaths: a.Expected, OmittedBecause: string(a.Omitted),
		})
	}
	return estimate
}
