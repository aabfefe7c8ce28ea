// Package valuecmd holds the commands that value a fund, and the flags that name a valuation's inputs.
package valuecmd

import (
	"github.com/spf13/cobra"
)

// Commands returns the package's commands.
func Commands() []*cobra.Command {
	return []*cobra.Command{valueCommand(), explainCommand(), exampleCommand()}
}
