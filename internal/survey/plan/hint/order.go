package hint

import (
	"math"
	"regexp"
	"slices"
	"sort"
	"strconv"
	"strings"

	"github.com/linksonde/linksonde/crawl"
	"github.com/linksonde/linksonde/internal/site/pagers"
	"github.com/linksonde/linksonde/internal/site/sitegraph"
)

// An item is a listed page that a list shows.
type item struct {
	vertex sitegraph.Vertex
	shape  shapeID
	// label is the link's text, or the page's title, as [alphabetical] gives it.
	label float64
}

// itemsOf returns the listed pages in a page's content, in order.
func (h *Guide) itemsOf(v sitegraph.Vertex, page *crawl.Page, gain *sitegraph.Gain) []item {
	g := h.graph
	origin, targets, mentions := strings.TrimSuffix(g.URL(v), g.Path(v)), g.Targets(v), gain.Links
	items := make([]item, 0, len(targets))
	for i := range page.Links {
		link, to := &page.Links[i], sitegraph.None
		path, onOrigin := strings.CutPrefix(link.URL, origin)
		// The targets are in the order of the links, which spares most look-ups in a long list.
		if onOrigin && len(targets) > 0 && path == mentions[0].Path {
			to, targets, mentions = targets[0], targets[1:], mentions[1:]
		} else if link.Region == crawl.RegionContent {
			if to = g.Find(link.URL); to != sitegraph.None {
				path = g.Path(to)
			}
		}
		if link.Region == crawl.RegionContent && to != sitegraph.None && g.IsListed(to) && (len(items) == 0 || items[len(items)-1].vertex != to) {
			items = append(items, item{vertex: to, shape: h.idOf(shapeOf(path)), label: alphabetical(link.Anchor)})
		}
	}
	return items
}

// A shapeID stands for a shape, in less memory.
type shapeID int32

const anyShape shapeID = -1

func (h *Guide) idOf(s shape) shapeID {
	id, known := h.shapes[s]
	if !known {
		s.top, id = strings.Clone(s.top), shapeID(len(h.shapes))
		h.shapes[s] = id
	}
	return id
}

// A key is something that a list may be sorted by. It is NaN for an item that lacks it.
type key func(g *sitegraph.Graph, of item) float64

var (
	dateInPath   = regexp.MustCompile(`\b((?:19|20)\d\d)[/-]([01]\d)(?:[/-]([0-3]\d))?\b`)
	numberInPath = regexp.MustCompile(`(\d+)\D*$`)
)

// keys are tried in this order. Sitemaps tend to be in the order of dates or ids, as lists are.
var keys = [...]key{
	func(_ *sitegraph.Graph, of item) float64 { return float64(of.vertex) },
	func(g *sitegraph.Graph, of item) float64 {
		return numberOf(numberInPath.FindStringSubmatch(g.Path(of.vertex)), 1)
	},
	func(g *sitegraph.Graph, of item) float64 {
		return numberOf(dateInPath.FindStringSubmatch(g.Path(of.vertex)), 12*31, 31, 1)
	},
	func(g *sitegraph.Graph, of item) float64 {
		_, stem := splitStem(g.Path(of.vertex))
		return alphabetical(stem)
	},
	func(_ *sitegraph.Graph, of item) float64 { return of.label },
}

// numberOf adds up the groups of a match, each in its unit.
func numberOf(match []string, units ...float64) float64 {
	if match == nil {
		return math.NaN()
	}
	sum := 0.0
	for i, unit := range units {
		part, _ := strconv.ParseFloat(match[i+1], 64) // an absent group is zero
		sum += part * unit
	}
	return sum
}

// alphabetical maps text to a number from 0 to 1 that keeps the order of its first letters.
func alphabetical(text string) float64 {
	const letters, base = 10, 1 + 10 + 26 + 1
	value, unit := 0.0, 1.0
	for _, c := range []byte(strings.ToLower(text[:min(len(text), letters)])) {
		digit := 0
		switch {
		case c >= '0' && c <= '9':
			digit = 1 + int(c-'0')
		case c >= 'a' && c <= 'z':
			digit = 11 + int(c-'a')
		case c >= 0x80:
			digit = base - 1
		}
		unit /= base
		value += float64(digit) * unit
	}
	return value
}

