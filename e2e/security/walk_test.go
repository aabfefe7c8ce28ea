package security

import (
	"context"
	"encoding/json"
	"io"
	"net/http"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"
	"time"

	"google.golang.org/grpc"
	"google.golang.org/grpc/codes"
	"google.golang.org/grpc/health/grpc_health_v1"
	"google.golang.org/grpc/metadata"
	reflectionv1 "google.golang.org/grpc/reflection/grpc_reflection_v1"
	"google.golang.org/grpc/status"
	"google.golang.org/protobuf/proto"
	"google.golang.org/protobuf/reflect/protodesc"
	"google.golang.org/protobuf/reflect/protoreflect"
	"google.golang.org/protobuf/types/descriptorpb"
	"google.golang.org/protobuf/types/known/emptypb"

	"github.com/npfval/npfval/e2e/internal/harness"
	commonv1 "github.com/npfval/npfval/pkg/gen/npfval/common/v1"
)

func withToken(ctx context.Context, token string) context.Context {
	if token == "" {
		return ctx
	}
	return metadata.AppendToOutgoingContext(ctx, "authorization", "Bearer "+token)
}

// methodsOf asks a server, by reflection, for every method of npfval that it serves.
func methodsOf(t *testing.T, conn *grpc.ClientConn, token string) (methods []protoreflect.MethodDescriptor) {
	t.Helper()
	stream, err := reflectionv1.NewServerReflectionClient(conn).ServerReflectionInfo(withToken(t.Context(), token))
	check(t, err)
	ask := func(request *reflectionv1.ServerReflectionRequest) *reflectionv1.ServerReflectionResponse {
		check(t, stream.Send(request))
		response, err := stream.Recv()
		check(t, err)
		return response
	}
	var (
		set      descriptorpb.FileDescriptorSet
		services []protoreflect.FullName
	)
	list := ask(&reflectionv1.ServerReflectionRequest{MessageRequest: &reflectionv1.ServerReflectionRequest_ListServices{}})
	for _, service := range list.GetListServicesResponse().GetService() {
		if strings.HasPrefix(service.GetName(), "grpc.") {
			continue
		}
		services = append(services, protoreflect.FullName(service.GetName()))
		found := ask(&reflectionv1.ServerReflectionRequest{
			MessageRequest: &reflectionv1.ServerReflectionRequest_FileContainingSymbol{FileContainingSymbol: service.GetName()},
		})
		for _, encoded := range found.GetFileDescriptorResponse().GetFileDescriptorProto() {
			file := &descriptorpb.FileDescriptorProto{}
			check(t, proto.Unmarshal(encoded, file))
			if !slices.ContainsFunc(set.File, func(f *descriptorpb.FileDescriptorProto) bool { return f.GetName() == file.GetName() }) {
				set.File = append(set.File, file)
			}
		}
	}
	files, err := protodesc.NewFiles(&set)
	check(t, err)
	for _, name := range services {
		service, err := files.FindDescriptorByName(name)
		check(t, err)
		all := service.(protoreflect.ServiceDescriptor).Methods()
		for i := range all.Len() {
			methods = append(methods, all.Get(i))
		}
	}
	if len(methods) == 0 {
		t.Fatal("the server has no methods")
	}
	return methods
}

