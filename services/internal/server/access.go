package server

import (
	"context"

	"google.golang.org/grpc/codes"
	"google.golang.org/grpc/metadata"
	"google.golang.org/grpc/status"

	commonv1 "github.com/npfval/npfval/pkg/gen/npfval/common/v1"
	"github.com/npfval/npfval/services/internal/auth"
)

// checkedHeader is the metadata key by which a gateway says that it checks tokens. A service behind it that checks none
// would grant every right that depends on the request, such as seeing contracts, so it refuses the call instead.
const checkedHeader = "npfval-checks-tokens"

// authorize admits a caller whose token has the method's role. Health is open to all, and reflection to any valid token.
func authorize(verifier *auth.Verifier) interceptor {
	return func(ctx context.Context, call *callInfo, next func(context.Context) error) error {
		if call.method.health {
			return next(ctx)
		}
		headers := incoming{ctx}
		if verifier == nil && headers.Get(checkedHeader) != "" {
			return status.Error(codes.FailedPrecondition,
				"the gateway checks tokens but the service behind it does not; give every role the same --tokens-file and --oidc flags")
		}
		identity, err := verifier.Verify(ctx, auth.TokenOf(headers.Get(auth.Header)))
		if err != nil {
			return err
		}
		call.subject = identity.Subject
		ctx = auth.With(ctx, identity)
		if !call.method.reflection {
			if call.method.role == commonv1.Role_ROLE_UNSPECIFIED {
				return status.Error(codes.PermissionDenied, "the method names no role, so nobody may call it")
			}
			if err := auth.Require(ctx, call.method.role); err != nil {
				return err
			}
		}
		return next(ctx)
	}
}

// OnBehalf returns a context for passing the call of ctx on to another process, with its caller's token and address.
func OnBehalf(ctx context.Context) context.Context {
	headers := metadata.MD{auth.Header: metadata.ValueFromIncomingContext(ctx, auth.Header)}
	if from, _ := origin(ctx); from != "" {
		headers.Set(ClientHeader, from)
	}
	if !auth.IsAnonymous(ctx) {
		headers.Set(checkedHeader, "true")
	}
	return metadata.NewOutgoingContext(ctx, headers)
}
