package harness

import (
	"os/exec"
	"syscall"
)

// dieWithTest keeps a test that times out or is killed from leaving servers behind.
func dieWithTest(cmd *exec.Cmd) { cmd.SysProcAttr = &syscall.SysProcAttr{Pdeathsig: syscall.SIGKILL} }
