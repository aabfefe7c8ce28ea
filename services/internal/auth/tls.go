package auth

import (
	"context"
	"crypto/tls"
	"crypto/x509"
	"net"

	"google.golang.org/grpc/credentials"

	"github.com/npfval/npfval/pkg/fault"
)

// TLSFiles names the PEM files of one side of a connection. New connections follow changes to the files.
type TLSFiles struct {
	// Cert and Key are this side's own.
	Cert, Key string
	// CA holds the authorities that the other side's certificate must come from. Without it a client trusts
	// the system's authorities, and a server asks for no certificate.
	CA string
}

// Server returns the settings of a listener that speaks the given application protocols.
func (f TLSFiles) Server(protocols ...string) (*tls.Config, error) {
	current, err := f.load()
	if err != nil {
		return nil, err
	}
	return &tls.Config{
		MinVersion: tls.VersionTLS12,
		NextProtos: protocols,
		GetConfigForClient: func(*tls.ClientHelloInfo) (*tls.Config, error) {
			config := current()
			config.NextProtos = protocols
			if config.ClientCAs != nil {
				config.ClientAuth = tls.RequireAndVerifyClientCert
			}
			return config, nil
		},
	}, nil
}

// Client returns the credentials of a gRPC client. A serverName replaces the host that the server's certificate must name.
func (f TLSFiles) Client(serverName string) (credentials.TransportCredentials, error) {
	current, err := f.load()
	if err != nil {
		return nil, err
	}
	return clientCredentials{credentials.NewTLS(current()), current, serverName}, nil
}

func (f TLSFiles) load() (current func() *tls.Config, err error) {
	var (
		pair        *reloading[tls.Certificate]
		authorities *reloading[x509.CertPool]
	)
	if f.Cert != "" {
		if pair, err = newReloading(f.parsePair, f.Cert, f.Key); err != nil {
			return nil, err
		}
	}
	if f.CA != "" {
		if authorities, err = newReloading(f.parseAuthorities, f.CA); err != nil {
			return nil, err
		}
	}
	return func() *tls.Config {
		config := &tls.Config{MinVersion: tls.VersionTLS12}
		if pair != nil {
			config.Certificates = []tls.Certificate{*pair.get()}
		}
		if authorities != nil {
			config.RootCAs = authorities.get()
			config.ClientCAs = config.RootCAs
		}
		return config
	}, nil
}

func (f TLSFiles) parsePair(contents [][]byte) (*tls.Certificate, error) {
	pair, err := tls.X509KeyPair(contents[0], contents[1])
	if err != nil {
		return nil, fault.Invalid("BAD_CERTIFICATE", "is no certificate for the key in %s: %v", f.Key, err).
			At(fault.Place{File: f.Cert}).Fix("give a certificate and its key, both as PEM")
	}
	return &pair, nil
}

func (f TLSFiles) parseAuthorities(contents [][]byte) (*x509.CertPool, error) {
	pool := x509.NewCertPool()
	if !pool.AppendCertsFromPEM(contents[0]) {
		return nil, fault.Invalid("BAD_CERTIFICATE", "holds no certificate").At(fault.Place{File: f.CA}).Fix("give the authority's certificate as PEM")
	}
	return pool, nil
}

// clientCredentials builds each handshake's settings anew, since crypto/tls has no hook that replaces a client's authorities.
type clientCredentials struct {
	credentials.TransportCredentials
	current    func() *tls.Config
	serverName string
}

func (c clientCredentials) ClientHandshake(ctx context.Context, authority string, conn net.Conn) (net.Conn, credentials.AuthInfo, error) {
	if c.serverName != "" {
		authority = c.serverName
	}
	return credentials.NewTLS(c.current()).ClientHandshake(ctx, authority, conn)
}

func (c clientCredentials) Clone() credentials.TransportCredentials { return c }
