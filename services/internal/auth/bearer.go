package auth

import (
	"context"
	"strings"

	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/transform"
	"google.golang.org/grpc/credentials"

	"github.com/npfval/npfval/pkg/fault"
)

// Header is the metadata key, and the HTTP header, that carries a token.
const Header = "authorization"

// TokenOf returns the token in the value of an authorization header, or "".
func TokenOf(header string) string {
	scheme, token, _ := strings.Cut(header, " ")
	if token = strings.TrimSpace(token); !strings.EqualFold(scheme, "Bearer") || !wellFormed(token) {
		return ""
	}
	return token
}

// Bearer returns credentials that send a token with every call.
func Bearer(token string) (credentials.PerRPCCredentials, error) {
	metadata, err := bearerMetadata(token)
	if err != nil {
		return nil, err
	}
	return bearer(func() *map[string]string { return metadata }), nil
}

// BearerFromFile is Bearer for the token in a file, which may be replaced while the process runs.
func BearerFromFile(path string) (credentials.PerRPCCredentials, error) {
	file, err := newReloading(func(contents [][]byte) (*map[string]string, error) {
		// PowerShell's redirection writes UTF-16 with a byte-order mark. Text that does not decode is refused as a token.
		text, _, _ := transform.Bytes(unicode.BOMOverride(transform.Nop), contents[0])
		metadata, err := bearerMetadata(string(text))
		if err != nil {
			return nil, err.At(fault.Place{File: path})
		}
		return metadata, nil
	}, path)
	if err != nil {
		return nil, err
	}
	return bearer(file.get), nil
}

func bearerMetadata(token string) (*map[string]string, *fault.Error) {
	token = strings.TrimSpace(token)
	if !wellFormed(token) {
		return nil, fault.Invalid("BAD_TOKEN", "the token is empty, or has spaces or characters outside ASCII").Fix("give the token alone")
	}
	return &map[string]string{Header: "Bearer " + token}, nil
}

func wellFormed(token string) bool {
	return token != "" && !strings.ContainsFunc(token, func(r rune) bool { return r <= ' ' || r > '~' })
}

type bearer func() *map[string]string

func (b bearer) GetRequestMetadata(context.Context, ...string) (map[string]string, error) {
	return *b(), nil
}

// RequireTransportSecurity is false because loopback and a service mesh need no TLS. Those who dial decide.
func (bearer) RequireTransportSecurity() bool { return false }
