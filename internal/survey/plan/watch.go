package plan

import (
	"github.com/linksonde/linksonde/internal/compare/regression"
	"github.com/linksonde/linksonde/internal/findings"
	"github.com/linksonde/linksonde/internal/site/sitegraph"
)

// The plans in this file choose pages without regard to the sample's order. A page
// that they read early is thus like any other that was known before its turn, which
// the lower bound on the orphans allows for.

// The shares are against about 1 for all the other plans. Each plan ends when its short queue does.
const (
	gatedWatchShare, watchShare = 3, 0.5
	recheckShare                = 0.15
)

// Watch returns the plan that reads what a comparison with an earlier run needs, and
// what the next run will compare itself with. before is nil if there is no such run.
func Watch(before *findings.Run, isGated bool) Plan {
	return Plan{Name: "watch", Order: 0, Start: func(p *Planner) Asker {
		w := &watch{urlQueue: urlQueue{Planner: p, share: watchShare}, wanted: urlQueue{Planner: p}}
		if isGated {
			w.share = gatedWatchShare
		}
		now := regression.Current{Graph: p.Graph, Kinds: p.Tallies.Sections, Seed: p.Seed, Truths: p.Tallies.Truths, Sample: w.sample, Page: p.Tallies.Site.Page}
		for _, t := range p.Tallies.All {
			now.Rules = append(now.Rules, t.Rule())
		}
		w.lookout = regression.NewLookout(before, now)
		w.urls = w.lookout.Routine()
		return w
	}}
}

type watch struct {
	urlQueue
	lookout *regression.Lookout
	// wanted goes out of turn, so that an alarm is confirmed before the budget ends.
	wanted urlQueue
}

func (w *watch) sample() []sitegraph.Vertex {
	sample := make([]sitegraph.Vertex, w.Tallies.Sample.Size())
	for rank := range sample {
		sample[rank] = w.Tallies.Sample.At(rank)
	}
	return sample
}

// Share is called at each checkpoint, when the rules have judged the latest pages.
func (w *watch) Share(Shares) float64 {
	if !w.ReadsAll && len(w.urls) == 0 {
		w.wanted.urls = w.lookout.Wanted()
	}
	return w.share
}

func (w *watch) AskFirst() bool { return w.wanted.Ask() }

// Recheck returns the plan that reads the URLs of known faults again, and some that are new on the list.
func Recheck(urls []string) Plan {
	return Plan{Name: "recheck", Order: 4, Start: func(p *Planner) Asker {
		return &urlQueue{Planner: p, urls: urls, share: recheckShare}
	}}
}

// A urlQueue asks for some URLs, which need not be listed or linked any more.
type urlQueue struct {
	*Planner
	urls  []string
	share float64
}

func (q *urlQueue) Share(Shares) float64 { return q.share }

func (q *urlQueue) Ask() bool {
	for len(q.urls) > 0 && q.Feed.HasRoom() {
		url := q.Graph.Spell(q.urls[0])
		if v := q.Graph.Find(url); v != sitegraph.None {
			url = q.Graph.URL(v)
		}
		if q.urls = q.urls[1:]; q.Graph.InScope(url) && q.Feed.AskOutside(url) {
			return true
		}
	}
	return false
}
