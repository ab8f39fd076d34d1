// Package version says which release of linksonde a program holds.
package version

import "runtime/debug"

const module = "github.com/linksonde/linksonde"

// release is set by the linker when archives are built.
var release string

// String returns the release, or "devel".
func String() string {
	if release != "" {
		return release
	}
	if info, ok := debug.ReadBuildInfo(); ok {
		for _, m := range append(info.Deps, &info.Main) {
			if m.Path == module && m.Version != "" && m.Version != "(devel)" {
				return m.Version
			}
		}
	}
	return "devel"
}
