package feed

import (
	"context"
	"slices"

	"github.com/linksonde/linksonde/crawl"
	"github.com/linksonde/linksonde/internal/site/sitegraph"
)

// ReadHome consults the start and its redirects, and so settles which URLs are
// home. It must come before any other page. It passes each page to visit.
func (f *Feed) ReadHome(ctx context.Context, visit func(Arrival)) error {
	sure, err := f.followStart(ctx, visit)
	f.graph.EndHome(sure)
	return err
}

// followStart reports whether it could read the start and all its redirects.
func (f *Feed) followStart(ctx context.Context, visit func(Arrival)) (bool, error) {
	g := f.graph
	var read []string
	for url := g.Start()[0]; !slices.Contains(read, url) && len(read) <= sitegraph.MaxRedirects; {
		e := entry{vertex: g.AdmitHome(url), url: url, kind: named}
		if e.vertex == sitegraph.None {
			if e.kind = outside; !slices.Contains(g.Start(), url) {
				break
			}
		}
		if read = append(read, url); !f.ask(e) {
			return false, nil
		}
		arrival, err := f.Next(ctx)
		if err != nil {
			return false, err
		}
		page := arrival.Page
		if page.Canonical != "" {
			g.AdmitHome(page.Canonical)
		}
		if visit(arrival); !sitegraph.IsMoved(page) {
			return page.Outcome != crawl.Unknown, nil
		}
		url = g.Spell(page.Location)
	}
	return true, nil
}