func check(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

// callEmpty sends a method one empty message, and returns how the call ends.
func callEmpty(ctx context.Context, conn *grpc.ClientConn, path string) codes.Code {
	stream, err := conn.NewStream(ctx, &grpc.StreamDesc{ClientStreams: true, ServerStreams: true}, path)
	if err == nil {
		// A refusal of either is reported by RecvMsg.
		_, _ = stream.SendMsg(&emptypb.Empty{}), stream.CloseSend()
	}
	for err == nil {
		err = stream.RecvMsg(&emptypb.Empty{})
	}
	if err == io.EOF { //nolint:errorlint // gRPC returns it bare.
		return codes.OK
	}
	return status.Code(err)
}

// routesOf returns the routes in a server's OpenAPI document, with made-up names in their paths, by "Service_Method".
func routesOf(t *testing.T, s *harness.Server) map[string][]string {
	t.Helper()
	var document struct {
		Paths map[string]map[string]struct{ OperationID string }
	}
	check(t, json.Unmarshal([]byte(s.Get("/openapi.json").Body), &document))
	routes := map[string][]string{}
	for path, operations := range document.Paths {
		path = regexp.MustCompile(`\{\w+\}`).ReplaceAllString(strings.Replace(path, "{file}", "result.json", 1), "x")
		for method, operation := range operations {
			// A method's further routes are numbered.
			rpc := strings.TrimRight(operation.OperationID, "0123456789")
			routes[rpc] = append(routes[rpc], strings.ToUpper(method)+" "+path)
		}
	}
	return routes
}

// attempt is a token and the refusal that it must meet. codes.OK stands for being let in, whatever the method then says.
type attempt struct {
	name, token string
	want        codes.Code
}

func TestEveryRPCAndRouteDeniesAMissingExpiredOrWeakToken(t *testing.T) {
	t.Parallel()
	tokens, i := filepath.Join(t.TempDir(), "tokens.yaml"), startIssuer(t)
	expired := harness.MustRun(t, "token", "former", "--tokens-file", tokens, "--role", strings.Join(harness.Roles, ","), "--valid-for", "1ns").Stdout
	attempts := map[commonv1.Role][]attempt{}
	for _, role := range harness.Roles {
		others := slices.DeleteFunc(slices.Clone(harness.Roles), func(other string) bool { return other == role })
		attempts[commonv1.Role(commonv1.Role_value["ROLE_"+strings.ToUpper(role)])] = []attempt{
			{"no token", "", codes.Unauthenticated},
			{"an unknown token", "npfval_unknown", codes.Unauthenticated},
			{"an expired static token", strings.TrimSpace(expired), codes.Unauthenticated},
			{"an expired OIDC token", i.sign(claims{"exp": time.Now().Add(-time.Minute).Unix()}), codes.Unauthenticated},
			{"every other role, static", harness.Token(t, tokens, "weak", others...), codes.PermissionDenied},
			{"every other role, OIDC", i.sign(claims{"roles": others}), codes.PermissionDenied},
			{"just its role", harness.Token(t, tokens, "exact", role), codes.OK},
		}
	}
	serve := func(args ...string) *harness.Server {
		return harness.Serve(t, slices.Concat(args, i.flags(), []string{"--tokens-file", tokens, "--data-dir", t.TempDir()})...)
	}
	curve, projection, aggregation := serve("curve"), serve("projection"), serve("aggregation")
	gateway := serve("gateway", "--curve-addr", curve.GRPCAddr, "--projection-addr", projection.GRPCAddr, "--aggregation-addr", aggregation.GRPCAddr)
	whole := serve()

	for name, s := range map[string]*harness.Server{"curve": curve, "projection": projection, "aggregation": aggregation, "gateway": gateway, "whole": whole} {
		conn := s.Dial()
		var routes map[string][]string
		if s == gateway || s == whole {
			routes = routesOf(t, s)
		}
		for _, method := range methodsOf(t, conn, i.sign(nil)) {
			rpc := string(method.Parent().Name() + "_" + method.Name())
			role := proto.GetExtension(method.Options(), commonv1.E_RequiredRole).(commonv1.Role)
			if len(attempts[role]) == 0 || routes != nil && len(routes[rpc]) == 0 {
				t.Errorf("%s: %s has no role or no route", name, rpc)
			}
			for _, a := range attempts[role] {
				got := callEmpty(withToken(t.Context(), a.token), conn, "/"+string(method.Parent().FullName())+"/"+string(method.Name()))
				if !a.met(got) {
					t.Errorf("%s: %s with %s: got %v", name, rpc, a.name, got)
				}
				for _, route := range routes[rpc] {
					if response := a.request(s, route); !a.met(codeOfStatus(response.Status)) {
						t.Errorf("%s: %s with %s: got %d %s", name, route, a.name, response.Status, response.Body)
					}
				}
			}
			delete(routes, rpc)
		}
		if len(routes) > 0 {
			t.Errorf("%s: routes of no method: %v", name, routes)
		}

		if got := callEmpty(t.Context(), conn, reflectionv1.ServerReflection_ServerReflectionInfo_FullMethodName); got != codes.Unauthenticated {
			t.Errorf("%s: reflection without a token: got %v", name, got)
		}
		if got := callEmpty(t.Context(), conn, grpc_health_v1.Health_Check_FullMethodName); got != codes.OK {
			t.Errorf("%s: health without a token: got %v", name, got)
		}
	}
}

// met also demands that a call which is let in does not break on its empty request.
func (a attempt) met(got codes.Code) bool {
	if a.want != codes.OK {
		return got == a.want
	}
	return !slices.Contains([]codes.Code{codes.Unauthenticated, codes.PermissionDenied, codes.Internal, codes.Unknown, codes.Unimplemented, codes.Unavailable}, got)
}

func (a attempt) request(s *harness.Server, route string) harness.Response {
	method, path, _ := strings.Cut(route, " ")
	var headers []string
	if a.token != "" {
		headers = append(headers, harness.Bearer(a.token))
	}
	if strings.HasSuffix(path, "bases:upload") {
		const form = "--b\r\nContent-Disposition: form-data; name=basis; filename=basis.yaml\r\n\r\n{}\r\n--b--\r\n"
		return s.Post(path, form, append(headers, "Content-Type: multipart/form-data; boundary=b")...)
	}
	if method == http.MethodPost {
		return s.Post(path, "{}", headers...)
	}
	return s.Do(method, path, nil, headers...)
}

func codeOfStatus(status int) codes.Code {
	switch {
	case status == http.StatusUnauthorized:
		return codes.Unauthenticated
	case status == http.StatusForbidden:
		return codes.PermissionDenied
	case status >= http.StatusInternalServerError:
		return codes.Internal
	}
	return codes.OK
}

func TestNoRequestCanNameAPathOrURL(t *testing.T) {
	t.Parallel()
	s := harness.Serve(t)
	locator := regexp.MustCompile(`(^|_)(path|url|uri|dir|directory|folder|host|address|addr|endpoint|bucket)s?($|_)`)
	// This one is a key of a basis, such as schemes.ops.technical_rate.
	const keyPath = "npfval.solvency.v1.BasisChange.path"
	seen := map[protoreflect.FullName]bool{}
	var walk func(protoreflect.MessageDescriptor)
	walk = func(message protoreflect.MessageDescriptor) {
		if message == nil || seen[message.FullName()] {
			return
		}
		seen[message.FullName()] = true
		for i := range message.Fields().Len() {
			field := message.Fields().Get(i)
			if field.Kind() == protoreflect.StringKind && locator.MatchString(string(field.Name())) && field.FullName() != keyPath {
				t.Errorf("%s looks as if it names a place on or beyond the server", field.FullName())
			}
			walk(field.Message())
		}
	}
	for _, method := range methodsOf(t, s.Dial(), "") {
		walk(method.Input())
	}

	// A basis names its life tables. The server must look for them only among the files sent, though this one is on its disk.
	for _, name := range []string{harness.Root(t, "examples/fund/life-table.csv"), "examples/fund/life-table.csv", s.URL + "/v1/snapshots"} {
		spec := harness.ExampleSpec(t)
		files := spec.GetBasisFiles()
		files.Document.Content = []byte(strings.Replace(string(files.GetDocument().GetContent()), "file: life-table.csv", "file: "+name, 1))
		files.Tables = nil
		got := s.Post("/v1/fund:check", `{"spec": `+harness.JSON(t, spec)+"}")
		if got.Status != http.StatusBadRequest || !strings.Contains(got.Body, "mortality.") {
			t.Errorf("%s: got %d %s", name, got.Status, got.Body)
		}
	}
	if s.Metric("npfval_http_duration_seconds_count", "snapshots") > 0 {
		t.Error("the server fetched a URL that a basis named")
	}
}
