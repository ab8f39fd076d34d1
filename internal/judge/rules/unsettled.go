package rules

import (
	"iter"

	"github.com/linksonde/linksonde/internal/site/sitegraph"
)

func (b brokenLinks) Unsettled() iter.Seq[string] {
	return func(yield func(string) bool) {
		for v := range sitegraph.Vertex(b.Graph.Len()) {
			if b.Graph.IsLinked(v) && b.truth(v) == Maybe && !yield(b.Graph.URL(v)) {
				return
			}
		}
	}
}
