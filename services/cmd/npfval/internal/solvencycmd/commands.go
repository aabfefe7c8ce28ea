// Package solvencycmd holds the commands that go from a liability to the fund's verdict.
package solvencycmd

import "github.com/spf13/cobra"

// Commands returns the package's commands.
func Commands() []*cobra.Command {
	return []*cobra.Command{deficitCommand(), standardCommand(), balanceCommand(), changeCommand(), rollForwardCommand()}
}
