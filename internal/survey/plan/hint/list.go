package hint

import (
	"math"
	"sort"

	"github.com/linksonde/linksonde/internal/site/pagers"
	"github.com/linksonde/linksonde/internal/site/sitegraph"
)

const (
	// jumpFetches is about what it takes to find an item by jumps.
	jumpFetches = 3
	// farFetches is the shortest walk that is worth a jump, which proves less.
	farFetches = 12
	// leastScan is the fewest pages that a list of unknown length is taken to have left.
	leastScan = 4
)

// leadInList returns the page to read next, to find v in the list that opener
// shows. Its prior is one over the fetches that this may take.
func (h *Guide) leadInList(v, opener sitegraph.Vertex, why cue, allowance int) (lead Lead, sorted bool) {
	p := h.pagers.Of(opener)
	for _, from := range h.sources[v] {
		if page := h.pagers.Page(from); h.pagers.Of(from) == p && (page == nil || page.Number <= p.End()) {
			return Lead{}, false // it has been found
		}
	}
	o := h.orderOf(opener, h.idOf(shapeOf(h.graph.Path(v))))
	// A list that v is filed under may mix pages of many shapes, such as /BRAND/PRODUCT.
	if o.key == nil && why&(parent|filedUnder) != 0 {
		if mixed := h.orderOf(opener, anyShape); mixed.key != nil || !o.shown {
			o = mixed
		}
	}
	if !o.shown {
		return Lead{}, false
	}
	if o.key != nil {
		if x := o.sign * o.key(h.graph, item{vertex: v, label: h.open[v].title}); !math.IsNaN(x) {
			number, ok := h.interpolate(p, opener, o, x)
			if !ok {
				return Lead{}, true
			}
			return h.approach(p, number, allowance), true
		}
	}
	next, _ := p.Toward(p.Opening())
	left := (p.Furthest()-p.Opening())/p.Step() - len(p.Pages())
	if left <= 1 && p.End() == pagers.NoEnd {
		left = max(leastScan, len(p.Pages()))
	}
	return h.walk(next, (max(left, 1)+1)/2, allowance), false
}

// A bracket is two pages that an item lies strictly between.
type bracket struct {
	after, before int
	// from and to are their spans, where those tell how far off it is.
	from, to span
}

// narrow takes in a page that does not show the item of key x.
func (b *bracket) narrow(number, step int, s span, x float64) {
	switch {
	case !s.ok:
	case s.high < x && number >= b.after:
		b.after, b.from = number, s
	case s.low < x && number-step > b.after:
		b.after, b.from = number-step, span{}
	}
	switch {
	case !s.ok:
	case s.low > x && number <= b.before:
		b.before, b.to = number, s
	case s.high > x && number+step < b.before:
		b.before, b.to = number+step, span{}
	}
}

// interpolate returns the unread page that is likeliest to hold the key x, if any can.
func (h *Guide) interpolate(p *pagers.Pager, opener sitegraph.Vertex, o *order, x float64) (number int, ok bool) {
	const neighbours = 3
	step, pages := p.Step(), p.Pages()
	pages = pages[:sort.Search(len(pages), func(i int) bool { return pages[i].Number > p.End() })]
	b := bracket{after: p.Opening(), before: p.End() + step}
	first := h.spanOf(opener, o)
	if h.pagers.Page(opener) == nil {
		b.narrow(p.Opening(), step, first, x)
	}
	at := sort.Search(len(pages), func(i int) bool { s := h.spanOf(pages[i].Vertex, o); return s.ok && s.high >= x })
	for _, page := range pages[max(0, at-neighbours):min(len(pages), at+neighbours)] {
		b.narrow(page.Number, step, h.spanOf(page.Vertex, o), x)
	}
	between := (b.before-b.after)/step - 1
	offset := 0.0
	switch {
	case b.from.ok && b.to.ok:
		offset = (x - b.from.high) / (b.to.low - b.from.high) * float64(between)
	case b.from.ok:
		width := b.from.width
		if first.ok && b.from.low > first.low && b.after > p.Opening() {
			width = (b.from.low - first.low) / float64((b.after-p.Opening())/step)
		}
		if width > 0 {
			offset = (x - b.from.high) / width
		}
		// The page beyond the end gives no keys to interpolate with.
		if offset >= float64(between) && p.End() != pagers.NoEnd && p.End() > p.Furthest() {
			offset = float64(between / 2)
		}
		if known := float64((p.Furthest()-b.after)/step - 1); p.Stride() > 1 && known > float64(p.Stride()) {
			offset = min(offset, known) // a window links to the last page
		}
	case b.to.ok:
		offset = float64(between / 2)
	}
	number = b.after + step*(1+int(max(0, min(offset, float64(between-1)))))
	for distance := 0; distance <= 2*neighbours*step; distance += step {
		for _, near := range [...]int{number + distance, number - distance} {
			if near > b.after && near < b.before && !p.Has(near) {
				return near, true
			}
		}
	}
	return 0, false
}

// approach returns the lead that goes toward a page of a pager, by links or by a jump.
func (h *Guide) approach(p *pagers.Pager, number, allowance int) Lead {
	next, fetches := p.Toward(number)
	if h.jumps(p, next, fetches, allowance) {
		return h.jump(p, number, 1.0/jumpFetches)
	}
	return h.walk(next, fetches, allowance)
}

func (h *Guide) jumps(p *pagers.Pager, next sitegraph.Vertex, fetches, allowance int) bool {
	far := next == sitegraph.None || h.isFar(fetches, allowance)
	return h.pagers.MayJump(p) && (h.Jumps == AlwaysJump && (far || fetches > 1) || h.Jumps == JumpIfFar && far)
}

func (h *Guide) isFar(fetches, allowance int) bool {
	return fetches > allowance || fetches > farFetches && !h.WalksFar
}

func (h *Guide) walk(next sitegraph.Vertex, fetches, allowance int) Lead {
	if next == sitegraph.None || fetches > allowance || h.graph.TooDeep(next) {
		return Lead{}
	}
	return Lead{Vertex: next, prior: 1 / float64(fetches)}
}

func (h *Guide) jump(p *pagers.Pager, number int, prior float64) Lead {
	url := p.URL(number)
	v := h.graph.Find(url)
	if !h.graph.InScope(url) || v != sitegraph.None && (h.graph.Page(v) != nil || h.graph.TooDeep(v)) {
		return Lead{}
	}
	return Lead{Vertex: v, URL: url, prior: prior}
}

// leadToPage returns the lead to a page of a pager that was jumped to: the walk
// to it, or else the page before, which shows that the pager goes so far.
func (h *Guide) leadToPage(page *pagers.Page, allowance int) Lead {
	p := page.Pager
	if page.Number > p.End() || p.Walked(page.Number) {
		return Lead{}
	}
	next, fetches := p.Toward(page.Number)
	lead := h.walk(next, max(fetches-1, 1), allowance)
	if h.jumps(p, next, fetches, allowance) && page.Number > p.Furthest() {
		lead = h.jump(p, page.Number-p.Step(), 1)
	}
	lead.Chance = lead.prior
	return lead
}

// Settles reports whether a search may end at v, which has no known path: it is
// reachable if pagers have no gap, and too far along one to walk to.
func (h *Guide) Settles(v sitegraph.Vertex, allowance int) bool {
	page := h.pagers.Page(v)
	if page == nil || !h.pagers.Supposed(page) {
		return false
	}
	next, fetches := page.Pager.Toward(page.Number)
	return h.Jumps == AlwaysJump || next == sitegraph.None || h.isFar(fetches, allowance)
}
