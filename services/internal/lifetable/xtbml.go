package lifetable

import (
	"bytes"
	"encoding/xml"
	"io"
	"math"
	"strconv"
	"strings"

	"github.com/npfval/npfval/pkg/fault"
	"github.com/npfval/npfval/pkg/mortality"
)

const largestXTbML = 4 << 20

type xtbml struct {
	XMLName xml.Name `xml:"XTbML"`
	Name    string   `xml:"ContentClassification>TableName"`
	Content string   `xml:"ContentClassification>ContentType"`
	Tables  []struct {
		Scaling string   `xml:"MetaData>ScalingFactor"`
		Axes    []string `xml:"MetaData>AxisDef>ScaleType"`
		Values  []struct {
			Age   string `xml:"t,attr"`
			Value string `xml:",chardata"`
		} `xml:"Values>Axis>Y"`
	} `xml:"Table"`
}

func readXTbML(name string, text []byte) (*File, error) {
	refuse := func(format string, args ...any) (*File, error) {
		return nil, fault.Invalid("INVALID_LIFE_TABLE", format, args...).At(fault.Place{File: name}).
			Fix("give an XTbML file with one table of mortality by age, or the columns age, male and female as CSV")
	}
	if len(text) > largestXTbML {
		return refuse("is larger than %d MiB", largestXTbML>>20)
	}
	var document xtbml
	decoder := xml.NewDecoder(bytes.NewReader(text))
	decoder.CharsetReader = func(_ string, decoded io.Reader) (io.Reader, error) { return decoded, nil }
	if err := decoder.Decode(&document); err != nil {
		return refuse("is not XTbML: %.200s", err)
	}
	if len(document.Tables) != 1 {
		return refuse("holds %d tables; select and ultimate tables are not supported", len(document.Tables))
	}
	t, content := document.Tables[0], strings.ToLower(document.Content)
	switch scaling := strings.TrimSpace(t.Scaling); {
	case len(t.Axes) > 1, len(t.Axes) == 1 && !strings.EqualFold(strings.TrimSpace(t.Axes[0]), "age"):
		return refuse("its table does not run by age alone")
	case strings.Contains(content, "scale"), strings.Contains(content, "termination"):
		return refuse("holds %.80q, not mortality", document.Content)
	case scaling != "" && scaling != "0":
		return refuse("has a scaling factor, which is not supported")
	}

	var c collector
	sex := sexOf(document.Name, true)
	for _, y := range t.Values {
		place := fault.Place{File: name, Column: "age " + y.Age, Value: strings.TrimSpace(y.Value)}
		age, ageErr := strconv.Atoi(strings.TrimSpace(y.Age))
		value, err := strconv.ParseFloat(place.Value, 64)
		switch {
		case ageErr != nil || age < 0 || age > mortality.OldestAge:
			c.fail(errNotAge.At(fault.Place{File: name, Column: "t", Value: y.Age}))
		case place.Value == "":
		case err != nil || math.IsNaN(value) || math.IsInf(value, 0):
			c.fail(fault.Invalid("INVALID_NUMBER", "is not a number").At(place))
		default:
			c.series[sex] = append(c.series[sex], point{age, value, unlabelled, place})
		}
	}
	return c.file(name)
}
