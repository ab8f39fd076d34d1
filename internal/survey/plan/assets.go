package plan

import (
	"github.com/linksonde/linksonde/internal/judge/rules"
	"github.com/linksonde/linksonde/internal/site/references"
)

var _ = register(Plan{Name: "assets", Order: 9, LastResort: true, Start: func(p *Planner) Asker {
	index := p.Tallies.Site.Resources()
	if index == nil || !index.Assets {
		return nil
	}
	a := &checkAssets{Planner: p, index: index}
	switch {
	case p.ReadsAll || p.Gates.Has(rules.BrokenAssets.Name) || p.Gates.Has(rules.HasBrokenAsset.Name):
		a.oneIn = assetsMost
	case len(p.Gates) == 0:
		a.oneIn = assetsUsual
	}
	return a
}})

const (
	// While pages are left, one fetch in assetsUsual is for an asset, or one in
	// assetsMost if a gate asks about them. Beside other gates they get none, so
	// that a budget which decided such a gate without them still does.
	assetsUsual, assetsMost = 20, 10
	// One asset in outOfSample is taken in the order found, which reaches those of style sheets.
	outOfSample = 4
)

// checkAssets fetches each asset once: a few beside the pages, first those that
// let the sample be judged, and the rest when no page is left.
type checkAssets struct {
	*Planner
	index *references.Resources
	oneIn int
	asked int

	rank  int      // of the next sampled page to look at
	queue []string // the assets of the last one
	next  int      // in the order found
	// idleAt is the graph's size when it was last seen to have no page left or under way.
	idleAt int
}

func (a *checkAssets) Share(Shares) float64 { return 0 }

func (a *checkAssets) AskFirst() bool {
	return a.oneIn > 0 && (a.asked+1)*a.oneIn <= a.Feed.Consulted()+a.Feed.Pending()+1 && a.askOne()
}

func (a *checkAssets) Ask() bool {
	// A page under way may lead to others, which come first if the budget can end.
	if a.Feed.Pending() == 0 || a.ReadsAll {
		a.idleAt = a.Graph.Len()
	}
	return a.idleAt == a.Graph.Len() && a.askOne()
}

func (a *checkAssets) askOne() bool {
	for a.Feed.HasRoom() {
		url := ""
		if a.asked%outOfSample != outOfSample-1 {
			url = a.nextOfSample()
		}
		if url == "" {
			url, a.next = a.index.NextUnasked(a.next)
		}
		if url == "" {
			return false
		}
		if a.Feed.AskOutside(url) {
			a.asked++
			return true
		}
	}
	return false
}

func (a *checkAssets) nextOfSample() string {
	for sample := a.Tallies.Sample; len(a.queue) == 0; a.rank++ {
		if a.rank == sample.Size() {
			return ""
		}
		a.queue = a.index.Unasked(sample.At(a.rank))
	}
	url := a.queue[0]
	a.queue = a.queue[1:]
	return url
}
