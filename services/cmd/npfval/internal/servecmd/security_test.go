package servecmd

import (
	"strings"
	"testing"

	"github.com/spf13/cobra"
)

// These cases stop at the decision: none binds an address.
func TestWhatMayListenBeyondLoopback(t *testing.T) {
	const (
		open   = "--grpc-addr 0.0.0.0:9090 --http-addr :8080 "
		tls    = "--tls-cert c --tls-key k "
		mutual = tls + "--tls-client-ca a "
	)
	for _, c := range []struct {
		role          role
		args, refusal string
	}{
		{everyRole, "", ""},
		{everyRole, "--grpc-addr [::1]:0 --http-addr localhost:0", ""},
		{everyRole, open, `--grpc-addr "0.0.0.0:9090": other machines`},
		{everyRole, "--http-addr :8080", `--http-addr ":8080": other machines`},
		{everyRole, open + tls, "--grpc-addr"},
		{everyRole, open + mutual, "--http-addr"},
		{gatewayRole, open + mutual + "--curve-addr localhost:1", "--http-addr"},
		{projectionRole, open + mutual, ""},
		{projectionRole, "--http-addr :8080", "--http-addr"},
		{everyRole, open + "--tokens-file t", ""},
		{everyRole, open + "--oidc-issuer https://id.example", ""},
		{everyRole, open + "--allow-unauthenticated", ""},
		{projectionRole, open + "--tls-client-ca a", "needs TLS"},
		{gatewayRole, "", "needs services behind it"},
		{gatewayRole, "--curve-addr http://localhost:8080", "not a gRPC address"},
		{everyRole, "--grpc-addr 9090", "not an address"},
		{everyRole, "--rate-limit NaN", "negative"},
	} {
		var flags serveFlags
		cmd := &cobra.Command{}
		flags.add(cmd)
		if err := cmd.ParseFlags(strings.Fields(c.args)); err != nil {
			t.Fatal(err)
		}
		if err := flags.check(c.role); (err == nil) != (c.refusal == "") || err != nil && !strings.Contains(err.Error(), c.refusal) {
			t.Errorf("serve %s %s: got %v, want %q", c.role, c.args, err, c.refusal)
		}
	}
}
