package servecmd

import (
	"context"
	"errors"
	"io"
	"log/slog"
	"net/http"
	"os"
	"strings"
	"time"

	"github.com/spf13/cobra"

	"github.com/npfval/npfval/services/cmd/npfval/internal/cli"
	"github.com/npfval/npfval/services/gateway"
	"github.com/npfval/npfval/services/internal/auth"
	"github.com/npfval/npfval/services/internal/server"
	"github.com/npfval/npfval/services/internal/telemetry"
)

// role is the argument of serve.
type role string

const (
	everyRole       role = ""
	curveRole            = role(gateway.Curve)
	projectionRole       = role(gateway.Projection)
	aggregationRole      = role(gateway.Aggregation)
	gatewayRole     role = "gateway"
)

func (r role) servesREST() bool { return r == everyRole || r == gatewayRole }

// flushTimeout bounds the sending of the last spans.
const flushTimeout = 3 * time.Second

func serveCommand() *cobra.Command {
	var flags serveFlags
	cmd := &cobra.Command{
		Use:   "serve [curve|projection|aggregation|gateway]",
		Short: "Run the services, or one of them",
		Long: "Run one role, or with none named all of them: gRPC on one address, REST and the console on another.\n" +
			"Every role answers /healthz, /readyz and /metrics, logs JSON to standard error, and drains on SIGTERM.\n" +
			"A role passes over the flags of the others, so that all can share one set of NPFVAL_* variables.",
		Example: "  npfval serve --data-dir data\n" +
			"  npfval serve projection --grpc-addr 127.0.0.1:9092 --http-addr 127.0.0.1:8082",
		ValidArgs: []string{string(curveRole), string(projectionRole), string(aggregationRole), string(gatewayRole)},
		Args:      cobra.MatchAll(cobra.MaximumNArgs(1), cobra.OnlyValidArgs),
		RunE: func(cmd *cobra.Command, args []string) error {
			return flags.serve(cmd.Context(), role(strings.Join(args, "")), cmd.ErrOrStderr())
		},
	}
	flags.add(cmd)
	return cmd
}

func (f *serveFlags) serve(ctx context.Context, r role, log io.Writer) (err error) {
	if err := f.check(r); err != nil {
		return err
	}
	providers, err := telemetry.Start(ctx, telemetry.Config{
		Service: strings.TrimSuffix("npfval-"+string(r), "-"), Log: log, LogLevel: f.logLevel,
	})
	if err != nil {
		return err
	}
	defer func() {
		ctx, cancel := context.WithTimeout(context.WithoutCancel(ctx), flushTimeout)
		defer cancel()
		if err := providers.Stop(ctx); err != nil {
			slog.Warn("the last spans were not sent", "error", err)
		}
	}()
	f.security.warn(f.server, r)

	config := f.server
	config.Metrics = providers.Metrics
	if config.Verifier, err = auth.NewVerifier(f.security.tokens); err != nil {
		return err
	}
	if path := f.security.auditLog; path != "" {
		file, err := os.OpenFile(path, os.O_WRONLY|os.O_APPEND|os.O_CREATE, 0o600)
		if err != nil {
			return cli.Usage("cannot be written: %v", errors.Unwrap(err)).Field("--audit-log", path)
		}
		defer file.Close()
		log = file
	}
	// The audit log has a logger of its own, which --log-level does not silence.
	config.Audit = telemetry.NewLogger(log, slog.LevelInfo)

	s, err := server.New(config)
	if err != nil {
		return err
	}
	defer func() { err = errors.Join(err, s.Close()) }()
	if err := f.addRoles(ctx, s, r); err != nil {
		return err
	}
	var web http.Handler
	if r.servesREST() {
		if web, err = f.rest(ctx, s, config); err != nil {
			return err
		}
	}
	return s.Run(ctx, web)
}

func (f *serveFlags) rest(ctx context.Context, s *server.Server, config server.Config) (http.Handler, error) {
	rest := gateway.Config{Conn: s.Guarded(), Verifier: config.Verifier, AllowedHosts: f.security.allowedHosts, Audit: config.Audit}
	if url := f.security.consoleURL; url != "" {
		var err error
		if rest.SignOn, err = config.Verifier.SignOn(strings.TrimSuffix(url, "/")+gateway.SignOnCallback, f.security.clientSecret); err != nil {
			return nil, err
		}
	}
	return gateway.New(ctx, rest)
}
