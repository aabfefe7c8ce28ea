// Package auth tells who a caller is and what they may do.
package auth

import (
	"context"
	"slices"
	"strings"

	"google.golang.org/genproto/googleapis/rpc/errdetails"
	"google.golang.org/grpc/codes"
	"google.golang.org/grpc/status"

	"github.com/npfval/npfval/pkg/fault"
	commonv1 "github.com/npfval/npfval/pkg/gen/npfval/common/v1"
)

// Identity is a caller whose token has been checked. No role implies another.
type Identity struct {
	Subject string
	Roles   []commonv1.Role
}

// Anonymous is every caller of a server that checks no tokens.
var Anonymous = &Identity{Subject: "anonymous", Roles: allRoles}

var allRoles = []commonv1.Role{
	commonv1.Role_ROLE_READ_RATES,
	commonv1.Role_ROLE_READ_RESULTS,
	commonv1.Role_ROLE_RUN_VALUATIONS,
	commonv1.Role_ROLE_SEE_CONTRACTS,
	commonv1.Role_ROLE_ADMINISTER,
}

// RoleNames returns roles as tokens and flags spell them, such as read_rates.
func RoleNames(roles ...commonv1.Role) []string {
	names := make([]string, len(roles))
	for i, role := range roles {
		names[i] = strings.ToLower(strings.TrimPrefix(role.String(), "ROLE_"))
	}
	return names
}

// ParseRole is the inverse of RoleNames.
func ParseRole(name string) (commonv1.Role, *fault.Error) {
	names := RoleNames(allRoles...)
	if i := slices.Index(names, name); i >= 0 {
		return allRoles[i], nil
	}
	return 0, fault.Invalid("UNKNOWN_ROLE", "is not a role").At(fault.Place{Value: name}).Fix("write one of %s", strings.Join(names, ", "))
}

type identityKey struct{}

// With returns a context whose calls are made by identity.
func With(ctx context.Context, identity *Identity) context.Context {
	return context.WithValue(ctx, identityKey{}, identity)
}

// Subject names the caller. It is empty outside a call.
func Subject(ctx context.Context) string {
	if identity, ok := ctx.Value(identityKey{}).(*Identity); ok {
		return identity.Subject
	}
	return ""
}

// IsAnonymous tells whether the call was admitted without a look at its token.
func IsAnonymous(ctx context.Context) bool { return ctx.Value(identityKey{}) == Anonymous }

// Require returns PermissionDenied unless the caller has the role. It is for a right that depends on the request:
// the role that a method always needs is checked before its handler runs. Outside a call nobody has any role.
func Require(ctx context.Context, role commonv1.Role) error {
	if identity, ok := ctx.Value(identityKey{}).(*Identity); ok && slices.Contains(identity.Roles, role) {
		return nil
	}
	return Refusal(codes.PermissionDenied, "ROLE_MISSING", "this needs the role "+RoleNames(role)[0]+"; use a token that has it")
}

// Refusal returns a status error with a reason that programs and the audit log can read.
func Refusal(code codes.Code, reason fault.Reason, message string) error {
	plain := status.New(code, message)
	if detailed, err := plain.WithDetails(&errdetails.ErrorInfo{Domain: "npfval", Reason: string(reason)}); err == nil {
		return detailed.Err()
	}
	return plain.Err()
}
