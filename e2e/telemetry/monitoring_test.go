package telemetry

import (
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/prometheus/common/expfmt"
	"github.com/prometheus/common/model"
	"sigs.k8s.io/yaml"

	"github.com/npfval/npfval/e2e/internal/harness"
	commonv1 "github.com/npfval/npfval/pkg/gen/npfval/common/v1"
	curvev1 "github.com/npfval/npfval/pkg/gen/npfval/curve/v1"
)

// queries returns every PromQL expression of the dashboard and the alert rules.
func queries(t *testing.T) (all []string) {
	t.Helper()
	var dashboard struct {
		Panels []struct{ Targets []struct{ Expr string } }
	}
	var alerts struct {
		Groups []struct {
			Name  string
			Rules []struct {
				Alert, Expr, For    string
				Labels, Annotations map[string]string
			}
		}
	}
	if err := yaml.Unmarshal(harness.Read(t, harness.Root(t, "deploy/monitoring/dashboard.json")), &dashboard); err != nil {
		t.Fatal(err)
	}
	if err := yaml.UnmarshalStrict(harness.Read(t, harness.Root(t, "deploy/monitoring/alerts.yaml")), &alerts); err != nil {
		t.Fatal(err)
	}
	for _, panel := range dashboard.Panels {
		for _, target := range panel.Targets {
			all = append(all, target.Expr)
		}
	}
	for _, rule := range alerts.Groups[0].Rules {
		all = append(all, rule.Expr)
	}
	if len(dashboard.Panels) == 0 || len(alerts.Groups[0].Rules) == 0 {
		t.Fatal("no panels or no rules")
	}
	return all
}

// labelsByMetric returns the labels of each series that the servers expose, with those that Prometheus adds.
func labelsByMetric(t *testing.T, servers []*harness.Server) map[string][]string {
	t.Helper()
	labels := map[string][]string{}
	for _, s := range servers {
		parser := expfmt.NewTextParser(model.LegacyValidation)
		families, err := parser.TextToMetricFamilies(strings.NewReader(s.Get("/metrics").Body))
		if err != nil {
			t.Fatal(err)
		}
		for name, family := range families {
			series, names := family.GetMetric()[0], []string{"instance", "job"}
			for _, label := range series.GetLabel() {
				names = append(names, label.GetName())
			}
			if series.GetHistogram() == nil {
				labels[name] = names
			} else {
				labels[name+"_count"], labels[name+"_sum"], labels[name+"_bucket"] = names, names, append(names, "le")
			}
		}
	}
	return labels
}

var (
	metricName = regexp.MustCompile(`\b(?:npfval|go|process)_\w+`)
	matcher    = regexp.MustCompile(`[{,]\s*(\w+)(?:=~|!~|!=|=)"`)
	grouping   = regexp.MustCompile(`by \(([^)]*)\)`)
)

func TestTheDashboardAlertsAndManualUseMetricsThatExist(t *testing.T) {
	t.Parallel()
	c := startCluster(t)
	c.gateway.ValueStored(exampleRegister(t))
	if valued := c.servers[2].Metric("npfval_contracts_valued_total"); valued != float64(strings.Count(string(exampleRegister(t)), "\n")-1) {
		t.Errorf("%v contracts were counted", valued)
	}
	rates := &curvev1.ImportMarketDataRequest{ExchangeRateFiles: []*commonv1.File{{Name: "fx.csv", Content: []byte("date,currency,rate\n2022-12-30,USD,70\n")}}}
	c.gateway.Post("/v1/market:import", harness.JSON(t, rates)).Decode(t, &curvev1.ImportMarketDataResponse{})
	labels := labelsByMetric(t, c.servers)

	for _, query := range queries(t) {
		var used []string
		for _, match := range slices.Concat(matcher.FindAllStringSubmatch(query, -1), grouping.FindAllStringSubmatch(query, -1)) {
			used = append(used, strings.Split(match[1], ", ")...)
		}
		names := metricName.FindAllString(query, -1)
		if len(names) == 0 {
			t.Errorf("%s names no metric", query)
		}
		for _, name := range names {
			if labels[name] == nil {
				t.Errorf("%s: there is no %s", query, name)
			}
		}
		for _, label := range used {
			if !slices.ContainsFunc(names, func(name string) bool { return slices.Contains(labels[name], label) }) {
				t.Errorf("%s: none of its metrics has the label %s", query, label)
			}
		}
	}

	manual := string(harness.Read(t, harness.Root(t, "docs/monitoring.md")))
	for _, name := range metricName.FindAllString(manual, -1) {
		if labels[name] == nil && labels[name+"_count"] == nil {
			t.Errorf("the manual names %s, which does not exist", name)
		}
	}
}
