package servecmd

import (
	"errors"

	"github.com/spf13/pflag"
	"google.golang.org/grpc"
	"google.golang.org/grpc/credentials"

	"github.com/npfval/npfval/services/cmd/npfval/internal/backend"
	"github.com/npfval/npfval/services/cmd/npfval/internal/cli"
	"github.com/npfval/npfval/services/internal/auth"
	"github.com/npfval/npfval/services/internal/server"
)

// peerFlags says how to reach the roles that run in other processes.
type peerFlags struct {
	curveAddr, aggregationAddr string
	ca, serverName             string
	serviceTokenFile           string
}

func (f *peerFlags) add(flags *pflag.FlagSet) {
	flags.StringVar(&f.curveAddr, "curve-addr", "", "gRPC `address` of the curve service, if it runs elsewhere")
	flags.StringVar(&f.aggregationAddr, "aggregation-addr", "", "gateway: gRPC `address` of the aggregation service")
	flags.StringVar(&f.ca, "peer-ca", "", "reach the other roles over TLS, trusting the authorities in this PEM `file` and presenting --tls-cert")
	flags.StringVar(&f.serverName, "peer-server-name", "", "`name` that the other roles' certificates must hold, if not the hosts of their addresses")
	flags.StringVar(&f.serviceTokenFile, "service-token-file", "", "aggregation: `file` with its own token for the curve service and the workers")
}

func (f *peerFlags) check(r role, workers []string) error {
	if r == gatewayRole && f.curveAddr == "" && f.aggregationAddr == "" {
		return cli.Usage("a gateway needs services behind it").Fix("add --curve-addr and --aggregation-addr, or name no role to run them all")
	}
	if f.serverName != "" && f.ca == "" {
		return cli.Usage("--peer-server-name needs TLS").Fix("add --peer-ca")
	}
	var err error
	if f.curveAddr != "" {
		err = backend.CheckTarget("--curve-addr", f.curveAddr)
	}
	if f.aggregationAddr != "" {
		err = errors.Join(err, backend.CheckTarget("--aggregation-addr", f.aggregationAddr))
	}
	for _, target := range workers {
		err = errors.Join(err, backend.CheckTarget("--projection-addr", target))
	}
	return err
}

// asCaller returns the options of a connection whose calls bring their own callers' tokens.
func (f *peerFlags) asCaller(own auth.TLSFiles) ([]grpc.DialOption, error) {
	var transport credentials.TransportCredentials
	if f.ca != "" {
		var err error
		if transport, err = (auth.TLSFiles{Cert: own.Cert, Key: own.Key, CA: f.ca}).Client(f.serverName); err != nil {
			return nil, err
		}
	}
	return server.DialOptions(transport), nil
}

// asService returns the options of a connection whose calls carry the process's own token: a job outlives its caller's.
func (f *peerFlags) asService(own auth.TLSFiles) ([]grpc.DialOption, error) {
	options, err := f.asCaller(own)
	if err != nil || f.serviceTokenFile == "" {
		return options, err
	}
	token, err := auth.BearerFromFile(f.serviceTokenFile)
	return append(options, grpc.WithPerRPCCredentials(token)), err
}

// dial spreads calls over all the addresses that a target resolves to.
func dial(target string, options []grpc.DialOption) (*grpc.ClientConn, error) {
	return grpc.NewClient(target, append([]grpc.DialOption{grpc.WithDefaultServiceConfig(`{"loadBalancingConfig": [{"round_robin": {}}]}`)}, options...)...)
}
