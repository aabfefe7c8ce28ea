// Package studies serves StudyService.
package studies

import (
	"cmp"
	"context"
	"errors"
	"fmt"

	"google.golang.org/grpc"

	"github.com/npfval/npfval/pkg/cashflow"
	"github.com/npfval/npfval/pkg/fault"
	studyv1 "github.com/npfval/npfval/pkg/gen/npfval/study/v1"
	"github.com/npfval/npfval/pkg/money"
	"github.com/npfval/npfval/pkg/study"
	"github.com/npfval/npfval/services/internal/wire"
)

// Register adds the service to a server.
func Register(server grpc.ServiceRegistrar) { studyv1.RegisterStudyServiceServer(server, service{}) }

type service struct {
	studyv1.UnimplementedStudyServiceServer
}

func valueOr(given *float64, fallback float64) float64 {
	if given == nil {
		return fallback
	}
	return *given
}

func (service) StudyExits(_ context.Context, request *studyv1.StudyExitsRequest) (*studyv1.ExitStudy, error) {
	flow, flowErr := wire.Enum[cashflow.Kind]("flow", request.GetFlow())
	fit, fitErr := wire.Enum[study.Fit]("fit", cmp.Or(request.GetFit(), studyv1.ExitFit_EXIT_FIT_LINE))
	if err := errors.Join(flowErr, fitErr); err != nil {
		return nil, err
	}
	exits := study.Exits{Flow: flow, Fit: fit, LastYear: int(request.GetLastYear())}
	for _, c := range request.GetCohorts() {
		exits.Cohorts = append(exits.Cohorts, study.Cohort{ContractYear: int(c.GetContractYear()), Contracts: c.GetContracts(), Exits: c.GetExits()})
	}
	r, err := exits.Estimate()
	if err != nil {
		return nil, err
	}
	answer := &studyv1.ExitStudy{LevelRate: r.Level, Slope: r.Slope, Intercept: r.Intercept, BasisFragment: r.Fragment()}
	for _, y := range r.Years {
		rate := &studyv1.ExitRate{ContractYear: int32(y.ContractYear), Contracts: y.Contracts, Exits: y.Exits, AssumedRate: y.Assumed}
		if y.Contracts > 0 {
			rate.ObservedRate = new(y.Observed)
		}
		answer.Years = append(answer.Years, rate)
	}
	return answer, nil
}

func (service) StudyGuaranteeCost(_ context.Context, request *studyv1.StudyGuaranteeCostRequest) (*studyv1.GuaranteeCostStudy, error) {
	if request.OneYearRate == nil {
		return nil, fault.Invalid("MISSING_VALUE", "is required").Field("one_year_rate", "")
	}
	if (request.Volatility == nil) == (len(request.GetCloses()) == 0) {
		return nil, fault.Invalid("CONFLICTING_KEYS", "give either a volatility or an index's closes").Field("volatility", "")
	}
	volatility := study.Volatility{Yearly: request.GetVolatility()}
	if request.Volatility == nil {
		var closes []study.Close
		for i, c := range request.GetCloses() {
			date, err := wire.Date(fmt.Sprintf("closes[%d].date", i), c.GetDate())
			if err != nil {
				return nil, err
			}
			closes = append(closes, study.Close{Date: date, Value: c.GetClose()})
		}
		var err error
		if volatility, err = study.EstimateVolatility(closes); err != nil {
			return nil, err
		}
	}
	r, err := study.Guarantee{
		OneYearRate: request.GetOneYearRate(), IndexVolatility: volatility.Yearly, FairValueShare: valueOr(request.FairValueShare, 1),
	}.Price()
	if err != nil {
		return nil, err
	}
	return &studyv1.GuaranteeCostStudy{
		GuaranteeCost: r.Cost, OneYearRate: request.GetOneYearRate(), ContinuousRate: r.ContinuousRate,
		IndexVolatility: volatility.Yearly, PortfolioVolatility: r.Volatility, MonthlyReturns: int32(volatility.Returns),
		FirstCloseDate: volatility.First.String(), LastCloseDate: volatility.Last.String(),
		BasisFragment: r.Fragment(), Warnings: wire.WarningsToProto(volatility.Warnings),
	}, nil
}

func (service) StudyLumpSumThreshold(_ context.Context, request *studyv1.StudyLumpSumThresholdRequest) (*studyv1.LumpSumThresholdStudy, error) {
	field, text, rule := "subsistence_minimum", request.GetSubsistenceMinimum(), study.Threshold.OfMinimum
	if _, old := request.GetRule().(*studyv1.StudyLumpSumThresholdRequest_StatePension); old {
		field, text, rule = "state_pension", request.GetStatePension(), study.Threshold.OfWholePension
	}
	monthly, monthlyErr := wire.Decimal(field, text)
	share, shareErr := wire.Decimal("share", request.GetShare())
	if err := errors.Join(monthlyErr, shareErr); err != nil {
		return nil, err
	}
	threshold, err := rule(study.Threshold{Monthly: monthly, Share: share, Months: int(request.GetMonths())})
	if err != nil {
		return nil, err
	}
	return &studyv1.LumpSumThresholdStudy{Threshold: money.Text(threshold), BasisFragment: study.ThresholdFragment(threshold)}, nil
}
