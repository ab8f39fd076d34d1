package plan

import (
	"math"

	"github.com/linksonde/linksonde/internal/judge/measure"
	"github.com/linksonde/linksonde/internal/judge/rules"
	"github.com/linksonde/linksonde/internal/site/unread"
)

const (
	// opening is how long breadth-first keeps half of the fetches. Hubs that look
	// like any other page mostly lie this close to home.
	opening = 200
	// longOpening takes its place while seeking is stuck on a site so small that
	// one hub may carry a large share of it.
	longOpening = 1000
	smallSite   = 5 * longOpening
	// breadthHalf is a little over half, as the other plans' turns come in lumps.
	breadthHalf = 0.55
	// breadthIdle is its share once few suspects are left. Before that it keeps
	// breadthLeast, and gets up to breadthMost while it yields more than seeking.
	breadthIdle, breadthLeast, breadthMost = 0.1, 0.03, 0.7
	// breadthEdge gives a tie to breadth, whose pages lie nearer home.
	breadthEdge = 1.1
	// steep is a power that gives nearly all to the better of two yields.
	steep = 4
	// leastYield keeps two yields that are both next to nothing from being told apart.
	leastYield = 0.5
	// Neither the sample nor seeking is ever starved.
	samplingLeast, samplingMost = 0.1, 0.97
	// samplingRamp is how many fetches it would take the sample's share to rise from nothing to all.
	samplingRamp = 900
	// The first few pages of the sample narrow its intervals most.
	firstSample, firstSampleShare = 24, 0.22
	// nearlyAll is the share of suspects below which seeking has little to win.
	nearlyAll = 0.02
	// besideSample is the share, against the sample's, of a plan that supports it.
	besideSample = 0.25
	// trickle is the share of a plan that no gate depends on.
	trickle = 0.005
)

// Shares divide the coming fetches among their four main uses. Every plan takes
// its own share from these.
type Shares struct {
	Hubs, Breadth, Paths, Sample float64
	// ProvesPaths is set while the search is the best way to the bound that assumes nothing.
	ProvesPaths bool
	// HubYield is the number of suspects that the next hub is expected to clear.
	HubYield float64
}

// shares weighs each use by how far a fetch of its own would narrow an interval.
// They may depend on what has been seen, as the bounds hold at every sample size.
func (p *Planner) shares() Shares {
	g, consulted := p.Graph, float64(p.Feed.Consulted())
	open := p.seeking() && float64(g.Suspects()) > nearlyAll*float64(g.Listed())

	promise := 0.0
	if p.seeking() {
		promise = p.seeker.Promise()
	}
	// By then an interruption would have a good enough answer. Reading the rest in
	// the list's order costs far less than choosing.
	p.sweeping = p.ReadsAll && consulted >= unread.WellKnownAfter && promise < 1
	breadth := breadthIdle
	if open {
		breadth = max(breadthLeast, breadthHalf*min(1, opening/consulted))
		if promise < 1 && consulted < longOpening && g.Listed() < smallSite {
			breadth = breadthHalf
		}
		if yield := p.breadthYield.mean(); yield >= 1 {
			breadth = max(breadth, breadthMost*min(1, math.Pow(breadthEdge*yield/(promise+leastYield), steep)))
		}
	}

	worth := p.sampleWorth(promise)
	sampling := min(max(worth/(worth+promise), samplingLeast), samplingMost)
	if open {
		// An upper bound on the orphans is worth more than its width says, as it
		// is certain. So seeking keeps half, and at first nearly all, while it yields.
		sampling = min(sampling, max(min(samplingLeast+consulted/samplingRamp, 0.5), 1-promise))
	}
	shares := Shares{Hubs: (1 - breadth) * (1 - sampling), Breadth: breadth, Sample: (1 - breadth) * sampling, HubYield: promise}
	if p.paths != nil && p.seeking() {
		shares = p.withMemory(p.withSearch(shares))
	}
	if len(p.Gates) == 0 && p.Tallies.Sample.Size() < firstSample && shares.Sample < firstSampleShare {
		rest := (1 - firstSampleShare) / (1 - shares.Sample)
		shares = shares.divide(rest*shares.forward(), rest*shares.Paths)
	}
	if !p.wantsPaths() {
		shares.Hubs, shares.Sample = trickle, 1
		if !p.wantsRule(func(r *rules.Rule) bool { return r.Targets != nil }) {
			shares.Breadth = trickle
		}
	}
	return shares
}

// sampleWorth is by how many URLs one more sampled page would narrow the likely
// intervals of the measures. An interval's width goes as n·(6·sqrt(p/size) + 4/size).
func (p *Planner) sampleWorth(hubYield float64) float64 {
	n, size := float64(p.Graph.Listed()), float64(p.Tallies.Sample.Size()+1)
	worth := 0.0
	for _, t := range p.Tallies.Pages {
		if t.Rule().Measure > 0 {
			share := float64(t.Hits()) / size
			worth += n * (3*math.Sqrt(share*(1-share)/size) + 4/size) / size
		}
	}
	if p.nearsLowerBound(hubYield) {
		worth += n * measure.OrphanSlack / (size * size)
	}
	return worth + math.SmallestNonzeroFloat64
}

// nearsLowerBound reports whether the hubs have run out, and the sample is nearly
// large enough for a lower bound on the orphans.
func (p *Planner) nearsLowerBound(hubYield float64) bool {
	size := p.Tallies.Sample.Size()
	return hubYield < 1 && 2*p.Graph.Unlinked()*size > measure.OrphanSlack*(p.Graph.Listed()-size)
}

// seeking reports whether any suspect could still be cleared.
func (p *Planner) seeking() bool {
	return p.seeker != nil && p.Graph.Suspects() > 0 && !p.Graph.Closed()
}

// wantsPaths reports whether paths from home are worth fetches.
func (p *Planner) wantsPaths() bool {
	return p.wants(rules.StrongConnectivity) || p.wantsRule(func(r *rules.Rule) bool { return r.ByPaths })
}
