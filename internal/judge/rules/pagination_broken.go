package rules

import (
	"cmp"
	"fmt"
	"maps"
	"slices"
	"strings"

	"github.com/linksonde/linksonde/crawl/result"
	"github.com/linksonde/linksonde/internal/site/sitegraph"
	"github.com/linksonde/linksonde/internal/site/urlshape"
	"github.com/linksonde/linksonde/internal/weburl"
)

// PaginationBroken counts the pages at which a paginated list stops being a plain path.
//
// A graph is a set of paths if it has no 3-star and no cycle, and its edges all point
// one way. The rel=next links that a crawl has read are few and in memory, so each witness
// against that is found exactly: a fork, a merge or a loop.
var PaginationBroken = register(&Rule{
	Name: "pagination-broken", Title: "Broken pagination", Severity: result.Warning,
	Meaning: `At these pages the "next" link of a paginated list forks, merges, loops, leads to the same page, skips a page or is broken.`,
	Remedy:  `Give each page of the list one "next" link, to the page that follows it.`,
	OfPages: true,
	Targets: func(s *Site) Finder {
		p := &pagination{Site: s}
		s.observers = append(s.observers, p.observe)
		return &search{site: s, find: p.faults, evidence: p.nextLinks}
	},
})

type pagination struct {
	*Site
	// stuck are the pages whose "next" is the page itself.
	stuck []sitegraph.Vertex
}

func (p *pagination) observe(a sitegraph.Arrival) {
	if a.Vertex == sitegraph.None || a.Page.Details == nil {
		return
	}
	for _, related := range a.Page.Details.Related {
		if related.Rel == "next" && related.URL == a.Page.URL {
			p.stuck = append(p.stuck, a.Vertex)
			return
		}
	}
}

// steps returns the rel=next links that page through a list. Those from one chapter
// or post to the next are left out, as sites make rings and forks of them on purpose.
func (p *pagination) steps() map[sitegraph.Vertex][]sitegraph.Vertex {
	g, next := p.Graph, map[sitegraph.Vertex][]sitegraph.Vertex{}
	for _, page := range g.Pages() {
		for _, to := range g.NextTargets(page.Vertex) {
			if !g.Allowed(page.Vertex) && !g.Allowed(to) && pagesOn(g.Path(page.Vertex), g.Path(to)) {
				next[page.Vertex] = append(next[page.Vertex], to)
			}
		}
	}
	return next
}

// pagesOn reports whether two paths look like pages of a list.
func pagesOn(from, to string) bool {
	a, b := urlshape.Number(from), urlshape.Number(to)
	base, _, _ := strings.Cut(from, "?")
	_, fromLater := urlshape.FirstPage(from)
	_, toLater := urlshape.FirstPage(to)
	sameSeries := b.Found && a.Series == b.Series && (b.Named || !strings.HasSuffix(b.Series.Before, "="))
	opensSeries := b.Found && b.Series.Before == base
	hasCursor := base != "/" && strings.HasPrefix(to, base+"?")
	return fromLater || toLater || sameSeries || opensSeries || hasCursor
}

func (p *pagination) faults() []Fault {
	g, next := p.Graph, p.steps()
	why := map[sitegraph.Vertex]string{}
	blame := func(v sitegraph.Vertex, format string, args ...any) {
		why[v] = cmp.Or(why[v], fmt.Sprintf(format, args...))
	}
	pages := slices.Sorted(maps.Keys(next))
	previous := map[sitegraph.Vertex][]sitegraph.Vertex{}
	for _, v := range pages {
		for _, to := range next[v] {
			previous[to] = append(previous[to], v)
			if IsBroken(g, to).Truth == Yes {
				blame(v, `"next" leads to %s, which is broken`, g.Path(to))
			}
		}
		if ends := p.ends(next[v]); len(ends) > 1 {
			blame(v, `"next" forks, to %s and to %s`, g.Path(ends[0]), g.Path(ends[1]))
		}
	}
	for _, v := range p.stuck {
		if len(g.NextTargets(v)) == 0 && !g.Allowed(v) && (len(previous[v]) > 0 || urlshape.Number(g.Path(v)).Named) {
			blame(v, `"next" leads to the same page`)
		}
	}
	for _, v := range loopEnds(pages, next, previous) {
		blame(v, `"next" loops back to %s`, g.Path(next[v][0]))
	}
	strides := p.strides(next)
	for _, v := range pages {
		to := next[v][0]
		if skipped := skippedPage(g.Path(v), g.Path(to), strides); skipped != "" && !p.isMissing(skipped) {
			blame(v, `"next" skips %s, and leads to %s`, skipped, g.Path(to))
		}
	}
	for _, v := range pages {
		if other := p.rival(v, previous[next[v][0]], why); other != sitegraph.None {
			blame(v, `"next" merges into %s, which also follows %s`, g.Path(next[v][0]), g.Path(other))
		}
	}
	var faults []Fault
	for v, detail := range why {
		faults = append(faults, ownFault(g, v, detail))
	}
	return faults
}

