// Command release packs the binaries in dist/ for `make dist` and `make image`. It runs from the project's root,
// and the same binaries always give the same bytes.
package main

import (
	"errors"
	"fmt"
	"os"
)

func main() {
	if err := run(os.Args[1:]); err != nil {
		fmt.Fprintln(os.Stderr, "release:", err)
		os.Exit(1)
	}
}

func run(args []string) error {
	switch {
	case len(args) >= 3 && args[0] == "archives":
		return writeArchives(args[1], args[2:])
	case len(args) == 3 && args[0] == "image":
		return writeImage(args[1], args[2])
	}
	return errors.New("usage: release archives VERSION OS_ARCH... | release image VERSION linux_ARCH")
}
