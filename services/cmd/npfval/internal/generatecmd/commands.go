// Package generatecmd holds a group of commands.
package generatecmd

import "github.com/spf13/cobra"

// Commands returns the package's commands.
func Commands() []*cobra.Command { return nil }
