package references

import (
	"cmp"
	"slices"
	"strings"

	"github.com/cespare/xxhash/v2"

	"github.com/linksonde/linksonde/crawl"
	"github.com/linksonde/linksonde/internal/site/sitegraph"
	"github.com/linksonde/linksonde/internal/weburl"
)

// A want is a fragment link that waits for its page. It holds no text, as a
// large manual has hundreds of thousands: only one that finds no target is read again.
type want struct {
	source sitegraph.Vertex
	named  sitegraph.Vertex // the page in the link, before any redirect
	name   uint64           // the hash of the decoded fragment
}

// A pair is a page and the hash of a fragment.
type pair struct {
	page sitegraph.Vertex
	name uint64
}

// A miss is a fragment that its page has no target for.
type miss struct {
	page    sitegraph.Vertex
	name    string // decoded
	sources []sitegraph.Vertex
	// inShadow is set if the page has the id, but inside a shadow root.
	inShadow bool
}

// Fragments matches the fragment links of the consulted pages with their targets.
type Fragments struct {
	graph *sitegraph.Graph
	read  Reader

	targets keptTargets
	waiting map[sitegraph.Vertex][]want
	// unnamed waits for URLs in scope that are no vertices yet, as only a link outside the view names them.
	unnamed map[string][]want
	// checked has nil for a fragment that a spelling other than the decoded one has found.
	checked map[pair]*miss
	misses  []*miss
	// shadowed has the ids inside shadow roots, and replacing the redirects that have a fragment of their own.
	shadowed  map[pair]bool
	replacing map[sitegraph.Vertex]bool
	// spellings has how a page writes each of its fragments, once one had to be looked up. It is empty for one with several.
	spellings     map[sitegraph.Vertex]map[uint64]string
	keptSpellings int
	places        placeIndex[*miss]

	// awaited lists for each page those that its fragment links were left waiting for.
	awaited pageLists[sitegraph.Vertex]
	worst   []State // by turn: Broken or Unknown, once that is so of one of the page's links
	// blind is set once some link can never be judged.
	blind bool
}

// NewFragments returns the index of a graph that has no pages yet.
func NewFragments(g *sitegraph.Graph, read Reader) *Fragments {
	return &Fragments{
		graph: g, read: read,
		waiting: map[sitegraph.Vertex][]want{}, unnamed: map[string][]want{}, checked: map[pair]*miss{},
		shadowed: map[pair]bool{}, replacing: map[sitegraph.Vertex]bool{}, spellings: map[sitegraph.Vertex]map[uint64]string{},
	}
}

func hashOf(fragment string) uint64 { return xxhash.Sum64String(weburl.Unescape(fragment)) }

// Observe takes in a page that has just been consulted.
func (x *Fragments) Observe(a sitegraph.Arrival) {
	v, d := a.Vertex, a.Page.Details
	if v == sitegraph.None {
		return
	}
	x.worst = append(x.worst, Good)
	x.places.forget()
	if lacksDetails(a.Page) {
		x.giveUp(v)
	}
	if d != nil {
		for _, name := range d.ShadowTargets {
			x.shadowed[pair{v, xxhash.Sum64String(name)}] = true
		}
		if d.ReplacesFragment {
			x.replacing[v] = true
		}
	}
	wants := x.waiting[v]
	delete(x.waiting, v)
	for _, w := range x.unnamed[a.Page.URL] {
		wants = append(wants, want{w.source, v, w.name})
	}
	delete(x.unnamed, a.Page.URL)
	if d != nil && (x.targets.hasRoom() || len(wants) > 0) {
		x.targets.keep(x.graph.Turn(v), d.Targets)
	}
	x.settle(v, wants)
	if d != nil {
		x.takeLinks(v, d.FragmentLinks)
	}
	x.awaited.endPage()
}

func (x *Fragments) giveUp(source sitegraph.Vertex) {
	turn := x.graph.Turn(source)
	x.blind, x.worst[turn] = true, max(x.worst[turn], Unknown)
}

func (x *Fragments) takeLinks(source sitegraph.Vertex, links []crawl.FragmentLink) {
	var wants []want
	for len(links) > 0 {
		url := links[0].URL
		to := x.graph.Find(url)
		for wants = wants[:0]; len(links) > 0 && links[0].URL == url; links = links[1:] {
			wants = append(wants, want{source, to, hashOf(links[0].Fragment)})
		}
		if to != sitegraph.None {
			if x.settle(to, wants) {
				x.awaited.items = append(x.awaited.items, to)
			}
		} else if x.graph.View() != sitegraph.All && x.graph.InScope(url) {
			url = strings.Clone(x.graph.Spell(url))
			x.unnamed[url] = append(x.unnamed[url], wants...)
		}
	}
}

