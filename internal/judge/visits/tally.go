package visits

import (
	"github.com/linksonde/linksonde/crawl/result"
	"github.com/linksonde/linksonde/internal/judge/measure"
	"github.com/linksonde/linksonde/internal/judge/rules"
	"github.com/linksonde/linksonde/internal/site/sitegraph"
)

// A Page is a URL in scope, with its visits.
type Page struct {
	URL    string
	Visits int
	// Files has bit i set if the i-th file of traffic names the URL.
	Files uint64
}

// A Tally weighs the faults of a run by visits. All that it says follows from the
// traffic, the seed and the pages consulted, so a replay needs no plan.
type Tally struct {
	*Sample
	Pages []Page

	tallies *measure.Tallies
	graph   *sitegraph.Graph
	// vertices are by page. Those in unmet were None when the graph had metAt vertices.
	vertices []sitegraph.Vertex
	unmet    []int
	metAt    int
	drawn    int
}

// NewTally returns the tally for a run whose graph has its list.
func NewTally(ts *measure.Tallies, pages []Page, seed uint64) *Tally {
	t := &Tally{Pages: pages, tallies: ts, graph: ts.Site.Graph, vertices: make([]sitegraph.Vertex, len(pages)), metAt: -1}
	counts := make([]int, len(pages))
	for i, p := range pages {
		counts[i], t.vertices[i], t.unmet = p.Visits, sitegraph.None, append(t.unmet, i)
	}
	t.Sample = NewSample(counts, seed)
	return t
}

// Vertex returns the vertex of a page, or None while it is not listed, linked or read.
func (t *Tally) Vertex(page int) sitegraph.Vertex {
	if t.vertices[page] == sitegraph.None {
		t.vertices[page] = t.graph.Find(t.Pages[page].URL)
	}
	return t.vertices[page]
}

// Vertices returns the Vertex of each page.
func (t *Tally) Vertices() []sitegraph.Vertex {
	if t.metAt != t.graph.Len() {
		still := t.unmet[:0]
		for _, page := range t.unmet {
			if t.Vertex(page) == sitegraph.None {
				still = append(still, page)
			}
		}
		t.unmet, t.metAt = still, t.graph.Len()
	}
	return t.vertices
}

// IsRead reports whether a page has been consulted.
func (t *Tally) IsRead(page int) bool {
	v := t.Vertex(page)
	return v != sitegraph.None && t.graph.Page(v) != nil
}

// Sampled is the number of draws behind the likely intervals. It skips none.
func (t *Tally) Sampled() int {
	t.drawn = t.Drawn(t.drawn, t.IsRead)
	return t.drawn
}

// Of bounds the visits to the pages that have a rule's fault. For a fault in
// what pages refer to, those are the pages that refer to it.
func (t *Tally) Of(tally measure.Tally, confidence float64) result.Bounds {
	truth, vertices := t.judgeOf(tally), t.Vertices()
	return t.Bounds(func(page int) rules.Truth {
		switch v := vertices[page]; {
		case v != sitegraph.None:
			return truth(v)
		case t.graph.AllowsURL(t.Pages[page].URL) || isOfListedPages(tally.Rule()):
			return rules.No
		}
		return rules.Maybe
	}, t.Sampled(), confidence)
}

// FaultyUnlisted returns the visited pages that are not listed, and are proved to break a rule about pages.
func (t *Tally) FaultyUnlisted(tally measure.Tally) (faulty []sitegraph.Vertex) {
	if tally.Rule().Pages == nil {
		return nil
	}
	truth, vertices := t.judgeOf(tally), t.Vertices()
	for _, page := range t.Ranked() {
		if v := vertices[page]; v != sitegraph.None && !t.graph.IsListed(v) && truth(v) == rules.Yes {
			faulty = append(faulty, v)
		}
	}
	return faulty
}

// isOfListedPages reports whether only a listed page can break a rule.
func isOfListedPages(rule *rules.Rule) bool { return rule.Pages != nil && rule.Measure == 0 }

func (t *Tally) judgeOf(tally measure.Tally) func(sitegraph.Vertex) rules.Truth {
	pages, isOfPages := tally.(*measure.PageTally)
	if orphans, ok := tally.(*measure.OrphanTally); ok {
		pages, isOfPages = orphans.PageTally, true
	}
	if !isOfPages {
		return t.judgeCarriers(tally)
	}
	return func(v sitegraph.Vertex) rules.Truth {
		switch g := t.graph; {
		case g.IsListed(v):
			return pages.TruthOf(v)
		case g.Allowed(v) || isOfListedPages(pages.Rule()):
			return rules.No
		case pages.Rule().ByPaths && !g.Reached(v) && !g.Known(v):
			return rules.Maybe
		case pages.Rule().ByPaths && !g.Reached(v) && !t.isIndexable(v):
			return rules.No // nothing need link to a receipt, or to an old URL
		}
		return pages.Judge(v).Truth
	}
}

// judgeCarriers judges pages by a rule about what they refer to.
func (t *Tally) judgeCarriers(tally measure.Tally) func(sitegraph.Vertex) rules.Truth {
	carriers := map[sitegraph.Vertex]bool{}
	_, faults := tally.Faults()
	for _, f := range faults {
		for _, v := range f.Pages {
			carriers[v] = true
		}
	}
	var byPage *measure.PageTally // it can clear a page before the whole site is read
	for _, other := range t.tallies.Pages {
		if other.Rule().Carries == tally.Rule() {
			byPage = other
		}
	}
	allFound := tally.Bounds(0).Certain.Exact()
	return func(v sitegraph.Vertex) rules.Truth {
		switch g := t.graph; {
		case carriers[v]:
			return rules.Yes
		case !g.Known(v):
			return rules.Maybe
		case allFound, !g.Page(v).Live() && !g.Page(v).Moved, byPage != nil && g.Counts(v) && byPage.TruthOf(v) == rules.No:
			return rules.No
		}
		return rules.Maybe
	}
}

// isIndexable reports whether v is known to be a page that a search engine could index under its own URL.
func (t *Tally) isIndexable(v sitegraph.Vertex) bool {
	g := t.graph
	if !g.Known(v) || !g.Page(v).Live() {
		return false
	}
	soft, _ := g.Soft404(v)
	p := t.tallies.Site.Page(v)
	return !soft && !p.NoIndex && (p.Canonical == "" || g.Find(p.Canonical) == v)
}
