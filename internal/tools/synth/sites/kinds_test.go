package sites

import (
	"strings"
	"testing"
)

func TestEachKindHasTheTruthThatASearchFinds(t *testing.T) {
	for _, kind := range Kinds() {
		site := kind.Build(1200)
		if found := site.Count(func(path string) bool { return !strings.Contains(path, "filter=") }); found != site.Truth {
			t.Errorf("%s: planted %+v, found %+v", kind.Name, site.Truth, found)
		}
	}
}
