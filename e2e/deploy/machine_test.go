package deploy

import (
	"net/http"
	"os"
	"path/filepath"
	"regexp"
	"strings"
	"testing"

	"github.com/npfval/npfval/e2e/internal/harness"
)

// container is what a manifest says to run.
type container struct {
	args []string
	env  map[string]string
	// mounts maps a path in the container to one on this machine.
	mounts map[string]string
	// probes are URLs without a host, such as https:///readyz.
	probes []string
}

// machine stands in for a cluster: it runs containers as processes, with their addresses moved to loopback.
type machine struct {
	t *testing.T
	// secrets holds a folder for each secret, with a file for each key.
	secrets      string
	certificates harness.Certificates
	token        string
	flags        string
	// container returns what runs behind a service's name, for a call from another service or from outside.
	container func(from, service string) container
	running   map[string]*harness.Server
}

func newMachine(t *testing.T) *machine {
	t.Helper()
	m := &machine{t: t, secrets: t.TempDir(), flags: harness.MustRun(t, "serve", "--help").Stdout, running: map[string]*harness.Server{}}
	tokens := m.secret("npfval-tokens", "tokens.yaml")
	m.token = harness.Token(t, tokens, "operator", harness.Roles...)
	harness.Write(t, m.secret("npfval-service-token", "token"), []byte(harness.Token(t, tokens, "aggregation", "read_rates", "run_valuations")+"\n"))
	m.certificates = harness.WriteCertificates(t, m.secret("npfval-tls", ""))
	return m
}

// secret returns the path of a secret's key.
func (m *machine) secret(name, key string) string {
	check(m.t, os.MkdirAll(filepath.Join(m.secrets, name), 0o700))
	return filepath.Join(m.secrets, name, key)
}

var target = regexp.MustCompile(`^dns:///([\w-]+):9090$`)

// start runs a service after those that it names, and passes its probes.
func (m *machine) start(from, service string) *harness.Server {
	m.t.Helper()
	c := m.container(from, service)
	if s, ok := m.running[service]; ok {
		return s
	}
	if c.env["NPFVAL_GRPC_ADDR"] != "0.0.0.0:9090" || c.env["NPFVAL_HTTP_ADDR"] != "0.0.0.0:8080" || c.env["NPFVAL_TOKENS_FILE"] == "" {
		m.t.Errorf("%s must listen on ports 9090 and 8080 of every interface, and check tokens", service)
	}
	env := []string{"TMPDIR=" + m.hostPath(c, "/tmp")}
	for name, value := range c.env {
		if flag, ours := strings.CutPrefix(name, "NPFVAL_"); ours && !strings.Contains(m.flags, " --"+strings.ToLower(strings.ReplaceAll(flag, "_", "-"))+" ") {
			m.t.Errorf("%s: %s is no flag of npfval serve", service, name)
		}
		switch peer := target.FindStringSubmatch(value); {
		case peer != nil:
			value = "dns:///" + m.start(service, peer[1]).GRPCAddr
		case strings.HasPrefix(value, "/"):
			value = m.hostPath(c, value)
		case name == "NPFVAL_GRPC_ADDR", name == "NPFVAL_HTTP_ADDR":
			value = "127.0.0.1:0"
		case strings.HasSuffix(name, "_ADDR"):
			m.t.Fatalf("%s: %s=%s cannot be moved to loopback", service, name, value)
		}
		env = append(env, name+"="+value)
	}
	workingDir := m.t.TempDir()
	m.t.Cleanup(func() {
		if written, _ := os.ReadDir(workingDir); len(written) > 0 {
			m.t.Errorf("%s wrote %v outside its volumes", service, written)
		}
	})
	s := harness.Command{Args: c.args, Env: append(env, "HOME="+workingDir), Dir: workingDir}.Start(m.t)
	s.Client = m.certificates.HTTPClient(m.t)
	for _, probe := range c.probes {
		harness.Eventually(m.t, service+" to pass "+probe, func() bool {
			return harness.Do(m.t, s.Client, http.MethodGet, strings.Replace(probe, "///", "//"+s.HTTPAddr+"/", 1), nil).Status == http.StatusOK
		})
	}
	m.running[service] = s
	return s
}

func (m *machine) hostPath(c container, path string) string {
	m.t.Helper()
	for mount, host := range c.mounts {
		if path == mount || strings.HasPrefix(path, mount+"/") {
			return host + path[len(mount):]
		}
	}
	m.t.Fatalf("%v: nothing is mounted at %s", c.args, path)
	return ""
}

// value runs the example through the way in, from the command line and over REST.
func (m *machine) value(entrance *harness.Server) {
	m.t.Helper()
	flags := []string{"--server", entrance.GRPCAddr, "--token", m.token}
	if strings.HasPrefix(entrance.URL, "https:") {
		flags = append(flags, "--tls-ca", m.certificates.CA)
	}
	entrance.ImportExampleCurve(flags...)
	want := harness.ExampleTotal(m.t)
	if got := harness.MustRun(m.t, harness.ValueExample(flags...)...).Total(m.t); got != want {
		m.t.Errorf("the command got %s, want %s", got, want)
	}
	if got := entrance.ValueStored(harness.Read(m.t, harness.Root(m.t, harness.ExampleContracts)), harness.Bearer(m.token)); got.GetTotal() != want {
		m.t.Errorf("REST got %v, want %s", got, want)
	}
	for service, s := range m.running {
		for suffix, method := range map[string]string{"curve": `/CreateSnapshot"`, "projection": `/Project"`} {
			if strings.HasSuffix(service, suffix) && s.Metric("npfval_rpc_duration_seconds_count", method, `code="OK"`) == 0 {
				m.t.Errorf("%s took no part", service)
			}
		}
	}
}
