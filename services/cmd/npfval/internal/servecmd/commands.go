// Package servecmd holds a group of commands.
package servecmd

import "github.com/spf13/cobra"

// Commands returns the package's commands.
func Commands() []*cobra.Command { return nil }
