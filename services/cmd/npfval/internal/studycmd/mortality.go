package studycmd

import (
	"context"
	"errors"
	"fmt"
	"io"

	"github.com/spf13/cobra"
	"google.golang.org/grpc"

	"github.com/npfval/npfval/pkg/fault"
	basisv1 "github.com/npfval/npfval/pkg/gen/npfval/basis/v1"
	commonv1 "github.com/npfval/npfval/pkg/gen/npfval/common/v1"
	studyv1 "github.com/npfval/npfval/pkg/gen/npfval/study/v1"
	"github.com/npfval/npfval/pkg/mortality"
	"github.com/npfval/npfval/pkg/study"
	"github.com/npfval/npfval/services/cmd/npfval/internal/cli"
	"github.com/npfval/npfval/services/internal/lifetable"
	"github.com/npfval/npfval/services/internal/table"
	"github.com/npfval/npfval/services/internal/wire"
)

func mortalityCommand() *cobra.Command {
	cmd := &cobra.Command{
		Use:   "mortality EXPERIENCE --table FILE",
		Short: "Find a life table's multipliers from the fund's deaths",
		Long: "Compares the fund's deaths with those that a life table expects.\n\n" +
			"EXPERIENCE has the columns sex, age, deaths, and one of person_years, person_days and lives.",
		Example: "  npfval study mortality examples/studies/deaths.csv --table examples/fund/life-table.csv",
		Args:    cobra.ExactArgs(1),
	}
	request := &studyv1.StudyMortalityRequest{Confidence: new(0.95), FutureFactor: &basisv1.NumberBySex{Male: new(1.0), Female: new(1.0)}}
	var lifeTable, femaleTable, sheet string
	flags, experience := cmd.Flags(), newHistory(cmd)
	flags.StringVar(&lifeTable, "table", "", "life table for both sexes, or with --female-table for men")
	flags.StringVar(&femaleTable, "female-table", "", "life table for women, if it is a file of its own")
	flags.StringVar(&sheet, "table-sheet", "", "the life table's sheet in a workbook")
	flags.Float64Var(&request.MinimumExposure, "minimum-exposure", 0, "leave out a sex and age with fewer person-years or lives than this")
	flags.Float64Var(request.Confidence, "confidence", request.GetConfidence(), "level of the confidence interval")
	flags.Float64Var(request.FutureFactor.Male, "future-factor-male", 1, "factor for later changes in men's mortality")
	flags.Float64Var(request.FutureFactor.Female, "future-factor-female", 1, "factor for later changes in women's mortality")
	flags.Int32SliceVar(&request.ExpectancyAges, "expectancy-ages", []int32{55, 60, 65}, "ages at which to show life expectancy")
	require(cmd, "table")

	return finish(cmd, "mortality.NAME", func(ctx context.Context, conn grpc.ClientConnInterface) (*studyv1.MortalityStudy, error) {
		var err error
		alone := femaleTable != ""
		if !alone {
			femaleTable = lifeTable
		}
		if request.Male, err = readLifeTable(lifeTable, sheet, mortality.Male, alone); err == nil {
			request.Female, err = readLifeTable(femaleTable, sheet, mortality.Female, alone)
		}
		if err = errors.Join(err, experience.read(flags.Arg(0), experienceColumns, func(row *table.Row) error {
			e, err := readExperience(row)
			request.Experience = append(request.Experience, e)
			return err
		})); err != nil {
			return nil, err
		}
		return studyv1.NewStudyServiceClient(conn).StudyMortality(ctx, request)
	}, func(w io.Writer, s *studyv1.MortalityStudy) { writeMortality(w, s, request.GetConfidence()) })
}

func readLifeTable(path, sheet string, sex mortality.Sex, alone bool) (*basisv1.LifeTable, error) {
	file, err := cli.ReadFile(path)
	if err != nil {
		return nil, err
	}
	tables, err := lifetable.Read(file.GetName(), file.GetContent(), sheet)
	if err != nil {
		return nil, err
	}
	t, problem := tables.Table(sex, alone)
	if problem != nil {
		return nil, problem.At(fault.Place{File: path})
	}
	return wire.LifeTableToProto(t), nil
}

