// Package feed fills a graph with pages from the cache or the site. It keeps the
// budget, and records the order in which it hands the answers over.
package feed

import (
	"context"
	"iter"
	"math"
	"slices"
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
	// Lags, unless nil, goes with Record. It is empty for a run that took its answers in the order asked.
	Lags *Lags
	// Fetch asks the site for a page that the store lacks or holds as unknown.
	// It is nil in a replay.
	Fetch func(ctx context.Context, url string) (crawl.Page, error)
	// See, unless nil, sees each page before it is taken. An error from it ends the feed.
	See func(context.Context, *crawl.Page) error
	// Budget is the most URLs that may be consulted, and that the store may hold.
	Budget int
	// Concurrency is the number of pages that are fetched or read at once.
	Concurrency int
	// AsTheyCome has answers taken as they come, so that a slow page holds up no other.
	// Otherwise they are taken in the order asked, and nothing depends on timing.
	AsTheyCome bool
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
	// askedAt is the number of pages that had been taken by then.
	askedAt  int
	answered bool
}

// A Feed fetches pages concurrently, and adds them to a graph one at a time.
type Feed struct {
	graph  *sitegraph.Builder
	source Source
	stop   context.CancelFunc
	work   chan *request
	pool   sync.WaitGroup

	answers chan *request
	// queue holds the requests under way, the oldest first, and spare those that can be used again.
	queue, spare   []*request
	sent, received int
	// inOrder is set while answers are taken in the order asked.
	inOrder   bool
	asked     []uint64 // a bit for each vertex
	consulted int
	missing   int
	held      int // pages in the store, or on their way there
	unlisted  int // vertices asked for that are not listed

	// turns has the turn of each of the graph's pages, and others the entry of
	// each URL that was asked for by name.
	turns  []int32
	lags   []lag // by the same index, if any page has one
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
		answers:   make(chan *request, MaxWindow),
		inOrder:   !source.AsTheyCome,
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
				f.answers <- r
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

// TicketOf names the request that is under way for a vertex or a URL. It is zero if there is none.
func (f *Feed) TicketOf(v sitegraph.Vertex, url string) sitegraph.Ticket {
	for _, r := range f.queue {
		if v != sitegraph.None && r.vertex == v || r.url == url {
			return r.ticket
		}
	}
	return 0
}

// MarkDrawn notes that the latest request is for the next page of the sample. Where answers
// are taken in the order asked, the order alone shows that.
func (f *Feed) MarkDrawn() {
	if !f.inOrder && len(f.queue) > 0 {
		f.queue[len(f.queue)-1].lag.drawn = true
	}
}

// TakesAsTheyCome reports whether the order of the answers may depend on timing.
func (f *Feed) TakesAsTheyCome() bool { return f.source.AsTheyCome }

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
	var r *request
	if last := len(f.spare) - 1; last >= 0 {
		r, f.spare = f.spare[last], f.spare[:last]
	} else {
		r = new(request)
	}
	f.sent++
	*r = request{entry: e, stored: stored, ticket: f.Ticket(), askedAt: f.consulted}
	f.queue = append(f.queue, r)
	f.work <- r
}

// Next waits for a pending page, and adds it to the graph.
func (f *Feed) Next(ctx context.Context) (Arrival, error) {
	if len(f.adopted) > 0 {
		return f.takeAdopted()
	}
	r, err := f.receive(ctx)
	if err != nil {
		return Arrival{}, err
	}
	return f.take(r), nil
}

// receive waits for the next answer to take. The request is valid until the next one is sent.
func (f *Feed) receive(ctx context.Context) (*request, error) {
	var r *request
	if f.inOrder {
		for r = f.queue[0]; !r.answered; {
			(<-f.answers).answered = true
		}
		f.queue = f.queue[1:]
	} else {
		r = <-f.answers
		r.lag.turns = int32(f.consulted - r.askedAt)
		// The oldest are the likeliest to have come, so those are the ones to move.
		at := slices.Index(f.queue, r)
		copy(f.queue[1:], f.queue[:at])
		f.queue = f.queue[1:]
	}
	f.spare = append(f.spare, r)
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
		return Arrival{Vertex: sitegraph.None, Page: &page, Ticket: r.ticket}
	}
	arrival := f.add(r.entry, &page, found)
	arrival.Ticket = r.ticket
	return arrival
}

func (f *Feed) add(e entry, page *crawl.Page, found []sitegraph.Vertex) Arrival {
	firstNew := sitegraph.Vertex(f.graph.Len())
	f.markAsked(e.vertex)
	if e.lag != (lag{}) {
		f.lags = append(append(f.lags, make([]lag, len(f.turns)-len(f.lags))...), e.lag)
	}
	f.turns = append(f.turns, e.turn)
	arrival := Arrival{Vertex: e.vertex, Page: page, Lag: int(e.lag.turns), Drawn: e.lag.drawn, Gain: f.graph.Add(e.vertex, page, found)}
	f.adoptFrom(firstNew)
	return arrival
}
