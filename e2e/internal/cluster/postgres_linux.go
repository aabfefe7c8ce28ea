package cluster

import (
	"net"
	"os"
	"os/exec"
	"os/user"
	"path/filepath"
	"strconv"
	"syscall"
	"testing"

	"github.com/npfval/npfval/e2e/internal/harness"
)

// Postgres is a PostgreSQL server of a test's own, which the test may stop.
type Postgres struct {
	tb            testing.TB
	programs, dir string
	port          string
	// owner is nil unless the test runs as root, as which PostgreSQL refuses to.
	owner  *syscall.Credential
	server *exec.Cmd
}

// StartPostgres creates and starts a server, or skips the test where PostgreSQL is not installed.
func StartPostgres(tb testing.TB) *Postgres {
	tb.Helper()
	p := &Postgres{tb: tb, programs: findPostgres(tb), port: freePort(tb)}
	var err error
	// The folders of tb.TempDir are closed to other users.
	if p.dir, err = os.MkdirTemp("", "npfval-postgres-"); err != nil {
		tb.Fatal(err)
	}
	tb.Cleanup(func() {
		p.Crash()
		os.RemoveAll(p.dir)
	})
	if os.Geteuid() == 0 {
		account, err := user.Lookup("postgres")
		if err != nil {
			tb.Skip("there is no user postgres to run the server as")
		}
		uid, _ := strconv.Atoi(account.Uid)
		gid, _ := strconv.Atoi(account.Gid)
		p.owner = &syscall.Credential{Uid: uint32(uid), Gid: uint32(gid)}
		if err := os.Chown(p.dir, uid, gid); err != nil {
			tb.Fatal(err)
		}
	}
	p.Run("initdb", "--pgdata", "data", "--username", "postgres", "--auth", "trust", "--no-sync", "--encoding", "UTF8", "--locale", "C")
	p.Start()
	return p
}

func findPostgres(tb testing.TB) string {
	tb.Helper()
	found, _ := filepath.Glob("/usr/lib/postgresql/*/bin/initdb")
	if path, err := exec.LookPath("initdb"); err == nil {
		// The other programs are beside initdb itself, and may not be beside a link to it.
		if path, err = filepath.EvalSymlinks(path); err == nil {
			found = append([]string{path}, found...)
		}
	}
	if len(found) == 0 {
		tb.Skip("PostgreSQL is not installed")
	}
	return filepath.Dir(found[len(found)-1])
}

func freePort(tb testing.TB) string {
	tb.Helper()
	listener, err := net.Listen("tcp", "127.0.0.1:0")
	if err != nil {
		tb.Fatal(err)
	}
	defer listener.Close()
	return strconv.Itoa(listener.Addr().(*net.TCPAddr).Port)
}

// URL returns the address of a database. The one called postgres exists from the start.
func (p *Postgres) URL(database string) string {
	return "postgres://postgres@127.0.0.1:" + p.port + "/" + database + "?sslmode=disable"
}

func (p *Postgres) command(program string, args ...string) *exec.Cmd {
	cmd := exec.Command(filepath.Join(p.programs, program), args...)
	cmd.Dir, cmd.Env = p.dir, []string{"PGHOST=127.0.0.1", "PGPORT=" + p.port, "PGUSER=postgres", "LC_ALL=C"}
	cmd.SysProcAttr = &syscall.SysProcAttr{Credential: p.owner, Pdeathsig: syscall.SIGQUIT}
	return cmd
}

// Run runs one of PostgreSQL's programs against the server, in a folder that it may write to, and returns its output.
func (p *Postgres) Run(program string, args ...string) string {
	p.tb.Helper()
	output, err := p.command(program, args...).CombinedOutput()
	if err != nil {
		p.tb.Fatalf("%s: %v\n%s", program, err, output)
	}
	return string(output)
}

// Start starts the server, and waits until it has recovered.
func (p *Postgres) Start() {
	p.tb.Helper()
	// The machine itself does not crash, so the server need not wait for the disk.
	p.server = p.command("postgres", "-D", "data", "-p", p.port, "-h", "127.0.0.1", "-k", p.dir, "-F")
	if err := p.server.Start(); err != nil {
		p.tb.Fatal(err)
	}
	harness.Eventually(p.tb, "PostgreSQL to start", func() bool { return p.command("pg_isready").Run() == nil })
}

// Crash ends the server and its sessions at once, with no checkpoint.
func (p *Postgres) Crash() {
	if p.server != nil && p.server.Process != nil {
		_ = p.server.Process.Signal(syscall.SIGQUIT) // It fails only if the server has already ended.
		_ = p.server.Wait()
		p.server = nil
	}
}
