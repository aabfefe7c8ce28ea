package chart

import (
	"html/template"
	"math"
	"regexp"
	"strconv"
	"strings"
	"testing"

	"github.com/go-analyze/charts"
)

func format(value float64, places int32) string {
	return strconv.FormatFloat(value, 'f', int(places), 64)
}

// spans returns the left and right edge of each bar of a colour, from the top of the chart.
func spans(svg template.HTML, colour charts.Color) (found [][2]float64) {
	bar := regexp.MustCompile(`d="M (\d+) \d+\nL (\d+) [^"]*"[^>]*fill="` + regexp.QuoteMeta(colour.String()))
	for _, match := range bar.FindAllStringSubmatch(string(svg), -1) {
		left, _ := strconv.ParseFloat(match[1], 64)
		right, _ := strconv.ParseFloat(match[2], 64)
		found = append(found, [2]float64{left, right})
	}
	return found
}

func TestWaterfallStepsFollowOneAnother(t *testing.T) {
	svg, err := Chart{Labels: []string{"up", "down", "sum"}, Series: []Series{{Values: []float64{10, -30, -20}}}, Format: format}.Waterfall()
	if err != nil {
		t.Fatal(err)
	}
	rise, fall, sum := spans(svg, amber), spans(svg, teal), spans(svg, navy)
	if len(rise) != 1 || len(fall) != 2 || len(sum) != 1 {
		t.Fatalf("bars %v, %v and %v", rise, fall, sum)
	}
	zero, ten := rise[0][0], rise[0][1]-rise[0][0]
	for _, edge := range [][2]float64{{fall[0][1], zero + ten}, {fall[1][0], zero - 2*ten}, {sum[0][0], zero - 2*ten}, {sum[0][1], zero}} {
		if math.Abs(edge[0]-edge[1]) > 2 {
			t.Errorf("an edge is at %v, want %v", edge[0], edge[1])
		}
	}
}

func TestAxisHasRoundStepsAroundItsData(t *testing.T) {
	for _, c := range []struct {
		low, high   float64
		first, last string
	}{{0, 93, "0", "100"}, {-12, 310, "-50", "350"}, {7.21, 7.49, "7.20", "7.50"}, {0, 0, "0.0", "1.0"}} {
		axis := Chart{Format: format}.axis(c.low, c.high)
		if first, last := axis.ValueFormatter(*axis.Min), axis.ValueFormatter(*axis.Max); first != c.first || last != c.last {
			t.Errorf("%v to %v: the axis runs from %s to %s", c.low, c.high, first, last)
		}
	}
}

func TestBarsThatStartAtZeroHaveARoundAxis(t *testing.T) {
	svg, err := Chart{Labels: []string{"a", "b"}, Series: []Series{{Values: []float64{2.9, 0.1}}, {Values: []float64{-1e-6, 0}}}, Format: format}.Bars()
	var labels []string
	for _, match := range regexp.MustCompile(`>([-\d.]+)</text>`).FindAllStringSubmatch(string(svg), -1) {
		labels = append(labels, strings.Replace(match[1], "-0.0", "0.0", 1))
	}
	if got := strings.Join(labels, " "); err != nil || got != "0.0 0.5 1.0 1.5 2.0 2.5 3.0" {
		t.Errorf("labels %s, error %v", got, err)
	}
}

func TestLabelsStayText(t *testing.T) {
	const hostile = `<script a="b" style="c:d">`
	svg, err := Chart{Labels: []string{hostile}, Series: []Series{{Name: hostile, Values: []float64{1}}}, Format: format}.Bars()
	if err != nil {
		t.Fatal(err)
	}
	if strings.Contains(string(svg), "<script") || strings.Count(string(svg), "&lt;script") != 2 || regexp.MustCompile(`<[^>]*style=`).MatchString(string(svg)) {
		t.Errorf("got %s", svg)
	}
}
