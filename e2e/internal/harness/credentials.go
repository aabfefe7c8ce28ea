package harness

import (
	"crypto/ecdsa"
	"crypto/elliptic"
	"crypto/rand"
	"crypto/tls"
	"crypto/x509"
	"crypto/x509/pkix"
	"encoding/pem"
	"net"
	"net/http"
	"path/filepath"
	"strings"
	"testing"
	"time"
)

// Roles are all the roles that a token can have.
var Roles = []string{"read_rates", "read_results", "run_valuations", "see_contracts", "administer"}

// Token adds a static token to a tokens file and returns it.
func Token(tb testing.TB, tokensFile, subject string, roles ...string) string {
	tb.Helper()
	return strings.TrimSpace(MustRun(tb, "token", subject, "--tokens-file", tokensFile, "--role", strings.Join(roles, ",")).Stdout)
}

// Bearer returns the header that carries a token.
func Bearer(token string) string { return "Authorization: Bearer " + token }

// Certificates are the PEM files of a made-up authority and of one certificate from it, for both servers and clients,
// in the names of npfval and 127.0.0.1.
type Certificates struct{ CA, Cert, Key string }

// WriteCertificates makes a new authority, and writes ca.crt, tls.crt and tls.key into a folder.
func WriteCertificates(tb testing.TB, dir string) Certificates {
	tb.Helper()
	files := Certificates{filepath.Join(dir, "ca.crt"), filepath.Join(dir, "tls.crt"), filepath.Join(dir, "tls.key")}
	authority := &x509.Certificate{Subject: pkix.Name{CommonName: rand.Text()}, IsCA: true, BasicConstraintsValid: true, KeyUsage: x509.KeyUsageCertSign}
	authorityKey := issue(tb, files.CA, authority, authority, nil)
	key := issue(tb, files.Cert, &x509.Certificate{
		DNSNames: []string{"npfval"}, IPAddresses: []net.IP{net.IPv4(127, 0, 0, 1)}, KeyUsage: x509.KeyUsageDigitalSignature,
		ExtKeyUsage: []x509.ExtKeyUsage{x509.ExtKeyUsageServerAuth, x509.ExtKeyUsageClientAuth},
	}, authority, authorityKey)
	encoded, err := x509.MarshalPKCS8PrivateKey(key)
	if err != nil {
		tb.Fatal(err)
	}
	Write(tb, files.Key, pem.EncodeToMemory(&pem.Block{Type: "PRIVATE KEY", Bytes: encoded}))
	return files
}

func issue(tb testing.TB, path string, template, parent *x509.Certificate, parentKey *ecdsa.PrivateKey) *ecdsa.PrivateKey {
	tb.Helper()
	key, err := ecdsa.GenerateKey(elliptic.P256(), rand.Reader)
	if err != nil {
		tb.Fatal(err)
	}
	if parentKey == nil {
		parentKey = key
	}
	template.NotBefore, template.NotAfter = time.Now().Add(-time.Hour), time.Now().Add(24*time.Hour)
	certificate, err := x509.CreateCertificate(rand.Reader, template, parent, &key.PublicKey, parentKey)
	if err != nil {
		tb.Fatal(err)
	}
	Write(tb, path, pem.EncodeToMemory(&pem.Block{Type: "CERTIFICATE", Bytes: certificate}))
	return key
}

// HTTPClient returns a client that trusts the authority as it is now, and presents no certificate.
func (c Certificates) HTTPClient(tb testing.TB) *http.Client {
	tb.Helper()
	pool := x509.NewCertPool()
	pool.AppendCertsFromPEM(Read(tb, c.CA))
	return &http.Client{Transport: &http.Transport{TLSClientConfig: &tls.Config{RootCAs: pool}, ForceAttemptHTTP2: true, DisableKeepAlives: true}}
}
