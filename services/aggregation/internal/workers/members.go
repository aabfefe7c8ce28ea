package workers

import (
	"errors"
	"net"
	"net/url"
	"slices"
	"strings"
	"sync"
	"time"

	"google.golang.org/grpc/resolver"
	"google.golang.org/grpc/resolver/dns"

	"github.com/npfval/npfval/pkg/fault"
)

const (
	scheme = "npfval-workers"
	// gRPC looks a name up again only when a connection fails, so a worker that joins would never be found.
	resolveEvery = 2 * time.Second
)

func init() { dns.SetMinResolutionInterval(resolveEvery / 2) }

// members joins the answers of gRPC's DNS resolver for several targets into one list for the balancer.
type members struct {
	targets []resolver.Target

	mutex sync.Mutex
	found [][]resolver.Endpoint // By target.
}

func newMembers(addrs []string) (*members, error) {
	m := &members{found: make([][]resolver.Endpoint, len(addrs))}
	for _, addr := range addrs {
		target, ok := parseTarget(addr)
		if !ok {
			return nil, fault.Invalid("INVALID_WORKER_ADDRESS", "is not the address of a worker").Field("--projection-addr", addr).
				Fix("write HOST:PORT or dns:///NAME:PORT")
		}
		m.targets = append(m.targets, target)
	}
	return m, nil
}

func parseTarget(addr string) (resolver.Target, bool) {
	target := resolver.Target{URL: url.URL{Scheme: "dns", Path: "/" + addr}}
	if strings.HasPrefix(addr, "dns:/") {
		parsed, err := url.Parse(addr)
		if err != nil {
			return target, false
		}
		target.URL = *parsed
	}
	host, port, err := net.SplitHostPort(target.Endpoint())
	return target, err == nil && port != "" && !strings.Contains(host+port, "/")
}

// count returns the number of workers, taking a name that has not resolved yet for one.
func (m *members) count() int {
	m.mutex.Lock()
	defer m.mutex.Unlock()
	count := 0
	for _, endpoints := range m.found {
		count += max(1, len(endpoints))
	}
	return count
}

// Scheme implements resolver.Builder.
func (*members) Scheme() string { return scheme }

// Build implements resolver.Builder.
func (m *members) Build(_ resolver.Target, conn resolver.ClientConn, options resolver.BuildOptions) (resolver.Resolver, error) {
	options.DisableServiceConfig = true
	watch := &watch{stop: make(chan struct{})}
	for i, target := range m.targets {
		lookup, err := resolver.Get("dns").Build(target, &answers{ClientConn: conn, members: m, target: i}, options)
		if err != nil {
			watch.Close()
			return nil, err
		}
		watch.lookups = append(watch.lookups, lookup)
	}
	go watch.repeat()
	return watch, nil
}

// answers receives what one target resolves to.
type answers struct {
	resolver.ClientConn
	members *members
	target  int
}

func (a *answers) UpdateState(state resolver.State) error {
	m := a.members
	var endpoints []resolver.Endpoint
	for _, address := range state.Addresses {
		// A worker's certificate is checked against the name that it was found under.
		address.ServerName = m.targets[a.target].Endpoint()
		endpoints = append(endpoints, resolver.Endpoint{Addresses: []resolver.Address{address}})
	}
	m.mutex.Lock()
	defer m.mutex.Unlock()
	m.found[a.target] = endpoints
	if all := slices.Concat(m.found...); len(all) > 0 {
		return a.ClientConn.UpdateState(resolver.State{Endpoints: all})
	}
	a.ReportError(errors.New("no address found for " + m.targets[a.target].Endpoint()))
	return nil
}

// watch has the names looked up again and again.
type watch struct {
	lookups []resolver.Resolver
	stop    chan struct{}
}

func (w *watch) repeat() {
	ticker := time.NewTicker(resolveEvery)
	defer ticker.Stop()
	for {
		select {
		case <-w.stop:
			return
		case <-ticker.C:
			w.ResolveNow(resolver.ResolveNowOptions{})
		}
	}
}

func (w *watch) ResolveNow(options resolver.ResolveNowOptions) {
	for _, lookup := range w.lookups {
		lookup.ResolveNow(options)
	}
}

func (w *watch) Close() {
	close(w.stop)
	for _, lookup := range w.lookups {
		lookup.Close()
	}
}
