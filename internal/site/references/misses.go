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
	faults := make([]Fault, 0, len(misses))
	for len(misses) > 0 {
		var names []string
		for len(names) < len(misses) && misses[len(names)].page == misses[0].page {
			names = append(names, misses[len(names)].name)
		}
		d := cmp.Or(x.read(x.graph.URL(misses[0].page)).Details, &crawl.Details{})
		for i, meant := range nearMisses(names, d.Targets) {
			m := misses[i]
			pages := slices.SortedFunc(slices.Values(m.sources), func(a, b sitegraph.Vertex) int { return cmp.Compare(x.graph.Turn(a), x.graph.Turn(b)) })
			faults = append(faults, Fault{URL: x.urlOf(m), Reason: m.reason(meant, d.HasScript && !rendered && !x.graph.IsDirectory()), Pages: slices.Compact(pages)})
		}
		misses = misses[len(names):]
	}
	return faults
}

func (m *miss) reason(meant string, scriptsMayAdd bool) string {
	switch {
	case m.inShadow:
		return "the target is inside a shadow root, where browsers do not look"
	case meant != "":
		return fmt.Sprintf("#%s was probably meant", weburl.EscapeFragment(meant))
	case scriptsMayAdd:
		return "the page has no such target; if its scripts add one, --render finds it"
	}
	return "the page has no such target"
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
		if targets, _ := x.targetsOf(v); findsTarget(fragment, targets) {
			return Good, true
		}
	}
	return Open, false
}

// missAt returns the miss that an occurrence in a page names, if it names one.
func (x *Fragments) missAt(p *crawl.Page, o crawl.Occurrence) (m *miss, ok bool) {
	if o.Fragment >= 0 {
		link := &p.Details.FragmentLinks[o.Fragment]
		m = x.missOf(link.URL, link.Fragment)
	}
	return m, m != nil
}

func (m *miss) mark(place Place) Place {
	if m.inShadow {
		place.Since = secondRevision
	}
	return place
}

// BrokenIn returns each place where a page has a broken fragment link.
func (x *Fragments) BrokenIn(p *crawl.Page) (broken []Mention) {
	for _, o := range p.Occurrences() {
		if m, ok := x.missAt(p, o); ok {
			broken = append(broken, Mention{URL: x.urlOf(m), Place: m.mark(placeOf(p, o))})
		}
	}
	return broken
}

// Places returns each place where a consulted page has a broken link to a URL with a fragment.
func (x *Fragments) Places(link string, page sitegraph.Vertex) (places []Place) {
	url, fragment, _ := strings.Cut(link, "#")
	m := x.missOf(url, fragment)
	for _, place := range x.places.of(x.graph.URL(page), x.read, x.missAt)[m] {
		places = append(places, m.mark(place))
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
