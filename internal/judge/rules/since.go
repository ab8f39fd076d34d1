package rules

import (
	"net/http"

	"github.com/linksonde/linksonde/crawl"
	"github.com/linksonde/linksonde/internal/site/sitegraph"
)

// sinceOfAnswer returns the first revision that sees what a URL really answers. The
// first took a streamed 404, a wiki's missing page and most script redirects for pages.
func (s *Site) sinceOfAnswer(v sitegraph.Vertex) Revision {
	g := s.Graph
	if v == sitegraph.None {
		return 0
	}
	for _, hop := range g.RedirectChain(v) {
		switch p := g.Page(hop); {
		case p == nil:
		case p.Outcome == crawl.Broken && p.Status == http.StatusOK, p.ByScript, g.IsRed(hop):
			return SecondRevision
		}
	}
	return 0
}

func sinceOfLink(link *crawl.Link) Revision {
	if link.Element == crawl.ElementScript {
		return SecondRevision
	}
	return 0
}

// sinceOfPaths is the Since of an orphan or a dead end, to which the first revision may have seen a path.
func sinceOfPaths(s *Site, f Fault) Revision {
	if s.Graph.MayHaveLostPath(f.Vertex) {
		return SecondRevision
	}
	return 0
}
