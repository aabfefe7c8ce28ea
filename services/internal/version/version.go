// Package version tells which build of npfval is running.
package version

import "runtime/debug"

// release is set by the linker in release builds.
var release string

// Engine returns the version of this build.
func Engine() string {
	if release != "" {
		return release
	}
	if info, ok := debug.ReadBuildInfo(); ok && info.Main.Version != "" && info.Main.Version != "(devel)" {
		return info.Main.Version
	}
	return "devel"
}
