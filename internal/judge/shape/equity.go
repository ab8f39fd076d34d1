package shape

import (
	"cmp"
	"maps"
	"math"
	"slices"

	"github.com/linksonde/linksonde/crawl"
	"github.com/linksonde/linksonde/crawl/result"
	"github.com/linksonde/linksonde/internal/site/urlshape"
)

// A ledger adds up link equity.
type ledger struct {
	*site
	result.Equity
	bySection []float64
	// top holds the highest pages so far, and least is a share that is surely not among them.
	top   map[vertex]float64
	least float64
}

// equity adds up the PageRank of each vertex. A partial crawl has none, and takes that of a model.
func (s *site) equity(ranks []float64) result.Equity {
	l := &ledger{site: s, bySection: make([]float64, len(s.sections.All)), top: map[vertex]float64{}}
	if s.Complete() {
		l.Basis = "exact"
		for v, share := range ranks {
			l.addPage(vertex(v), share, s.waste(vertex(v)))
		}
	} else {
		l.Basis = "model"
		newModel(s).run(l)
	}
	for _, v := range highest(l.top, leaders) {
		l.Pages = append(l.Pages, result.PageShare{URL: s.URL(v), Share: round(l.top[v])})
	}
	for id, share := range l.bySection {
		l.Sections = append(l.Sections, result.SectionShare{Pattern: s.sections.All[id].Pattern, Share: round(share)})
	}
	slices.SortStableFunc(l.Sections, func(a, b result.SectionShare) int { return cmp.Compare(b.Share, a.Share) })
	l.Unlisted, l.Pagination, l.Wasted = round(l.Unlisted), round(l.Pagination), round(l.Wasted)
	return l.Equity
}

// round drops the digits that the iteration has not settled, which could differ between machines.
func round(share float64) float64 { return math.Round(share*1e9) / 1e9 }

// waste is 1 for a page that was read and can do nothing with its equity, and else 0.
func (s *site) waste(v vertex) float64 {
	p := s.Page(v)
	if soft, _ := s.Soft404(v); p.Outcome == crawl.Broken || p.Moved || p.NoIndex || soft {
		return 1
	}
	return 0
}

// add books the share of some URLs that are like v. waste is the part of it that is wasted.
func (l *ledger) add(v vertex, share, waste float64) {
	if l.IsListed(v) {
		l.bySection[l.sections.Of(v).ID] += share
	} else {
		l.Unlisted += share
	}
	if _, later := urlshape.FirstPage(l.Path(v)); later {
		l.Pagination += share
	}
	l.Wasted += share * waste
}

// addPage books the share of v itself.
func (l *ledger) addPage(v vertex, share, waste float64) {
	l.add(v, share, waste)
	if share = round(share); share > l.least {
		l.top[v] = share
	}
	if len(l.top) > 4*leaders {
		kept := highest(l.top, leaders)
		maps.DeleteFunc(l.top, func(v vertex, _ float64) bool { return !slices.Contains(kept, v) })
		l.least = l.top[kept[leaders-1]]
	}
}
