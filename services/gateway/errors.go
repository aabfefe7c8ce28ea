package gateway

import (
	"context"
	"errors"
	"net/http"

	"github.com/grpc-ecosystem/grpc-gateway/v2/runtime"
	"google.golang.org/grpc/codes"
	"google.golang.org/grpc/status"

	"github.com/npfval/npfval/pkg/fault"
	"github.com/npfval/npfval/services/internal/rpcerror"
	"github.com/npfval/npfval/services/internal/wire"
)

const jsonType = "application/json"

// writeError answers with a fault or a status, as a google.rpc.Status in JSON.
func writeError(w http.ResponseWriter, r *http.Request, err error) {
	httpStatus := 0
	if chosen, ok := errors.AsType[*runtime.HTTPStatusError](err); ok {
		httpStatus, err = chosen.HTTPStatus, chosen.Err
	}
	// The generated handlers keep only the text of a decoder's error.
	if cause := exchangeOf(r.Context()).body.failure(); cause != nil {
		err = cause
	}
	s := status.Convert(rpcerror.ToStatus(err)).Proto()
	s.Message = wire.Text(s.GetMessage())
	if httpStatus == 0 {
		httpStatus = runtime.HTTPStatusFromCode(codes.Code(s.GetCode()))
	}
	text, err := wire.JSON(s)
	if err != nil {
		// A detail is of a type that this build does not know.
		s.Details = nil
		text, _ = wire.JSON(s)
	}
	header := w.Header()
	header.Set("Content-Type", jsonType)
	header.Del("Content-Disposition")
	header.Del("Content-Length")
	if httpStatus == http.StatusUnauthorized {
		header.Set("WWW-Authenticate", `Bearer realm="npfval"`)
	}
	w.WriteHeader(httpStatus)
	_, _ = w.Write(text) // A client that has gone needs no answer.
}

func writeRoutingError(_ context.Context, _ *runtime.ServeMux, _ runtime.Marshaler, w http.ResponseWriter, r *http.Request, httpStatus int) {
	problem := fault.NotFound("NO_SUCH_ROUTE", "the API has no such path")
	if httpStatus == http.StatusMethodNotAllowed {
		problem = fault.Invalid("METHOD_NOT_ALLOWED", "this path does not take %s", r.Method)
	}
	writeError(w, r, &runtime.HTTPStatusError{HTTPStatus: httpStatus, Err: problem.Fix("see /openapi.json")})
}
