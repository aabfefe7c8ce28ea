package server

import (
	"net"
	"net/netip"
	"strings"
)

// IsLoopback tells whether a listening address or a gRPC target stays on this machine. It looks no name up:
// of names, only localhost counts.
func IsLoopback(address string) bool {
	if strings.HasPrefix(address, "unix:") {
		return true
	}
	host, _, err := net.SplitHostPort(address[strings.LastIndexByte(address, '/')+1:])
	if err != nil {
		return false
	}
	ip, err := netip.ParseAddr(host)
	return strings.EqualFold(host, "localhost") || err == nil && ip.IsLoopback()
}
