package basisfile

import (
	"bytes"
	"encoding/json"
	"fmt"
	"maps"
	"slices"
	"strings"
	"testing"

	"github.com/santhosh-tekuri/jsonschema/v6"
	"go.yaml.in/yaml/v3"

	"github.com/npfval/npfval/pkg/fault"
	"github.com/npfval/npfval/services/internal/testfiles"
)

func TestTheSchemaAndThePageHaveTheReadersKeys(t *testing.T) {
	type object struct {
		Properties  map[string]object
		Definitions map[string]object
	}
	var schema object
	if err := json.Unmarshal(testfiles.Read(t, testfiles.Root(t, "docs", "basis.schema.json")), &schema); err != nil {
		t.Fatal(err)
	}
	page := string(testfiles.Read(t, testfiles.Root(t, "docs", "basis.md")))
	for where, described := range map[string]object{
		"%s":                            schema,
		"mortality: {m: %s}":            schema.Definitions["mortality"],
		"regimes: %s":                   schema.Properties["regimes"],
		"regimes: {ops: %s}":            schema.Definitions["regime"],
		"schemes: {s: %s}":              schema.Definitions["scheme"],
		"schemes: {s: {exits: [%s]}}":   schema.Definitions["exit"],
		"schemes: {s: {payouts: [%s]}}": schema.Definitions["payout"],
	} {
		// The remedy for a key that resembles none lists them all.
		_, err := Parse(files(fmt.Sprintf(where, "{zzzzzzzzzzzzzzzzzzzzzzzzzzzzzzzzzzzz: 1}")))
		var known []string
		for _, e := range fault.All(err) {
			if _, list, _ := strings.Cut(e.Remedy, "write one of "); e.Reason == "UNKNOWN_KEY" {
				known = slices.Sorted(strings.SplitSeq(list, ", "))
			}
		}
		if listed := slices.Sorted(maps.Keys(described.Properties)); len(known) == 0 || !slices.Equal(known, listed) {
			t.Errorf("%s: the reader knows %v, the schema %v", where, known, listed)
		}
		for _, key := range known {
			if !strings.Contains(page, "`"+key+"`") {
				t.Errorf("docs/basis.md does not describe %s", key)
			}
		}
	}
}

// eachValue shows visit every single value of a decoded document, with a way to replace it.
func eachValue(tree any, visit func(key string, old any, set func(any))) {
	switch tree := tree.(type) {
	case []any:
		for _, item := range tree {
			eachValue(item, visit)
		}
	case map[string]any:
		for key, value := range tree {
			switch value.(type) {
			case []any, map[string]any:
				eachValue(value, visit)
			default:
				visit(key, value, func(v any) { tree[key] = v })
			}
		}
	}
}

func TestTheSchemaAndTheReaderJudgeValuesAlike(t *testing.T) {
	schema, err := jsonschema.NewCompiler().Compile(testfiles.Root(t, "docs", "basis.schema.json"))
	if err != nil {
		t.Fatal(err)
	}
	var tree any
	if err := yaml.Unmarshal([]byte(everyKey(t)), &tree); err != nil {
		t.Fatal(err)
	}
	candidates := []any{
		-1, -0.5, 0.5, 0.995, 1, 1.5, 2.5, 51, 151, 1801, 2025, 2301, 2e9, 2e12, "5%", "text", true, nil,
		[]any{0.1, 0.2}, map[string]any{"2025": 0.1}, map[string]any{"male": 1},
	}
	eachValue(tree, func(key string, old any, set func(any)) {
		// These are free text, or names that must match something else.
		if key == "name" || key == "file" || key == "mortality" {
			return
		}
		defer set(old)
		for _, candidate := range append(candidates, old) {
			set(candidate)
			text, _ := json.Marshal(tree)
			instance, _ := jsonschema.UnmarshalJSON(bytes.NewReader(text))
			_, err := Parse(files(string(text)))
			// A schema cannot add the shares up.
			faults := slices.DeleteFunc(fault.All(err), func(e *fault.Error) bool { return e.Reason == "SHARES_DO_NOT_ADD_UP" })
			if schemaErr := schema.Validate(instance); (schemaErr == nil) != (len(faults) == 0) {
				t.Errorf("%s: %v\nthe reader says %v\nthe schema says %v", key, candidate, err, schemaErr)
			}
		}
	})
}
