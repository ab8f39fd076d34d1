package configs

import (
	"testing"

	"github.com/linksonde/linksonde/internal/weburl"
)

func TestTheBuiltinPatternsCompile(t *testing.T) {
	known := BuiltinSpellings()
	for _, patterns := range [][]string{known.Standalone, known.Vendored, known.Menus} {
		if filter, err := weburl.CompileFilter(patterns); err != nil || len(filter) == 0 {
			t.Errorf("%q: %v", patterns, err)
		}
	}
}
