// Package feed fills a graph with pages from the cache or the site. It keeps the
// budget, and hands over the answers in the order they were asked for.
package feed

import (
	"context"
	"iter"
	"math"
	"sync"

	"github.com/linksonde/linksonde/crawl"
	"github.com/linksonde/linksonde/internal/site/sitegraph"
)

const (
	// NoBudget is the budget of a crawl that is to read everything.
	NoBudget = math.MaxInt
	// MaxWithoutList is the most URLs that such a crawl reads of a site without a list.
	MaxWithoutList = 250_000
	// MaxWindow is the most pages that may be asked for and not yet taken.
	MaxWindow = 2048
)

// A Store holds the pages of one run. [cache.Run] is one.
type Store interface {
	Len() int
	Has(url string) bool
	Page(url string) (crawl.Page, bool, error)
	Put(p crawl.Page) error
	// URLs yields them in the order first put.
	URLs() iter.Seq2[string, error]
}

// A Source is where a [Feed] gets its pages.
type Source struct {
	Store Store
	// Record, unless nil, is the order in which the stored pages were taken.
	// [Feed.Close] brings it up to date, except in a replay.
	Record *Record
	// Fetch asks the site for a page that the store lacks or holds as unknown.
	// It is nil in a replay.
	Fetch func(ctx context.Context, url string) (crawl.Page, error)
	// See, unless nil, sees each page before it is taken. An error from it ends the feed.
	See func(context.Context, *crawl.Page) error
	// Budget is the most URLs that may be consulted, and that the store may hold.
	Budget int
	// Concurrency is the number of pages that are fetched or read at once.
	Concurrency int
}

// An Arrival is a page that has just been taken.
type Arrival = sitegraph.Arrival

type request struct {
	entry
	ticket sitegraph.Ticket
	stored bool
	page   crawl.Page
	found  []sitegraph.Vertex // of its links
	err    error
	done   chan struct{}
}

// A Feed fetches pages concurrently, and adds them to a graph in the order they
// were asked for. What its user sees thus never depends on timing.
type Feed struct {
	graph  *sitegraph.Builder
	source Source
	stop   context.CancelFunc
	work   chan *request
	pool   sync.WaitGroup

	ring           []request
	sent, received int      // positions in ring
	asked          []uint64 // a bit for each vertex
	consulted      int
	missing        int
	held           int // pages in the store, or on their way there
	unlisted       int // vertices asked for that are not listed

	// turns has the turn of each of the graph's pages, and others the entry of
	// each URL that was asked for by name.
	turns  []int32
	others map[string]entry
	// adopted are the vertices whose pages were taken outside the graph, and have yet to be added.
	adopted []sitegraph.Vertex
}

// New starts a feed. Close it when done.
func New(ctx context.Context, g *sitegraph.Graph, source Source) *Feed {
	f := &Feed{
		graph:     &sitegraph.Builder{Graph: g},
		source:    source,
		work:      make(chan *request, MaxWindow),
		ring:      make([]request, MaxWindow),
		held:      source.Store.Len(),
		consulted: len(g.Pages()),
		others:    map[string]entry{},
	}
	for turn, p := range g.Pages() {
		f.markAsked(p.Vertex)
		f.turns = append(f.turns, int32(turn))
	}
	ctx, f.stop = context.WithCancel(ctx)
	for range min(max(source.Concurrency, 1), MaxWindow) {
		f.pool.Go(func() {
			for r := range f.work {
				if r.err = ctx.Err(); r.err == nil {
					r.page, r.err = f.get(ctx, r)
					r.found = g.FindLinks(r.page.Links)
				}
				r.done <- struct{}{}
			}
		})
	}
	return f
}

// Close abandons the pages still under way, waits for its workers, and records
// the order of those that were taken.
func (f *Feed) Close() error {
	f.stop()
	close(f.work)
	f.pool.Wait()
	if f.IsReplay() || f.source.Record == nil {
		return nil
	}
	return f.writeRecord()
}

func (f *Feed) get(ctx context.Context, r *request) (crawl.Page, error) {
	if r.stored {
		page, _, err := f.source.Store.Page(r.url)
		if err != nil || page.Outcome != crawl.Unknown || f.IsReplay() {
			return page, err
		}
	}
	page, err := f.source.Fetch(ctx, r.url)
	if err != nil {
		return page, err
	}
	return page, f.source.Store.Put(page)
}

// IsReplay reports whether the store is the only source.
func (f *Feed) IsReplay() bool { return f.source.Fetch == nil }

// Budget is the most URLs that may be consulted.
func (f *Feed) Budget() int { return f.source.Budget }

// Consulted is the number of pages taken.
func (f *Feed) Consulted() int { return f.consulted }

// Pending is the number of pages asked for and not yet taken.
func (f *Feed) Pending() int { return f.sent - f.received + len(f.adopted) }

// Ticket names the latest request. Its page arrives with the same ticket.
func (f *Feed) Ticket() sitegraph.Ticket { return sitegraph.Ticket(f.sent) }

// spent is the number of URLs that have been taken or are under way.
func (f *Feed) spent() int { return f.consulted + f.sent - f.received }

// Missing is the number of pages that were asked for and could not be had.
func (f *Feed) Missing() int { return f.missing }

