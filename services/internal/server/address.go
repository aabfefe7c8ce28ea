package server

import (
	"net"
	"net/netip"
	"strconv"
	"strings"
)

// IsHostPort tells whether an address is HOST:PORT, with a port number.
func IsHostPort(address string) bool {
	_, port, err := net.SplitHostPort(address)
	if err == nil {
		_, err = strconv.ParseUint(port, 10, 16)
	}
	return err == nil
}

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
