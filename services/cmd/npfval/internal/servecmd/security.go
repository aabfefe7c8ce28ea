package servecmd

import (
	"log/slog"

	"github.com/spf13/pflag"

	"github.com/npfval/npfval/services/cmd/npfval/internal/cli"
	"github.com/npfval/npfval/services/internal/auth"
	"github.com/npfval/npfval/services/internal/server"
)

type securityFlags struct {
	tokens               auth.Config
	consoleURL           string
	clientSecret         string
	allowUnauthenticated bool
	allowedHosts         []string
	auditLog             string
}

func (f *securityFlags) add(flags *pflag.FlagSet, tls *auth.TLSFiles) {
	flags.StringVar(&tls.Cert, "tls-cert", "", "PEM `file` of this process's certificate; turns both listeners to TLS")
	flags.StringVar(&tls.Key, "tls-key", "", "PEM `file` of the certificate's key")
	flags.StringVar(&tls.CA, "tls-client-ca", "", "PEM `file` of authorities; gRPC clients must present a certificate from one")
	flags.StringVar(&f.tokens.TokensFile, "tokens-file", "", "YAML `file` of the static tokens to accept; see npfval token")
	flags.StringVar(&f.tokens.OIDC.Issuer, "oidc-issuer", "", "accept the tokens of the OpenID Connect issuer at this `URL`")
	flags.StringVar(&f.tokens.OIDC.Audience, "oidc-audience", "", "`audience` that those tokens must name; also the console's client ID")
	flags.StringVar(&f.tokens.OIDC.RolesClaim, "oidc-roles-claim", "roles", "`claim` that lists a token's roles; dots lead into objects")
	flags.StringVar(&f.clientSecret, "oidc-client-secret", "", "`secret` of the console's client, unless it is a public one")
	flags.StringVar(&f.consoleURL, "console-url", "", "`URL` at which people open the console; lets it sign in through the issuer")
	flags.StringSliceVar(&f.allowedHosts, "allowed-host", nil, "host `name` that REST and the console answer to, besides localhost and IP addresses; repeats")
	flags.BoolVar(&f.allowUnauthenticated, "allow-unauthenticated", false, "listen beyond loopback although anybody who connects may then do anything")
	flags.StringVar(&f.auditLog, "audit-log", "", "append the audit log to this `file` instead of standard error")
}

func (f *securityFlags) checksTokens() bool {
	return f.tokens.TokensFile != "" || f.tokens.OIDC.Issuer != ""
}

// unguarded returns the flag and the address of a listener on which other machines could reach data unauthenticated, if there is one.
func (f *securityFlags) unguarded(config server.Config, r role) (flag, address string) {
	mutualTLS := config.TLS.CA != ""
	switch {
	case f.checksTokens():
		return "", ""
	case !server.IsLoopback(config.GRPCAddr) && !mutualTLS:
		return "--grpc-addr", config.GRPCAddr
	// Client certificates do not guard REST. They do suffice for a role whose HTTP listener has only probes and metrics.
	case !server.IsLoopback(config.HTTPAddr) && (!mutualTLS || r.servesREST()):
		return "--http-addr", config.HTTPAddr
	}
	return "", ""
}

func (f *securityFlags) check(config server.Config, r role) error {
	if config.TLS.CA != "" && config.TLS.Cert == "" {
		return cli.Usage("--tls-client-ca needs TLS").Fix("add --tls-cert and --tls-key")
	}
	if f.consoleURL != "" && f.tokens.OIDC.Issuer == "" {
		return cli.Usage("--console-url is for signing in through an issuer").Fix("add --oidc-issuer and --oidc-audience")
	}
	if flag, address := f.unguarded(config, r); flag != "" && !f.allowUnauthenticated {
		return cli.Usage("other machines could connect, and nothing would check who they are").Field(flag, address).
			Fix("add --tokens-file or --oidc-issuer, listen on 127.0.0.1, or accept the risk with --allow-unauthenticated")
	}
	return nil
}

func (f *securityFlags) warn(config server.Config, r role) {
	if _, address := f.unguarded(config, r); address != "" {
		slog.Warn("anybody who can connect may do anything", "address", address)
	}
	if config.TLS.Cert == "" && (!server.IsLoopback(config.GRPCAddr) || !server.IsLoopback(config.HTTPAddr)) {
		slog.Warn("tokens and registers travel unencrypted unless a proxy or a mesh adds TLS")
	}
}
