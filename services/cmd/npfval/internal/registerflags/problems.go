package registerflags

import (
	"errors"
	"io/fs"
	"os"
	"path/filepath"
	"strings"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"

	registerv1 "github.com/npfval/npfval/pkg/gen/npfval/register/v1"
	"github.com/npfval/npfval/services/cmd/npfval/internal/cli"
	"github.com/npfval/npfval/services/internal/export"
)

const problemsFlag = "problems"

// ProblemFile is the flag that asks for the full list of problems, and the file that it names.
type ProblemFile struct {
	path string
	file *os.File
}

// Add adds the flag to a command.
func (p *ProblemFile) Add(cmd *cobra.Command) {
	cmd.Flags().StringVar(&p.path, problemsFlag, "", "write every problem that the data checks find to this CSV `FILE`")
}

// Open starts the list, and returns what writes to it: nil if none was asked for. The file holds personal data, so only
// its owner may read it. Call Close whatever happens next.
func (p *ProblemFile) Open(cmd *cobra.Command, style export.Style) (func([]*registerv1.RegisterProblem) error, error) {
	if p.path == "" {
		return nil, nil
	}
	if flag := p.namedAsInput(cmd.Flags()); flag != "" {
		return nil, cli.Usage("the list would replace the file of --%s", flag).Field("--"+problemsFlag, p.path).Fix("name another file")
	}
	var err error
	if p.file, err = os.OpenFile(filepath.Clean(p.path), os.O_WRONLY|os.O_CREATE|os.O_TRUNC, 0o600); err != nil {
		if pathError, ok := errors.AsType[*fs.PathError](err); ok {
			err = pathError.Err
		}
		return nil, cli.Usage("cannot write there: %v", err).Field("--"+problemsFlag, p.path).Fix("name a file that you may write")
	}
	list, err := export.NewProblemsCSV(p.file, style)
	return list.Write, err
}

// namedAsInput returns another flag that names the same file, if there is one.
func (p *ProblemFile) namedAsInput(flags *pflag.FlagSet) (name string) {
	target, err := os.Stat(p.path)
	if err != nil {
		return ""
	}
	flags.Visit(func(flag *pflag.Flag) {
		values := []string{flag.Value.String()}
		if list, repeats := flag.Value.(pflag.SliceValue); repeats {
			values = list.GetSlice()
		}
		for _, value := range values {
			_, afterCurrency, _ := strings.Cut(value, "=")
			for _, path := range []string{value, afterCurrency} {
				if other, err := os.Stat(path); err == nil && os.SameFile(target, other) && flag.Name != problemsFlag {
					name = flag.Name
				}
			}
		}
	})
	return name
}

// Close ends the list.
func (p *ProblemFile) Close() error {
	if p.file == nil {
		return nil
	}
	return p.file.Close()
}
