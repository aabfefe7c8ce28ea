package valuecmd

import (
	"io"
	"os"

	"github.com/schollz/progressbar/v3"
	"golang.org/x/term"

	"github.com/npfval/npfval/services/cmd/npfval/internal/cli"
)

const progressSteps = 1000

// progressBar shows how far a run has come, on a terminal only.
type progressBar struct {
	terminal io.Writer
	bar      *progressbar.ProgressBar
}

func newProgressBar(w io.Writer) *progressBar {
	if file, ok := w.(*os.File); ok && term.IsTerminal(int(file.Fd())) {
		return &progressBar{terminal: w}
	}
	return &progressBar{}
}

// show draws done out of total, in any unit. A total of 0 is unknown.
func (p *progressBar) show(done, total, contracts int64) {
	if p.terminal == nil {
		return
	}
	if p.bar == nil {
		p.bar = progressbar.NewOptions(progressSteps, progressbar.OptionSetWriter(p.terminal), progressbar.OptionSetWidth(30))
	}
	p.bar.Describe(cli.Count(contracts) + " contracts")
	if total > 0 {
		// The last step belongs to the result. A terminal that cannot be drawn on is no reason to stop a run.
		_ = p.bar.Set64(min(done*progressSteps/total, progressSteps-1))
	}
}

func (p *progressBar) clear() {
	if p.bar != nil {
		_ = p.bar.Clear()
	}
}