// shown returns the page that a link to v shows. That is None if there is no
// page whose targets count: a file, an error, a refresh, another site, or a
// redirect that puts its own fragment in place of the link's.
func (x *Fragments) shown(v sitegraph.Vertex) sitegraph.Vertex {
	for range sitegraph.MaxRedirects + 1 {
		switch p := x.graph.Page(v); {
		case x.graph.Allowed(v):
			return sitegraph.None
		case p == nil || p.Outcome == crawl.Unknown || p.Live():
			return v
		case p.Outcome != crawl.Redirect || p.Location == sitegraph.None || x.replacing[v]:
			return sitegraph.None
		default:
			v = p.Location
		}
	}
	return sitegraph.None
}

// settle judges links to one vertex, or reports that they must wait.
func (x *Fragments) settle(to sitegraph.Vertex, wants []want) (waits bool) {
	if to = x.shown(to); to == sitegraph.None || len(wants) == 0 {
		return false
	}
	if !x.graph.Known(to) {
		x.waiting[to] = append(x.waiting[to], wants...)
		return true
	}
	targets, known := x.targetsOf(to)
	for _, w := range wants {
		if !known {
			x.giveUp(w.source)
		} else if _, found := slices.BinarySearch(targets, w.name); !found {
			x.recheck(to, targets, w)
		}
	}
	return false
}

// targetsOf returns the hashes of a known page's targets, unless it was stored without them.
func (x *Fragments) targetsOf(v sitegraph.Vertex) (targets []uint64, known bool) {
	turn := x.graph.Turn(v)
	if targets, known = x.targets.of(turn); known {
		return targets, true
	}
	if d := x.read(x.graph.URL(v)).Details; d != nil {
		return x.targets.keep(turn, d.Targets), true
	}
	return nil, false
}

// recheck tries the other spellings of a fragment whose decoded one is no target.
func (x *Fragments) recheck(to sitegraph.Vertex, targets []uint64, w want) {
	m, known := x.checked[pair{to, w.name}]
	if !known {
		fragment := x.written(w)
		if !findsTarget(fragment, targets) {
			m = &miss{page: to, name: strings.Clone(weburl.Unescape(fragment)), inShadow: x.shadowed[pair{to, w.name}]}
			x.misses = append(x.misses, m)
		}
		x.checked[pair{to, w.name}] = m
	}
	if m != nil {
		m.sources, x.worst[x.graph.Turn(w.source)] = append(m.sources, w.source), Broken
	}
}

func findsTarget(fragment string, targets []uint64) bool {
	return weburl.FindsTarget(fragment, func(name string) bool {
		_, found := slices.BinarySearch(targets, xxhash.Sum64String(name))
		return found
	})
}

func (x *Fragments) spellingsOf(source sitegraph.Vertex) map[uint64]string {
	if spellings, known := x.spellings[source]; known {
		return spellings
	}
	if x.keptSpellings > maxKeptPlaces {
		clear(x.spellings)
		x.keptSpellings = 0
	}
	spellings := map[uint64]string{}
	for _, link := range cmp.Or(x.read(x.graph.URL(source)).Details, &crawl.Details{}).FragmentLinks {
		hash := hashOf(link.Fragment)
		if earlier, again := spellings[hash]; !again {
			spellings[hash] = strings.Clone(link.Fragment)
		} else if earlier != link.Fragment {
			spellings[hash] = ""
		}
	}
	x.spellings[source], x.keptSpellings = spellings, x.keptSpellings+len(spellings)+1
	return spellings
}

// written returns a want's fragment as its page spells it.
func (x *Fragments) written(w want) string {
	if only := x.spellingsOf(w.source)[w.name]; only != "" {
		return only
	}
	if d := x.read(x.graph.URL(w.source)).Details; d != nil { // nil only if the cache cannot be read
		for _, link := range d.FragmentLinks {
			if hashOf(link.Fragment) == w.name && x.graph.Find(link.URL) == w.named {
				return link.Fragment
			}
		}
	}
	return ""
}

// OfPage returns the state of a consulted page's fragment links. If that is Open, need is a page to ask for.
func (x *Fragments) OfPage(v sitegraph.Vertex) (worst State, need sitegraph.Vertex) {
	turn := x.graph.Turn(v)
	if worst = x.worst[turn]; worst == Broken {
		return worst, sitegraph.None
	}
	awaited := x.awaited.of(turn)
	for i, to := range awaited {
		if !x.isAwaited(to) {
			awaited[i] = sitegraph.None
		} else if to = x.shown(to); x.graph.Page(to) == nil && !x.graph.TooDeep(to) {
			return Open, to
		} else {
			worst = Unknown
		}
	}
	return worst, sitegraph.None
}

// isAwaited reports whether a link to v, which may be None, shows a page that is not known.
func (x *Fragments) isAwaited(v sitegraph.Vertex) bool {
	if v != sitegraph.None {
		v = x.shown(v)
	}
	return v != sitegraph.None && !x.graph.Known(v)
}
