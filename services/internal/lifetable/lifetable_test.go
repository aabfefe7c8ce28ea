package lifetable

import (
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"
	"github.com/google/go-cmp/cmp/cmpopts"
	"github.com/xuri/excelize/v2"

	"github.com/npfval/npfval/examples"
	"github.com/npfval/npfval/pkg/fault"
	"github.com/npfval/npfval/pkg/mortality"
	"github.com/npfval/npfval/services/internal/testfiles"
)

// Every form below holds this made-up table.
var want = mortality.BySex[mortality.Table]{
	Male:   mortality.Table{FirstAge: 60, Q: []float64{0.2, 0.25, 0.5, 1}},
	Female: mortality.Table{FirstAge: 60, Q: []float64{0.1, 0.2, 0.25, 1}},
}

var bothSexes = map[string]string{
	"survivors":      "age,male,female\n60,1000,1000\n61,800,900\n62,600,720\n63,300,540\n",
	"radix of one":   "age,female,male\n60,1,1\n61,0.9,0.8\n62,0.72,0.6\n63,0.54,0.3\n",
	"trailing zeros": "age,male,female\n60,1000,1000\n61,800,900\n62,600,720\n63,300,540\n64,0,0\n65,,0\n",
	"probabilities":  "Age\tM\tF\n60\t0.2\t0.1\n61\t0.25\t0.2\n62\t0.5\t0.25\n63\t0.7\t0.6\n",
	"oldest first":   "age,male,female\n63,300,540\n62,600,720\n61,800,900\n60,1000,1000\n",
	"percent signs":  "age;male;female\n60;20%;10%\n61;25%;20%\n62;50%;25%\n63;100%;100%\n",
	"per mille":      "x;qx муж, ‰;qx жен, ‰\n60;200;100\n61;250;200\n62;500;250\n63 и старше;1000;1000\n",
	"comma groups":   "age\tmale\tfemale\n60\t10,000\t10,000\n61\t8,000\t9,000\n62\t6,000\t7,200\n63\t3,000\t5,400\n",
	"a row per sex":  "пол;возраст;qx\nМ;60;0,2\nЖ;60;0,1\nМ;61;0,25\nЖ;61;0,2\nМ;62;0,5\nЖ;62;0,25\nМ;63;1\nЖ;63;1\n",
	"side by side": "Таблица 9. Таблица смертности\n\n" +
		"Возраст (лет)\tмужчины, число доживших до возраста (Lx)\tженщины, число доживших до возраста (Lx)\tВозраст (лет)\tмужчины (Lx)\tженщины (Lx)\n" +
		"60\t100 000\t100 000\t63\t30 000\t54 000\n61\t80 000\t90 000\t\t\t\n62\t60 000\t72 000\t\t\t\n",
	"merged headings": "Возраст;Мужчины;;;Женщины;;\n;lx;dx;Lx;lx;dx;Lx\n1;2;3;4;5;6;7\n" +
		"60;1000;200;900;1000;100;950\n61;800;200;700;900;180;810\n62;600;300;450;720;180;630\n63+;300;300;150;540;540;270\nИсточник: выдумано\n",
	"sexes above the header": ",Male,,Female,\nAge,qx,ex,qx,ex\n60,0.2,2.2,0.1,2.7\n61,0.25,1.6,0.2,1.9\n62,0.5,1,0.25,1.3\n63,1,0.5,1,0.5\n",
	"one under the other":    "Мужчины\nвозраст;lx\n60;1000\n61;800\n62;600\n63;300\nЖенщины\nвозраст;lx\n60;1000\n61;900\n62;720\n63;540\n",
}

const menInXTbML = `<?xml version="1.0" encoding="windows-1251"?>
<XTbML><ContentClassification><TableName>Made-up table - Male, ANB</TableName><ContentType tc="78">Annuitant Mortality</ContentType></ContentClassification>
<Table><MetaData><ScalingFactor>0</ScalingFactor><AxisDef id="Age"><ScaleType tc="3">Age</ScaleType></AxisDef></MetaData>
<Values><Axis><Y t="60">0.2</Y><Y t="61">2.5E-01</Y><Y t="62">0.5</Y><Y t="63">1</Y></Axis></Values></Table></XTbML>`

func check(t *testing.T, file *File, sex mortality.Sex, alone bool) {
	t.Helper()
	got, problem := file.Table(sex, alone)
	if diff := cmp.Diff(want.Of(sex), got, cmpopts.EquateApprox(0, 1e-15)); problem != nil || diff != "" {
		t.Errorf("%s: %v %s", sex, problem, diff)
	}
}

func mustRead(t *testing.T, content, sheet string) *File {
	t.Helper()
	file, err := Read("t.csv", []byte(content), sheet)
	if err != nil {
		t.Fatal(err)
	}
	return file
}

func TestEveryFormGivesTheSameTable(t *testing.T) {
	for name, content := range bothSexes {
		t.Run(name, func(t *testing.T) {
			file := mustRead(t, content, "")
			check(t, file, mortality.Male, false)
			check(t, file, mortality.Female, false)
		})
	}
}

