package backend

import (
	"strings"

	"github.com/npfval/npfval/services/cmd/npfval/internal/cli"
	"github.com/npfval/npfval/services/internal/server"
)

// CheckTarget refuses a flag's value unless it is HOST:PORT or a dns: or unix: target. gRPC would take
// anything else for a host's name, and fail much later and less clearly.
func CheckTarget(flag, target string) error {
	address := target
	switch {
	case strings.HasPrefix(target, "unix:"):
		return nil
	case strings.HasPrefix(target, "dns:"):
		address = target[max(strings.LastIndexByte(target, '/'), len("dns"))+1:]
	}
	if !server.IsHostPort(address) {
		return cli.Usage("is not a gRPC address").Field(flag, target).Fix("write HOST:PORT or dns:///HOST:PORT, with the gRPC port and no http://")
	}
	return nil
}