// HasRoom reports whether the budget covers another page. Missing pages use it
// up too, so that a question put to a cache asks no more than it would of the site.
func (f *Feed) HasRoom() bool { return f.spent()+f.missing < f.source.Budget }

// Asked reports whether v has been asked for, though it may not have come.
func (f *Feed) Asked(v sitegraph.Vertex) bool {
	return int(v/64) < len(f.asked) && f.asked[v/64]&(1<<(v%64)) != 0
}

// CanAsk reports whether v has not been asked for, and is not too deep to be.
func (f *Feed) CanAsk(v sitegraph.Vertex) bool { return !f.Asked(v) && !f.graph.TooDeep(v) }

func (f *Feed) markAsked(v sitegraph.Vertex) {
	if words := int(v/64) + 1; words > len(f.asked) {
		f.asked = append(f.asked, make([]uint64, words-len(f.asked))...)
	}
	f.asked[v/64] |= 1 << (v % 64)
}

// Ask starts to get the page of a vertex that has not been asked for, and
// reports whether it will come. Fewer than [MaxWindow] pages must be pending.
func (f *Feed) Ask(v sitegraph.Vertex) bool {
	return f.ask(entry{vertex: v, url: f.graph.URL(v), kind: named})
}

// AskGuessed is Ask for a URL in scope that nothing lists or links to. It
// becomes a vertex when its page is taken.
func (f *Feed) AskGuessed(url string) bool {
	return f.graph.InScope(url) && f.graph.Find(url) == sitegraph.None && f.askOnce(url, guessed)
}

// AskOutside is Ask for a URL that need not be a vertex. If it becomes one later,
// its page arrives a second time, at no cost.
func (f *Feed) AskOutside(url string) bool {
	if v := f.graph.Find(url); v != sitegraph.None && f.graph.URL(v) == url {
		return f.CanAsk(v) && f.Ask(v)
	}
	return f.askOnce(url, outside)
}

func (f *Feed) askOnce(url string, kind entryKind) bool {
	e := entry{vertex: sitegraph.None, url: url, kind: kind, turn: noTurn}
	if _, again := f.others[url]; again || !f.ask(e) {
		return false
	}
	f.others[url] = e
	return true
}

// UnlistedLimit is the most unlisted vertices that are read without a budget. It
// ends the crawl of endless facets.
func UnlistedLimit(listed int) int {
	if listed == 0 {
		return MaxWithoutList
	}
	return 20_000 + 10*listed
}

func (f *Feed) ask(e entry) bool {
	if f.spent() >= f.source.Budget {
		return false
	}
	if v := e.vertex; v != sitegraph.None {
		f.markAsked(v)
		if other, ok := f.others[e.url]; ok && other.kind == guessed {
			return true // it is on its way
		}
		if f.graph.InTrap(v) { // a plan may have queued it before the trap was found
			return false
		}
		if !f.graph.IsListed(v) && f.source.Budget == NoBudget {
			if f.unlisted >= UnlistedLimit(f.graph.Listed()) {
				return false
			}
			f.unlisted++
		}
	}
	stored := f.source.Store.Has(e.url)
	if !stored {
		if f.IsReplay() || f.held >= f.source.Budget {
			f.missing++
			return false
		}
		f.held++
	}
	f.send(e, stored)
	return true
}

func (f *Feed) send(e entry, stored bool) {
	r := &f.ring[f.sent%MaxWindow]
	if r.done == nil {
		r.done = make(chan struct{}, 1)
	}
	f.sent++
	r.entry, r.stored, r.ticket = e, stored, f.Ticket()
	f.work <- r
}

// Next waits for the oldest pending page, and adds it to the graph.
func (f *Feed) Next(ctx context.Context) (Arrival, error) {
	if len(f.adopted) > 0 {
		return f.takeAdopted()
	}
	r, err := f.receive(ctx)
	if err != nil {
		return Arrival{}, err
	}
	arrival := f.take(r)
	arrival.Ticket = r.ticket
	return arrival, nil
}

func (f *Feed) receive(ctx context.Context) (*request, error) {
	r := &f.ring[f.received%MaxWindow]
	<-r.done
	if r.err != nil && ctx.Err() != nil {
		return nil, context.Cause(ctx)
	}
	f.received++
	if r.err == nil && f.source.See != nil {
		return r, f.source.See(ctx, &r.page)
	}
	return r, r.err
}

func (f *Feed) take(r *request) Arrival {
	page, found := r.page, r.found
	r.page, r.found = crawl.Page{}, nil
	switch r.kind {
	case guessed:
		r.vertex = f.graph.Intern(r.url)
	case outside:
		r.vertex = f.awaitedVertex(r.url)
	}
	if r.turn = int32(f.consulted); r.kind != named {
		f.others[r.url] = r.entry
	}
	f.consulted++
	if r.vertex == sitegraph.None {
		return Arrival{Vertex: sitegraph.None, Page: &page}
	}
	return f.add(r.entry, &page, found)
}

func (f *Feed) add(e entry, page *crawl.Page, found []sitegraph.Vertex) Arrival {
	firstNew := sitegraph.Vertex(f.graph.Len())
	f.markAsked(e.vertex)
	f.turns = append(f.turns, e.turn)
	arrival := Arrival{Vertex: e.vertex, Page: page, Gain: f.graph.Add(e.vertex, page, found)}
	f.adoptFrom(firstNew)
	return arrival
}