const (
	columnSex = iota
	columnAge
	columnDeaths
	columnPersonYears
	columnPersonDays
	columnLives
)

var experienceColumns = []table.Column{
	columnSex:         {Name: "sex", Aliases: []string{"gender", "пол"}, Required: true},
	columnAge:         {Name: "age", Aliases: []string{"возраст"}, Required: true},
	columnDeaths:      {Name: "deaths", Aliases: []string{"умерло", "число умерших", "смерти"}, Required: true, Summed: true},
	columnPersonYears: {Name: "person_years", Aliases: []string{"человеко-лет", "человеко-годы"}},
	columnPersonDays:  {Name: "person_days", Aliases: []string{"человеко-дней", "человеко-дни"}},
	columnLives:       {Name: "lives", Aliases: []string{"численность на начало года"}},
}

const daysInYear = 365.25

func readExperience(row *table.Row) (*studyv1.MortalityExperience, error) {
	var given []int
	for _, column := range []int{columnPersonYears, columnPersonDays, columnLives} {
		if !row.Empty(column) {
			given = append(given, column)
		}
	}
	if len(given) != 1 {
		return nil, fault.Invalid("INVALID_EXPOSURE", "needs exactly one measure of exposure").Fix("fill in person_years, person_days or lives")
	}
	sex, sexErr := row.Sex(columnSex)
	age, ageErr := row.Int(columnAge)
	deaths, deathsErr := row.Float(columnDeaths)
	exposure, exposureErr := row.Float(given[0])
	if err := errors.Join(sexErr, ageErr, deathsErr, exposureErr); err != nil {
		return nil, err
	}
	e := &studyv1.MortalityExperience{Sex: commonv1.Sex(sex), Age: int32(age), Deaths: deaths}
	switch given[0] {
	case columnPersonYears:
		e.Exposure = &studyv1.MortalityExperience_PersonYears{PersonYears: exposure}
	case columnPersonDays:
		e.Exposure = &studyv1.MortalityExperience_PersonYears{PersonYears: exposure / daysInYear}
	case columnLives:
		e.Exposure = &studyv1.MortalityExperience_Lives{Lives: exposure}
	}
	return e, study.Experience{Sex: sex, Age: age, Deaths: deaths, Exposure: exposure, FromStart: given[0] == columnLives}.Validate()
}

func writeMortality(w io.Writer, s *studyv1.MortalityStudy, confidence float64) {
	ratios := cli.NewTable(1, "Sex", "Deaths", "Expected", "Actual/expected", fmt.Sprintf("%.4g %% interval", 100*confidence), "Multiplier")
	expectancies := cli.NewTable(1, "Years left", "Age", "By the table", "With the multiplier")
	omitted := cli.NewTable(2, "Left out", "Because", "Age", "Exposure", "Deaths")
	anyOmitted := false
	for _, e := range s.GetEstimates() {
		sex := mortality.Sex(e.GetSex()).String()
		ratios.Row(sex, fixed(e.GetDeaths(), 0), fixed(e.GetExpectedDeaths(), 1), fixed(e.GetActualOverExpected(), 4),
			fixed(e.GetLow(), 4)+" to "+fixed(e.GetHigh(), 4), fixed(e.GetMultiplier(), 4))
		for _, l := range e.GetLifeExpectancies() {
			expectancies.Row(sex, fmt.Sprint(l.GetAge()), fixed(l.GetTableYears(), 1), fixed(l.GetAdjustedYears(), 1))
		}
		for _, a := range e.GetAges() {
			if a.GetOmittedBecause() != "" {
				anyOmitted = true
				omitted.Row(sex, a.GetOmittedBecause(), fmt.Sprint(a.GetAge()), fixed(a.GetExposure(), 1), fixed(a.GetDeaths(), 0))
			}
		}
	}
	ratios.Write(w)
	fmt.Fprintln(w)
	expectancies.Write(w)
	if anyOmitted {
		fmt.Fprintln(w)
		omitted.Write(w)
	}
}
