// Package servecmd holds the commands of those who run the services: serve and token.
package servecmd

import "github.com/spf13/cobra"

// Commands returns the package's commands.
func Commands() []*cobra.Command { return []*cobra.Command{serveCommand(), tokenCommand()} }
