// Package studycmd holds a group of commands.
package studycmd

import "github.com/spf13/cobra"

// Commands returns the package's commands.
func Commands() []*cobra.Command { return nil }
