package servecmd

import (
	"errors"
	"log/slog"
	"time"

	"github.com/spf13/cobra"

	"github.com/npfval/npfval/services/cmd/npfval/internal/cli"
	"github.com/npfval/npfval/services/internal/server"
)

// common is what the roles that store data share.
type common struct {
	DataDir     string
	DatabaseURL string
}

type serveFlags struct {
	server      server.Config
	common      common
	logLevel    slog.Level
	security    securityFlags
	peers       peerFlags
	curve       curveFlags
	projection  projectionFlags
	aggregation aggregationFlags
}

func (f *serveFlags) add(cmd *cobra.Command) {
	flags := cmd.Flags()
	flags.SortFlags = false
	flags.StringVar(&f.server.GRPCAddr, "grpc-addr", "127.0.0.1:9090", "`address` of the gRPC listener; port 0 takes a free one")
	flags.StringVar(&f.server.HTTPAddr, "http-addr", "127.0.0.1:8080", "`address` of the listener for REST, the console, probes and metrics")
	flags.StringVar(&f.common.DataDir, "data-dir", "", "`folder` for the SQLite databases and stored files; without one, nothing is kept")
	flags.StringVar(&f.common.DatabaseURL, "database-url", "", "postgres:// `URL` of a database to use instead of SQLite")
	f.peers.add(flags)
	f.security.add(flags, &f.server.TLS)
	cmd.MarkFlagsRequiredTogether("tls-cert", "tls-key")
	cmd.MarkFlagsRequiredTogether("oidc-issuer", "oidc-audience")

	limits := &f.server.Limits
	flags.IntVar(&limits.Calls, "max-calls", 1024, "most calls in progress at once; 0 for no limit")
	flags.IntVar(&limits.Uploads, "max-uploads", 16, "most uploads and one-shot valuations in progress at once; 0 for no limit")
	flags.Int64Var(&limits.UploadBytes, "max-upload-bytes", 16<<30, "most `bytes` that one of those may send; 0 for no limit")
	flags.Float64Var(&limits.Rate, "rate-limit", 0, "most `calls` a second for each token's subject; 0 for no limit")
	flags.DurationVar(&f.server.DrainDelay, "drain-delay", 0, "how long to go on taking calls after SIGTERM, while load balancers notice")
	flags.DurationVar(&f.server.DrainTimeout, "drain-timeout", 25*time.Second, "how long to wait then for the calls in progress")
	flags.TextVar(&f.logLevel, "log-level", slog.LevelInfo, "lowest `level` logged: debug, info, warn or error")
	f.aggregation.add(flags)
	f.projection.add(flags)
	f.curve.add(flags)
}

// check refuses a wrong configuration before anything is opened or bound.
func (f *serveFlags) check(r role) error {
	if err := errors.Join(checkListener("--grpc-addr", f.server.GRPCAddr), checkListener("--http-addr", f.server.HTTPAddr)); err != nil {
		return err
	}
	limits := f.server.Limits
	if limits.Calls < 0 || limits.Uploads < 0 || limits.UploadBytes < 0 || !(limits.Rate >= 0) || f.server.DrainDelay < 0 || f.server.DrainTimeout < 0 {
		return cli.Usage("a limit or a drain time is negative").Fix("write 0 for no limit")
	}
	return errors.Join(f.peers.check(r, f.aggregation.workers), f.aggregation.check(), f.projection.check(), f.security.check(f.server, r))
}

func checkListener(flag, address string) error {
	if !server.IsHostPort(address) {
		return cli.Usage("is not an address to listen on").Field(flag, address).Fix("write HOST:PORT, such as 127.0.0.1:8080")
	}
	return nil
}
