package auth

import (
	"context"
	"encoding/json"
	"errors"
	"log/slog"
	"net/http"
	"net/netip"
	"net/url"
	"strings"
	"sync/atomic"
	"time"

	"github.com/coreos/go-oidc/v3/oidc"
	lru "github.com/hashicorp/golang-lru/v2"
	"golang.org/x/sync/singleflight"
	"google.golang.org/grpc/codes"

	"github.com/npfval/npfval/pkg/fault"
	commonv1 "github.com/npfval/npfval/pkg/gen/npfval/common/v1"
)

// OIDCConfig accepts the signed tokens of an OpenID Connect issuer.
type OIDCConfig struct {
	Issuer string
	// Audience must be among a token's audiences.
	Audience string
	// RolesClaim is the claim that lists the roles. Dots lead into objects, as in realm_access.roles.
	RolesClaim string
}

const (
	issuerTimeout  = 10 * time.Second
	rememberedJWTs = 4096
)

var errIssuerDown = Refusal(codes.Unavailable, "ISSUER_UNAVAILABLE", "the token's issuer cannot be reached; try again")

type issuer struct {
	OIDCConfig
	client    *http.Client
	discovery singleflight.Group
	provider  atomic.Pointer[oidc.Provider]
	// verified spares a signature check on every call.
	verified *lru.Cache[digest, grant]
}

func newIssuer(config OIDCConfig) (*issuer, error) {
	if !isSecureURL(config.Issuer) {
		return nil, fault.Invalid("BAD_ISSUER", "is not an https URL").Field("OIDC issuer", config.Issuer).Fix("write it as in the tokens' iss claim")
	}
	verified, err := lru.New[digest, grant](rememberedJWTs)
	return &issuer{OIDCConfig: config, client: &http.Client{Timeout: issuerTimeout}, verified: verified}, err
}

// isSecureURL allows plain HTTP only on this machine.
func isSecureURL(text string) bool {
	u, err := url.Parse(text)
	if err != nil || u.Host == "" {
		return false
	}
	ip, err := netip.ParseAddr(u.Hostname())
	return u.Scheme == "https" || u.Scheme == "http" && (u.Hostname() == "localhost" || err == nil && ip.IsLoopback())
}

// discover asks the issuer for its endpoints at the first token, so that a server starts while the issuer is down.
func (i *issuer) discover(ctx context.Context) (*oidc.Provider, error) {
	if provider := i.provider.Load(); provider != nil {
		return provider, nil
	}
	_, err, _ := i.discovery.Do("", func() (any, error) {
		provider, err := oidc.NewProvider(oidc.ClientContext(context.WithoutCancel(ctx), i.client), i.Issuer)
		if err != nil {
			slog.ErrorContext(ctx, "OIDC discovery failed", "issuer", i.Issuer, "error", err)
			return nil, errIssuerDown
		}
		i.provider.Store(provider)
		return nil, nil
	})
	return i.provider.Load(), err
}

func (i *issuer) verify(ctx context.Context, token string, key digest) (*Identity, error) {
	if grant, ok := i.verified.Get(key); ok {
		return grant.use()
	}
	provider, err := i.discover(ctx)
	if err != nil {
		return nil, err
	}
	parsed, err := provider.Verifier(&oidc.Config{ClientID: i.Audience}).Verify(ctx, token)
	if _, expired := errors.AsType[*oidc.TokenExpiredError](err); expired {
		return nil, errExpired
	}
	var claims json.RawMessage
	if err != nil || parsed.Subject == "" || parsed.Claims(&claims) != nil {
		slog.DebugContext(ctx, "an OIDC token was refused", "error", err)
		return nil, errInvalid
	}
	identity := &Identity{Subject: parsed.Subject, Roles: rolesIn(claims, i.RolesClaim)}
	i.verified.Add(key, grant{identity, parsed.Expiry})
	return identity, nil
}

// rolesIn reads a list of names, or one string of names separated by spaces as a scope is. Other systems' roles are passed over.
func rolesIn(claims json.RawMessage, path string) []commonv1.Role {
	var object map[string]json.RawMessage
	if json.Unmarshal(claims, &object) != nil {
		return nil
	}
	// A claim's own name may hold dots, as a URL does.
	claim, ok := object[path]
	if !ok {
		if first, rest, nested := strings.Cut(path, "."); nested {
			return rolesIn(object[first], rest)
		}
		return nil
	}
	var names []string
	if scope := ""; json.Unmarshal(claim, &scope) == nil {
		names = strings.Fields(scope)
	} else if json.Unmarshal(claim, &names) != nil {
		return nil
	}
	var roles []commonv1.Role
	for _, name := range names {
		if role, unknown := ParseRole(name); unknown == nil {
			roles = append(roles, role)
		}
	}
	return roles
}
