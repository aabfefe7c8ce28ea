package auth

import (
	"context"
	"crypto/sha256"
	"strings"
	"time"

	"google.golang.org/grpc/codes"
)

// Config says which tokens are accepted. Both kinds may be used together.
type Config struct {
	// TokensFile lists static tokens. Changes to it apply within a second.
	TokensFile string
	OIDC       OIDCConfig
}

// Verifier checks bearer tokens.
type Verifier struct {
	static *reloading[staticTokens]
	oidc   *issuer
}

var (
	errMissing = Refusal(codes.Unauthenticated, "TOKEN_MISSING", "this server needs a token; send it as `Authorization: Bearer TOKEN`, or give --token")
	errInvalid = Refusal(codes.Unauthenticated, "TOKEN_INVALID", "the token is not one that this server accepts")
	errExpired = Refusal(codes.Unauthenticated, "TOKEN_EXPIRED", "the token has expired; get a new one")
)

// digest is a token's SHA-256. Tokens are stored and looked up only by it, so timing tells nothing about them.
type digest = [sha256.Size]byte

// grant is what a token stands for. A zero expiry is never.
type grant struct {
	identity *Identity
	expires  time.Time
}

func (g grant) use() (*Identity, error) {
	if !g.expires.IsZero() && time.Now().After(g.expires) {
		return nil, errExpired
	}
	return g.identity, nil
}

// NewVerifier returns nil for a Config that accepts no kind of token.
func NewVerifier(config Config) (*Verifier, error) {
	var (
		verifier Verifier
		err      error
	)
	if path := config.TokensFile; path != "" {
		verifier.static, err = newReloading(func(contents [][]byte) (*staticTokens, error) { return parseTokens(path, contents[0]) }, path)
		if err != nil {
			return nil, err
		}
	}
	if config.OIDC.Issuer != "" {
		if verifier.oidc, err = newIssuer(config.OIDC); err != nil {
			return nil, err
		}
	}
	if verifier == (Verifier{}) {
		return nil, nil
	}
	return &verifier, nil
}

// Verify returns whose token this is, or a status error. A nil Verifier takes everybody for Anonymous.
func (v *Verifier) Verify(ctx context.Context, token string) (*Identity, error) {
	if v == nil {
		return Anonymous, nil
	}
	if token == "" {
		return nil, errMissing
	}
	key := sha256.Sum256([]byte(token))
	if v.static != nil {
		if grant, ok := (*v.static.get())[key]; ok {
			return grant.use()
		}
	}
	if v.oidc != nil && strings.Count(token, ".") == 2 {
		return v.oidc.verify(ctx, token, key)
	}
	return nil, errInvalid
}