// ends returns where some links end after their redirects, each place once.
func (p *pagination) ends(targets []sitegraph.Vertex) (ends []sitegraph.Vertex) {
	for _, to := range targets {
		end, _ := p.Graph.EndOfRedirects(to)
		// One that was not read may yet redirect to another.
		if !slices.ContainsFunc(ends, func(other sitegraph.Vertex) bool { return p.mayBeSame(end, other) }) {
			ends = append(ends, end)
		}
	}
	return ends
}

// mayBeSame reports whether two URLs may be one page of a list, spelled or sorted in two ways.
func (p *pagination) mayBeSame(a, b sitegraph.Vertex) bool {
	place := func(v sitegraph.Vertex) (list string, number int) {
		path := p.Graph.Path(v)
		list, later := urlshape.FirstPage(path)
		if later {
			number = urlshape.Number(path).Number
		} else if strings.Contains(path, "?") && p.Graph.IsListed(v) {
			return path, 1
		}
		list, _, _ = strings.Cut(list, "?")
		return strings.TrimSuffix(strings.TrimSuffix(list, "index.html"), "/"), max(number, 1)
	}
	listA, numberA := place(a)
	listB, numberB := place(b)
	return listA == listB && numberA == numberB
}

// loopEnds returns, for each loop, the page whose link closes it.
func loopEnds(pages []sitegraph.Vertex, next, previous map[sitegraph.Vertex][]sitegraph.Vertex) (ends []sitegraph.Vertex) {
	// A walk from the start of a list ends at the page that leads back, so those go first.
	starts := slices.DeleteFunc(slices.Clone(pages), func(v sitegraph.Vertex) bool { return len(previous[v]) > 0 })
	walkOf := map[sitegraph.Vertex]int{}
	for i, v := range append(starts, pages...) {
		for walk := i + 1; walkOf[v] == 0 && len(next[v]) > 0; v = next[v][0] {
			if walkOf[v] = walk; walkOf[next[v][0]] == walk {
				ends = append(ends, v)
			}
		}
	}
	return ends
}

// strides returns the commonest step between the numbers of each series, as a list may count items and not pages.
func (p *pagination) strides(next map[sitegraph.Vertex][]sitegraph.Vertex) map[urlshape.Series]int {
	counts := map[urlshape.Series]map[int]int{}
	for v, targets := range next {
		from, to := urlshape.Number(p.Graph.Path(v)), urlshape.Number(p.Graph.Path(targets[0]))
		if to.Named && from.Series == to.Series {
			if counts[to.Series] == nil {
				counts[to.Series] = map[int]int{}
			}
			counts[to.Series][to.Number-from.Number]++
		}
	}
	strides := map[urlshape.Series]int{}
	for series, ofStep := range counts {
		steps := slices.Sorted(maps.Keys(ofStep))
		strides[series] = slices.MaxFunc(steps, func(a, b int) int { return ofStep[a] - ofStep[b] })
		if strings.HasSuffix(strings.TrimRight(series.Before, "/=-_"), "page") && steps[len(steps)-1] > 0 {
			strides[series] = 1
		}
	}
	return strides
}

// skippedPage returns the path of the page that a step jumps over, or nothing.
func skippedPage(from, to string, strides map[urlshape.Series]int) string {
	a, b := urlshape.Number(from), urlshape.Number(to)
	stride := strides[b.Series]
	if first, later := urlshape.FirstPage(to); later && first == strings.TrimSuffix(from, "index.html") && stride == 1 {
		a = urlshape.Numbered{Series: b.Series, Number: 1}
	}
	if stride <= 0 || a.Series != b.Series || b.Number <= a.Number+stride {
		return ""
	}
	return b.Series.Path(a.Number + stride)
}

// isMissing reports whether a path is known to be no page, so that a list is right to skip it.
func (p *pagination) isMissing(path string) bool {
	v := p.Graph.Find(weburl.Origin(p.Root) + path)
	return v != sitegraph.None && IsBroken(p.Graph, v).Truth == Yes
}

// rival returns another page that has the same "next" as v and a better claim to it, or None.
// A merge that a fork, a loop or a skip has caused is not blamed a second time.
func (p *pagination) rival(v sitegraph.Vertex, claimants []sitegraph.Vertex, blamed map[sitegraph.Vertex]string) sitegraph.Vertex {
	g := p.Graph
	to := g.Path(g.NextTargets(v)[0])
	fit := func(u sitegraph.Vertex) (common int) {
		for from := g.Path(u); common < min(len(from), len(to)) && from[common] == to[common]; {
			common++
		}
		return common
	}
	for _, other := range claimants {
		better := cmp.Or(fit(other)-fit(v), int(v-other)) > 0
		bothHome := g.IsHome(v) && g.IsHome(other)
		if better && blamed[other] == "" && !p.mayBeSame(v, other) && !bothHome {
			return other
		}
	}
	return sitegraph.None
}

func (p *pagination) nextLinks(f Fault, page sitegraph.Vertex) (evidence []Evidence) {
	read := p.Page(page)
	for i := range read.Links {
		if link := &read.Links[i]; sitegraph.Next.Keeps(read, link) {
			evidence = append(evidence, atLink(read, i, link.URL, f.Detail))
		}
	}
	return evidence
}
