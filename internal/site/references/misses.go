package references

import (
	"cmp"
	"fmt"
	"iter"
	"slices"
	"strings"

	"github.com/linksonde/linksonde/crawl"
	"github.com/linksonde/linksonde/internal/site/sitegraph"
	"github.com/linksonde/linksonde/internal/weburl"
)

// Count is the number of broken fragments. settled reports whether the consulted
// pages can have no others, once all that they link to is consulted too.
func (x *Fragments) Count() (count int, settled bool) { return len(x.misses), !x.blind }

// urlOf gives a miss one spelling, whichever link to it came first.
func (x *Fragments) urlOf(m *miss) string {
	return x.graph.URL(m.page) + "#" + weburl.EscapeFragment(strings.ReplaceAll(m.name, "%", "%25"))
}

// Faults returns the broken fragments. rendered says whether the pages' scripts have run.
func (x *Fragments) Faults(rendered bool) []Fault {
	// Each page is read once, however many of its targets are missing.
	misses := slices.SortedStableFunc(slices.Values(x.misses), func(a, b *miss) int { return cmp.Compare(a.page, b.page) })
	faults := make([]Fault, len(misses))
	var d *crawl.Details
	for i, m := range misses {
		if i == 0 || m.page != misses[i-1].page {
			d = cmp.Or(x.read(x.graph.URL(m.page)).Details, &crawl.Details{})
		}
		pages := slices.SortedFunc(slices.Values(m.sources), func(a, b sitegraph.Vertex) int { return cmp.Compare(x.graph.Turn(a), x.graph.Turn(b)) })
		faults[i] = Fault{URL: x.urlOf(m), Reason: "the page has no such target", Pages: slices.Compact(pages)}
		if meant := nearMiss(m.name, d.Targets); meant != "" {
			faults[i].Reason = fmt.Sprintf("#%s was probably meant", weburl.EscapeFragment(meant))
		} else if d.HasScript && !rendered {
			faults[i].Reason += "; if its scripts add one, --render finds it"
		}
	}
	return faults
}

// missOf returns the miss that a link names, or nil.
func (x *Fragments) missOf(url, fragment string) *miss {
	if v := x.graph.Find(url); v != sitegraph.None {
		return x.checked[pair{x.shown(v), hashOf(fragment)}]
	}
	return nil
}

// State is that of a URL with a fragment, which may come from another run. named
// is false if its page lacks the target or is not known, and nothing consulted links to it.
func (x *Fragments) State(link string) (state State, named bool) {
	url, fragment, _ := strings.Cut(link, "#")
	v := x.graph.Find(url)
	switch {
	case v == sitegraph.None && !x.graph.InScope(url):
		return Unknown, true
	case v == sitegraph.None:
		return Open, false
	case x.missOf(url, fragment) != nil:
		return Broken, true
	}
	if v = x.shown(v); v == sitegraph.None {
		return Good, true
	}
	if x.graph.Known(v) {
		if d := x.read(x.graph.URL(v)).Details; d != nil && weburl.FindsTarget(fragment, func(name string) bool { return slices.Contains(d.Targets, name) }) {
			return Good, true
		}
	}
	return Open, false
}

// BrokenIn returns the broken fragment links of a page.
func (x *Fragments) BrokenIn(p *crawl.Page) (broken []Mention) {
	if p.Details == nil {
		return nil
	}
	for _, link := range p.Details.FragmentLinks {
		if m := x.missOf(link.URL, link.Fragment); m != nil {
			broken = append(broken, Mention{URL: x.urlOf(m), Place: Place{Region: link.Region, Position: link.Position}})
		}
	}
	return broken
}

// Places returns where a page has a broken link to a URL with a fragment.
func (x *Fragments) Places(link string, p *crawl.Page) (places []Place) {
	url, fragment, _ := strings.Cut(link, "#")
	m, name := x.missOf(url, fragment), hashOf(fragment)
	if m == nil || p.Details == nil {
		return nil
	}
	for _, link := range p.Details.FragmentLinks {
		if hashOf(link.Fragment) == name && x.missOf(link.URL, link.Fragment) == m {
			places = append(places, Place{Region: link.Region, Position: link.Position})
		}
	}
	return places
}

// Unsettled yields the fragment links whose page is not known, some of them more than once.
func (x *Fragments) Unsettled() iter.Seq[string] {
	return func(yield func(string) bool) {
		for turn, page := range x.graph.Pages() {
			if !slices.ContainsFunc(x.awaited.of(turn), x.isAwaited) {
				continue
			}
			for _, link := range cmp.Or(x.read(x.graph.URL(page.Vertex)).Details, &crawl.Details{}).FragmentLinks {
				if to := x.graph.Find(link.URL); x.isAwaited(to) && !yield(x.urlOf(&miss{page: x.shown(to), name: weburl.Unescape(link.Fragment)})) {
					return
				}
			}
		}
	}
}
