// Package backend connects a command to the services: those of a server, or ones started in the command's own process.
package backend

import (
	"context"
	"errors"

	"github.com/spf13/cobra"
	"google.golang.org/grpc"
	"google.golang.org/grpc/credentials"

	"github.com/npfval/npfval/services/cmd/npfval/internal/cli"
	"github.com/npfval/npfval/services/internal/auth"
	"github.com/npfval/npfval/services/internal/server"
)

// Flags says where the services are.
type Flags struct {
	// Server is a gRPC address. Without one the services run in this process.
	Server string
	// DataDir is where the services of this process keep their data. Without one they leave nothing behind.
	DataDir string

	token, tokenFile string
	tls, plaintext   bool
	tlsFiles         auth.TLSFiles
	serverName       string
}

// Add adds --server, --data-dir and the flags for tokens and TLS to a command.
func (f *Flags) Add(cmd *cobra.Command) {
	flags := cmd.Flags()
	flags.StringVar(&f.Server, "server", "", "use the services at this gRPC `HOST:PORT` instead of running them in this process")
	flags.StringVar(&f.DataDir, "data-dir", "", "without --server: use and keep stored curves and runs in this `folder`")
	flags.StringVar(&f.token, "token", "", "bearer `token` for --server; NPFVAL_TOKEN keeps it out of the process list")
	flags.StringVar(&f.tokenFile, "token-file", "", "`file` that holds the bearer token")
	flags.BoolVar(&f.tls, "tls", false, "reach --server over TLS; implied by the other --tls flags")
	flags.StringVar(&f.tlsFiles.CA, "tls-ca", "", "PEM `file` of the authorities to trust instead of the system's")
	flags.StringVar(&f.tlsFiles.Cert, "tls-cert", "", "PEM `file` of a client certificate")
	flags.StringVar(&f.tlsFiles.Key, "tls-key", "", "PEM `file` of the client certificate's key")
	flags.StringVar(&f.serverName, "tls-server-name", "", "`name` that the server's certificate must hold, if not the host of --server")
	flags.BoolVar(&f.plaintext, "plaintext", false, "allow sending the token to another machine without TLS")
	cmd.MarkFlagsRequiredTogether("tls-cert", "tls-key")
	cmd.MarkFlagsMutuallyExclusive("token", "token-file")
}

// Conn is a connection to all the services.
type Conn struct {
	grpc.ClientConnInterface
	closers []func() error
}

// Close ends the connection, and stops the services if they run in this process.
func (c *Conn) Close() error {
	var err error
	for len(c.closers) > 0 {
		last := len(c.closers) - 1
		err = errors.Join(err, c.closers[last]())
		c.closers = c.closers[:last]
	}
	return err
}

// Open connects to --server, or starts the services in this process.
func (f *Flags) Open(ctx context.Context) (*Conn, error) {
	if f.Server == "" {
		return startLocal(ctx, f.DataDir)
	}
	if err := CheckTarget("--server", f.Server); err != nil {
		return nil, err
	}
	options, err := f.dialOptions()
	if err != nil {
		return nil, err
	}
	conn, err := grpc.NewClient(f.Server, options...)
	if err != nil {
		return nil, cli.Usage("%v", err).Field("--server", f.Server)
	}
	return &Conn{conn, []func() error{conn.Close}}, nil
}

func (f *Flags) dialOptions() ([]grpc.DialOption, error) {
	var (
		transport credentials.TransportCredentials
		token     credentials.PerRPCCredentials
		err       error
	)
	if f.tls || f.tlsFiles != (auth.TLSFiles{}) || f.serverName != "" {
		if transport, err = f.tlsFiles.Client(f.serverName); err != nil {
			return nil, err
		}
	}
	switch {
	case f.token != "":
		token, err = auth.Bearer(f.token)
	case f.tokenFile != "":
		token, err = auth.BearerFromFile(f.tokenFile)
	default:
		return server.DialOptions(transport), nil
	}
	if err != nil {
		return nil, err
	}
	if transport == nil && !f.plaintext && !server.IsLoopback(f.Server) {
		return nil, cli.Usage("the token would travel to %s unencrypted", f.Server).Fix("add --tls, or --plaintext if the network is trusted")
	}
	return append(server.DialOptions(transport), grpc.WithPerRPCCredentials(token)), nil
}
