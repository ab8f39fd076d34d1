package rules

import (
	"strings"

	"github.com/cespare/xxhash/v2"

	"github.com/linksonde/linksonde/crawl"
	"github.com/linksonde/linksonde/internal/site/editions"
	"github.com/linksonde/linksonde/internal/site/sitegraph"
	"github.com/linksonde/linksonde/internal/site/urlshape"
	"github.com/linksonde/linksonde/internal/weburl"
)

// duplicates is the Pages of a rule that faults the listed pages which share a
// digest that is not zero. Noindex pages and declared copies compete with none,
// and other pages only within their edition.
//
// A page's twin may be any unread page, so none is cleared until all are compared.
func duplicates(detail string, digest func(*crawl.Page) uint64) func(*Site) Judge {
	return func(s *Site) Judge {
		d := &twins{Site: s, digest: digest, first: map[halves]sitegraph.Vertex{}, twin: map[sitegraph.Vertex]sitegraph.Vertex{}}
		d.met = make([]meeting, s.Graph.Listed())
		enter := byDetails(d.enter)(s)
		return func(v sitegraph.Vertex) Judgement {
			d.met = append(d.met, make([]meeting, max(0, int(v)+1-len(d.met)))...)
			if d.met[v] == notMet {
				switch j := enter(v); {
				case j.Truth == Maybe:
					return j
				case d.met[v] == notMet:
					d.met[v] = exempt
				}
				d.compared++
			}
			if twin, ok := d.twin[v]; ok {
				return faulty(func() []Evidence { return []Evidence{{Target: s.Graph.URL(twin), Detail: detail}} })
			}
			if d.met[v] == exempt || d.comparedAll() {
				return faultyIf(false)
			}
			return unjudged
		}
	}
}

type meeting uint8

const (
	notMet meeting = iota
	exempt
	entered
)

// halves is a digest as a map's key. A uint64 would pad each entry from 12 bytes to 16.
type halves [2]uint32

type twins struct {
	*Site
	digest   func(*crawl.Page) uint64
	first    map[halves]sitegraph.Vertex
	twin     map[sitegraph.Vertex]sitegraph.Vertex
	met      []meeting // by vertex
	compared int
}

func (d *twins) comparedAll() bool {
	if d.Graph.Listed() == 0 {
		return d.Whole()
	}
	return d.compared == d.Graph.Counted() && !d.ListIncomplete
}

// mayBeView reports whether v may be another view of some page, such as a sort order.
// Only a list can say that a URL with a query is meant as a page of its own.
func (d *twins) mayBeView(v sitegraph.Vertex) bool {
	return !d.Graph.IsListed(v) && strings.Contains(d.Graph.Path(v), "?")
}

func (d *twins) enter(s *Site, v sitegraph.Vertex, p *crawl.Page) Judgement {
	if digest := d.digest(p); digest != 0 && !isNoIndex(p) && !s.isCopy(v, p) && !d.mayBeView(v) {
		d.met[v] = entered
		digest ^= xxhash.Sum64String(s.editionDir(p.URL))
		key := halves{uint32(digest >> 32), uint32(digest)}
		if first, ok := d.first[key]; ok {
			d.twin[v], d.twin[first] = first, v
		} else {
			d.first[key] = v
		}
	}
	return faultyIf(false)
}

// editionDir returns the directory of the edition that a URL is in, or nothing.
func (s *Site) editionDir(url string) string {
	if s.Graph.Listed() == 0 && !s.Crawled.AsSpelled {
		return editions.NamedDir(url)
	}
	// What stands outside the editions competes with the current one.
	set := s.Graph.Editions()
	if e, _ := set.Of(url); e != nil && set.InCurrent(url) != url {
		return e.Dir
	}
	return ""
}

// labelOf is the digest to compare for a title or a description. Translations may rightly
// share one, and so may the pages of a paginated list (Google, "Pagination").
func labelOf(p *crawl.Page, digest uint64) uint64 {
	if _, later := urlshape.FirstPage(weburl.Target(p.URL)); digest == 0 || later {
		return 0
	}
	return digest ^ xxhash.Sum64String(strings.ToLower(p.Details.Lang))
}