type orderKey struct {
	pager *pagers.Pager
	shape shapeID
}

// An order is how a pager sorts its items of one shape.
type order struct {
	shape shapeID
	// key is nil if none fits. With sign, it rises from page to page.
	key  key
	sign float64
	// shown is set if the list has items of the shape.
	shown bool
	spans map[sitegraph.Vertex]span
}

// A span is the range of the keys on one page. Too narrow a span only costs a fetch.
type span struct {
	low, high float64
	// width is about how far the keys move from this page to the next.
	width float64
	ok    bool
}

// orderOf returns the order of the list that opener shows, for pages of a shape.
func (h *Guide) orderOf(opener sitegraph.Vertex, of shapeID) *order {
	id := orderKey{h.pagers.Of(opener), of}
	if o := h.orders[id]; o != nil {
		return o
	}
	o := &order{shape: of, spans: map[sitegraph.Vertex]span{}}
	h.orders[id] = o
	best := 0
	for i, k := range keys {
		for _, sign := range [...]float64{1, -1} {
			values := h.valuesOf(opener, of, k, sign)
			o.shown = o.shown || len(values) > 0
			run := longestRise(values)
			if distinct := len(slices.Compact(slices.Clone(run))); isSorted(len(run), len(values)) && distinct > max(best, 1) {
				if o.key, o.sign, best = k, sign, distinct; best == len(values) && i == 0 {
					return o // every item has this key, so no other can fit more
				}
			}
		}
	}
	return o
}

// isSorted allows a long page a few items out of place, such as pinned ones. A
// shuffled page passes for one key in under 1% of cases.
func isSorted(inOrder, all int) bool {
	const least, leastWithStrays = 5, 9
	return all >= least && inOrder == all || all >= leastWithStrays && inOrder > all*3/4
}

func (h *Guide) valuesOf(page sitegraph.Vertex, of shapeID, k key, sign float64) []float64 {
	var values []float64
	for _, it := range h.lists[page] {
		if (it.shape == of || of == anyShape) && h.popularity(it.vertex) != onMostPages {
			if value := k(h.graph, it); !math.IsNaN(value) {
				values = append(values, sign*value)
			}
		}
	}
	return values
}

func (h *Guide) spanOf(page sitegraph.Vertex, o *order) span {
	s, known := o.spans[page]
	if !known {
		if run := withoutStrays(longestRise(h.valuesOf(page, o.shape, o.key, o.sign))); len(run) > 0 {
			s = span{low: run[0], high: run[len(run)-1], ok: true}
			s.width = (s.high - s.low) * float64(len(run)) / float64(max(len(run)-1, 1))
		}
		o.spans[page] = s
	}
	return s
}

// withoutStrays drops the ends of a sorted run that lie far from the rest.
func withoutStrays(run []float64) []float64 {
	const least = 5
	for len(run) >= least {
		last := len(run) - 1
		switch inner := run[last-1] - run[1]; {
		case inner == 0:
			return run
		case run[1]-run[0] > 2*inner:
			run = run[1:]
		case run[last]-run[last-1] > 2*inner:
			run = run[:last]
		default:
			return run
		}
	}
	return run
}

// longestRise returns a longest subsequence that never falls.
func longestRise(values []float64) []float64 {
	var ends []int // ends[k] is where the best run of length k+1 ends
	before := make([]int, len(values))
	for i, value := range values {
		k := sort.Search(len(ends), func(k int) bool { return values[ends[k]] > value })
		if k > 0 {
			before[i] = ends[k-1]
		}
		if k == len(ends) {
			ends = append(ends, i)
		}
		ends[k] = i
	}
	run := make([]float64, len(ends))
	if len(ends) > 0 {
		for k, i := len(ends)-1, ends[len(ends)-1]; k >= 0; k, i = k-1, before[i] {
			run[k] = values[i]
		}
	}
	return run
}
