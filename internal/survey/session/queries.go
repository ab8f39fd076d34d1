package session

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"slices"

	"github.com/linksonde/linksonde/internal/site/sitegraph"
	"github.com/linksonde/linksonde/internal/survey/feed"
	"github.com/linksonde/linksonde/oracle"
)

var errNoList = errors.New("a tester needs a list of the site's URLs to sample from, and there is none: give a sitemap or a list of URLs")

// Queries shows a run to a tester of the caller's choice. It has a graph of its
// own, so that a survey between two queries renumbers no vertex.
type Queries struct {
	session *Session
	listed  int
	graph   *sitegraph.Graph
	// feed is nil between a pause and the next query.
	feed *feed.Feed
	stop context.CancelFunc
}

// Queries returns the run as an [oracle.Graph], under its budget.
func (s *Session) Queries() *Queries {
	if s.queries == nil {
		s.queries = &Queries{session: s, listed: s.Graph.Listed()}
	}
	return s.queries
}

// N is the number of listed vertices. With no list it is 1, so that a tester
// meets an error rather than accept an empty graph.
func (q *Queries) N() int { return max(q.listed, 1) }

// PaidFor tells a tester that a survey has read the whole site.
func (q *Queries) PaidFor() bool {
	g := q.session.Graph
	return q.listed > 0 && g.HomeRead() && g.Complete()
}

// Out answers as [oracle.Graph] says. The spellings of home act as one vertex,
// and an allowed URL is passive.
func (q *Queries) Out(ctx context.Context, vs []oracle.Vertex) ([]oracle.Answer, error) {
	if err := q.resume(ctx); err != nil {
		return nil, err
	}
	if i := slices.IndexFunc(vs, func(v oracle.Vertex) bool { return v < 0 || int(v) >= q.graph.Len() }); i >= 0 {
		return nil, fmt.Errorf("vertex %d is neither listed nor the target of an answer", vs[i])
	}
	defer context.AfterFunc(ctx, q.stop)()
	var answers []oracle.Answer
	var err error
	if !q.graph.HomeRead() {
		err = q.feed.ReadHome(ctx, func(feed.Arrival) {})
	}
	if err == nil {
		answers, err = sitegraph.Oracle{Graph: q.graph, Supply: q.feed.Supply, JoinHome: true}.Out(ctx, vs)
	}
	for i := range answers {
		answers[i].Passive = answers[i].Passive || q.graph.Allowed(vs[i])
	}
	if ctx.Err() != nil || err != nil && !errors.Is(err, oracle.ErrBudget) {
		if !q.graph.HomeSure() {
			defer func() { q.graph = nil }() // no unlisted vertex has been shown yet
		}
		return answers, cmp.Or(q.session.End(ctx, err), q.pause())
	}
	return answers, err
}

// URL returns the URL of a vertex that is listed, or was the target of an answer. For any other it is empty.
func (q *Queries) URL(v oracle.Vertex) string {
	g, known := q.graph, q.listed
	if g == nil {
		g = q.session.Graph
	} else {
		known = g.Len()
	}
	if v < 0 || int(v) >= known {
		return ""
	}
	return g.URL(v)
}

func (q *Queries) resume(ctx context.Context) (err error) {
	if q.listed == 0 {
		return errNoList
	}
	if q.graph == nil {
		if q.graph, err = q.session.loadGraph(); err != nil {
			return err
		}
	}
	if q.feed == nil {
		source := q.session.source(true)
		source.Record = nil // the survey's order stands
		lasting, stop := context.WithCancel(context.WithoutCancel(ctx))
		q.stop, q.feed = stop, feed.New(lasting, q.graph, source)
	}
	return ctx.Err()
}

// pause ends the feed, as only one at a time can keep the budget.
func (q *Queries) pause() error {
	if q == nil || q.feed == nil {
		return nil
	}
	defer func() { q.feed = nil }()
	q.stop()
	return q.feed.Close()
}
