package auth

import (
	"context"
	"log/slog"

	"github.com/coreos/go-oidc/v3/oidc"
	"golang.org/x/oauth2"
	"google.golang.org/grpc/codes"

	"github.com/npfval/npfval/pkg/fault"
)

// SignOn gets a person's token from the OIDC issuer through their browser, by the authorization code flow with PKCE.
// The client's ID is the audience, so the ID token that comes back is one that the Verifier accepts.
type SignOn struct {
	issuer       *issuer
	redirectURL  string
	clientSecret string
}

// SignOn returns the flow of a client whose browsers come back to redirectURL. A public client has no secret.
func (v *Verifier) SignOn(redirectURL, clientSecret string) (*SignOn, error) {
	if v == nil || v.oidc == nil {
		return nil, fault.Invalid("BAD_ISSUER", "signing in through a browser needs an OIDC issuer")
	}
	if !isSecureURL(redirectURL) {
		return nil, fault.Invalid("BAD_ISSUER", "is not an https URL").Field("redirect URL", redirectURL)
	}
	return &SignOn{v.oidc, redirectURL, clientSecret}, nil
}

func (s *SignOn) client(ctx context.Context) (*oauth2.Config, error) {
	provider, err := s.issuer.discover(ctx)
	if err != nil {
		return nil, err
	}
	return &oauth2.Config{
		ClientID: s.issuer.Audience, ClientSecret: s.clientSecret, RedirectURL: s.redirectURL,
		Endpoint: provider.Endpoint(), Scopes: []string{oidc.ScopeOpenID},
	}, nil
}

// Start returns the issuer's page to send the browser to, and a secret that the browser must keep until it comes back.
func (s *SignOn) Start(ctx context.Context) (page, secret string, err error) {
	client, err := s.client(ctx)
	if err != nil {
		return "", "", err
	}
	secret = oauth2.GenerateVerifier()
	return client.AuthCodeURL(stateOf(secret), oauth2.S256ChallengeOption(secret)), secret, nil
}

// stateOf ties the issuer's answer to the browser that holds the secret.
func stateOf(secret string) string { return oauth2.S256ChallengeFromVerifier("state " + secret) }

// Finish exchanges the code that the browser came back with for a token, which is yet to be verified.
func (s *SignOn) Finish(ctx context.Context, secret, state, code string) (string, error) {
	failed := Refusal(codes.Unauthenticated, "SIGN_IN_FAILED", "the sign-in was refused, took too long or began elsewhere; start again")
	if secret == "" || code == "" || state != stateOf(secret) {
		return "", failed
	}
	client, err := s.client(ctx)
	if err != nil {
		return "", err
	}
	tokens, err := client.Exchange(oidc.ClientContext(ctx, s.issuer.client), code, oauth2.VerifierOption(secret))
	if err != nil {
		slog.WarnContext(ctx, "the OIDC issuer refused a sign-in", "error", err)
		return "", failed
	}
	token, _ := tokens.Extra("id_token").(string)
	return token, nil
}