func TestAFileForOneSex(t *testing.T) {
	for _, content := range []string{
		menInXTbML, "age,lx\n60,1000\n61,800\n62,600\n63,300\n",
		"Возраст х (лет);Коэффициент смертности m(x);Вероятность смерти q(x);Число живущих L(x)\n60;0,22;0,2;900\n61;0,29;0,25;700\n62;0,67;0,5;450\n63;2;1;150\n",
	} {
		file := mustRead(t, content, "")
		check(t, file, mortality.Male, true)
		if _, problem := file.Table(mortality.Female, false); problem == nil {
			t.Errorf("taken for both sexes: %s", content)
		}
	}
	if _, problem := mustRead(t, menInXTbML, "").Table(mortality.Female, true); problem == nil {
		t.Error("a table of men was taken for women")
	}
}

func TestZerosAreDroppedSexBySex(t *testing.T) {
	file := mustRead(t, "age,male,female\n99,10,10\n100,0,5\n101,0,0\n", "")
	if men, women := file.tables[mortality.Male], file.tables[mortality.Female]; men.LastAge() != 99 || women.LastAge() != 100 {
		t.Error(men, women)
	}
}

func TestASheetForEachSex(t *testing.T) {
	book := excelize.NewFile()
	for _, sex := range mortality.Sexes() {
		if _, err := book.NewSheet(sex.String()); err != nil {
			t.Fatal(err)
		}
		rows := [][]any{{"age", "qx"}}
		for i, q := range want.Of(sex).Q {
			rows = append(rows, []any{60 + i, q})
		}
		for i, row := range rows {
			cell, _ := excelize.CoordinatesToCellName(2, i+2)
			if err := book.SetSheetRow(sex.String(), cell, &row); err != nil {
				t.Fatal(err)
			}
		}
	}
	content, err := book.WriteToBuffer()
	if err != nil {
		t.Fatal(err)
	}
	check(t, mustRead(t, content.String(), "female"), mortality.Female, true)
	if _, err := Read("t.xlsx", content.Bytes(), ""); err == nil || fault.All(err)[0].Reason != "SEVERAL_SHEETS" {
		t.Error(err)
	}
}

func TestRefusals(t *testing.T) {
	for content, want := range map[string]struct {
		reason fault.Reason
		row    int64
	}{
		"age,male\n0,100\n1,101\n":        {"RISING_SURVIVORS", 3},
		"age,male\n0,100\n1,0\n2,5\n":     {"RISING_SURVIVORS", 4},
		"age,male\n0,100\n2,90\n":         {"MISSING_AGE", 3},
		"age,male\n0,100\n1,\n2,90\n":     {"MISSING_AGE", 4},
		"age,male\n0,100\n1,99\n1,98\n":   {"REPEATED_AGE", 4},
		"age,male\n0,0.1\n1,1.2\n":        {"OUT_OF_RANGE", 3},
		"age,qx\n0,2.4\n":                 {"OUT_OF_RANGE", 2},
		"age,male\n0,0.1\n1,-0.1\n":       {"OUT_OF_RANGE", 3},
		"age,male\n0,0.1\n1,NaN\n":        {"INVALID_NUMBER", 3},
		"age,male\n0,100\n1-4,99\n":       {"INVALID_AGE", 3},
		"age,a,b\n0,100,100\n":            {"REPEATED_COLUMN", 1},
		"age,\"male, %\"\n0,2\n1,1\n":     {"INVALID_LIFE_TABLE", 2},
		"date,1,2\n2024-12-31,18.5,18\n":  {"INVALID_LIFE_TABLE", 0},
		"<html><body>age</body></html>":   {"INVALID_LIFE_TABLE", 0},
		"<XTbML><Table/><Table/></XTbML>": {"INVALID_LIFE_TABLE", 0},
		strings.Replace(menInXTbML, "Annuitant Mortality", "Projection Scale", 1): {"INVALID_LIFE_TABLE", 0},
	} {
		_, err := Read("t.csv", []byte(content), "")
		if faults := fault.All(err); len(faults) == 0 || faults[0].Reason != want.reason || faults[0].Place.Row != want.row || faults[0].Place.File != "t.csv" {
			t.Errorf("%q: got %v, want %v", content, err, want)
		}
	}
}

func TestTable9AsTheOpinionPrintsIt(t *testing.T) {
	opinion := string(testfiles.Read(t, testfiles.Shared(t, "law", "actuarial-opinion-2022.txt")))
	printed := opinion[strings.Index(opinion, "Таблица 9."):]
	printed = printed[:strings.Index(printed, "7. Стоимость")]
	if diff := cmp.Diff(mustRead(t, examples.LifeTable, "").tables, mustRead(t, printed, "").tables); diff != "" {
		t.Error(diff)
	}
}

func FuzzRead(f *testing.F) {
	f.Add(menInXTbML)
	for _, content := range bothSexes {
		f.Add(content)
	}
	f.Fuzz(func(t *testing.T, content string) {
		file, err := Read("t.csv", []byte(content), "")
		if err != nil {
			return
		}
		for _, table := range file.tables {
			if err := table.Validate(); err != nil {
				t.Fatal(err)
			}
		}
	})
}
