package measure

import (
	"iter"

	"github.com/linksonde/linksonde/internal/judge/rules"
)

// Unsettled yields the URLs that a run met and could not judge: pages that it
// read, or targets that those refer to. It returns nil if the tally cannot tell.
func Unsettled(site *rules.Site, t Tally) iter.Seq[string] {
	if t, ok := t.(targetTally); ok {
		if finder, ok := t.Finder.(interface{ Unsettled() iter.Seq[string] }); ok {
			return finder.Unsettled()
		}
		if _, all := t.Count(); !all {
			return nil
		}
		return func(func(string) bool) {}
	}
	return func(yield func(string) bool) {
		for _, p := range site.Graph.Pages() {
			if url := site.Graph.URL(p.Vertex); t.Truth(url) == rules.Maybe && !yield(url) {
				return
			}
		}
	}
}
