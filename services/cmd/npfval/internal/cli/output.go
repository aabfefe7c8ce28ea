// Package cli holds what the commands share: the output format, tables and reading files named by flags.
package cli

import (
	"bytes"
	"errors"
	"fmt"
	"io"

	"github.com/spf13/cobra"
	"google.golang.org/protobuf/proto"

	commonv1 "github.com/npfval/npfval/pkg/gen/npfval/common/v1"
	"github.com/npfval/npfval/services/internal/wire"
)

// Format is the value of the --format flag.
type Format string

// The output formats.
const (
	FormatTable Format = "table"
	FormatJSON  Format = "json"
)

// Flag adds --format to a command.
func (f *Format) Flag(cmd *cobra.Command) {
	*f = FormatTable
	cmd.Flags().Var(f, "format", "output: table or json")
	cobra.CheckErr(cmd.RegisterFlagCompletionFunc("format",
		cobra.FixedCompletions([]string{string(FormatTable), string(FormatJSON)}, cobra.ShellCompDirectiveNoFileComp)))
}

// String implements pflag.Value.
func (f *Format) String() string { return string(*f) }

// Type implements pflag.Value.
func (*Format) Type() string { return "format" }

// Set implements pflag.Value.
func (f *Format) Set(text string) error {
	if Format(text) != FormatTable && Format(text) != FormatJSON {
		return errors.New("write table or json")
	}
	*f = Format(text)
	return nil
}

// Print writes a message to standard output: as JSON, or through readable for people.
func (f Format) Print(cmd *cobra.Command, message proto.Message, readable func(io.Writer)) error {
	var text []byte
	if f == FormatJSON {
		var err error
		if text, err = wire.JSON(message); err != nil {
			return err
		}
	} else {
		var buffer bytes.Buffer
		readable(&buffer)
		text = buffer.Bytes()
	}
	_, err := cmd.OutOrStdout().Write(text)
	return err
}

// Warn writes warnings to standard error.
func Warn(cmd *cobra.Command, warnings []*commonv1.Warning) {
	for _, w := range warnings {
		fmt.Fprintln(cmd.ErrOrStderr(), "warning:", Plain(w.GetMessage()))
	}
}
