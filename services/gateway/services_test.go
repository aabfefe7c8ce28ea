package gateway

import (
	"context"
	"encoding/json"
	"regexp"
	"strings"
	"testing"

	"google.golang.org/grpc"
	"google.golang.org/grpc/codes"
	"google.golang.org/grpc/status"
)

// naming answers every call with the method's name.
type naming struct{}

func (naming) Invoke(_ context.Context, method string, _, _ any, _ ...grpc.CallOption) error {
	return status.Error(codes.Aborted, method)
}

func (naming) NewStream(_ context.Context, _ *grpc.StreamDesc, method string, _ ...grpc.CallOption) (grpc.ClientStream, error) {
	return nil, status.Error(codes.Aborted, method)
}

func TestEveryRPCHasADocumentedRouteThatReachesIt(t *testing.T) {
	web := startOver(t, naming{})
	_, text := call(t, web, "GET /openapi.json", nil)
	var document struct {
		Definitions map[string]json.RawMessage
		Info        struct{ Title string }
		Paths       map[string]map[string]struct{ OperationID string }
	}
	if err := json.Unmarshal([]byte(text), &document); err != nil || document.Info.Title != "npfval" {
		t.Fatalf("got the title %q, %v", document.Info.Title, err)
	}
	for _, reference := range regexp.MustCompile(`"#/definitions/([^"]+)"`).FindAllStringSubmatch(text, -1) {
		if document.Definitions[reference[1]] == nil {
			t.Errorf("%s is not defined", reference[1])
		}
	}
	routes := map[string]string{}
	for path, operations := range document.Paths {
		for method, operation := range operations {
			routes[operation.OperationID] = strings.ToUpper(method) + " " + regexp.MustCompile(`\{\w+\}`).ReplaceAllString(path, "x")
		}
	}
	if len(services()) == 0 {
		t.Fatal("no services")
	}
	for _, service := range services() {
		for i := range service.Methods().Len() {
			name := string(service.Methods().Get(i).Name())
			route, ok := routes[string(service.Name())+"_"+name]
			if !ok {
				t.Errorf("%s.%s is not in the OpenAPI document: give it a rule in proto/http.yaml, and run make generate", service.Name(), name)
				continue
			}
			if _, text := call(t, web, route, nil); !strings.Contains(text, `"/`+string(service.FullName())+"/"+name+`"`) {
				t.Errorf("%s does not reach %s: %s", route, name, text)
			}
		}
	}
}
