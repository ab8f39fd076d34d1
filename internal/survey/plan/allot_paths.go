package plan

import (
	"math"

	"github.com/linksonde/linksonde/internal/judge/measure"
)

const (
	// horizon is how far ahead the two ways are compared, in multiples of the crawl so far.
	// It is at least leastHorizon fetches, as few budgets are smaller.
	horizon, leastHorizon = 1.2, 280
	// hubsLast is the most of their present yield that hubs are counted on to keep.
	hubsLast = 0.6
	// doubt counts against a search that mostly fails, as it is seldom ahead by much.
	doubt = 0.3
	// While the search is ahead, hubs keep between these shares, as a page that
	// they clear needs no search.
	forwardLeast, forwardMost = 0.04, 0.15
	// Early on, hubs get a share of topPages divided by the fetches so far, since all paths pass the pages near home.
	topPages = 20
	// Narrowing the interval on orphans counts orphansWorth times as much as narrowing another.
	orphansWorth = 6
	// The sample's part of what it shares with the search lies between these.
	sampleLeast, sampleMost = 0.05, 0.7
	// It is at least sampleEarly until it has usefulSample pages, which rule out a fault in one page of 20.
	sampleEarly, usefulSample = 0.45, 100

	// The search is on trial, with at least trialShare, until trialSearches have ended.
	// That stops sooner, after trialFetches, if it has cost the hubs trialCost of the list.
	trialShare, trialSearches, trialFetches, trialCost = 0.2, 30, 12, 0.007
	// mostLent is the part of their share that hubs lend to a search whose fetches clear
	// as many suspects as theirs. It takes leastToCompare fetches to tell.
	mostLent, leastToCompare = 0.7, 6
	// searchIdle is its share while it is behind, so that a change would show.
	searchIdle = 0.04
	// mostForgone limits what a trial, or the bound that supposes pagers, may cost the certain bound.
	// It is a share of the list, for each time that the number of fetches grows 2.7 times.
	mostForgone = 0.005
)

// withSearch gives the search for paths its part of the shares. The pages that it
// reads are often hubs, and as far as they are, it costs the certain bound nothing.
func (p *Planner) withSearch(s Shares) Shares {
	with := p.byBetterBound(s)
	if p.paths.yield.count < leastToCompare {
		return with
	}
	asGood := min(1, p.paths.yield.mean()/max(p.hubYield.mean(), p.breadthYield.mean(), leastYield))
	kept := s.forward() * (1 - mostLent*math.Pow(asGood, steep))
	if lent := with.forward() - kept; lent > 0 {
		return with.divide(kept, with.Paths+lent)
	}
	return with
}

// byBetterBound compares the two ways to bound the orphans. Seeking hubs lowers the
// certain bound, and the search the likely one. Only the lower counts, so most
// fetches go to the one that is set to be lower.
func (p *Planner) byBetterBound(s Shares) Shares {
	g, spent := p.Graph, float64(p.Feed.Consulted())
	n, suspects := float64(g.Listed()), float64(g.Suspects())
	best := &p.hubYield
	if p.breadthYield.mean() > best.mean() {
		best = &p.breadthYield
	}
	record, coming := p.paths.record(), max(horizon*spent, leastHorizon)
	byHubs := max(0, suspects-hubsLast*best.trend()*best.trend()*best.mean()*coming) / n

	forward := s.forward()
	keep := min(forward, max(forwardLeast, min(forwardMost, max(topPages/spent, math.Pow(hubsLast*best.mean()*spent/suspects, 2)))))
	// cheap is the share of the fetches that costs the certain bound little.
	cheap := mostForgone * n / max(best.mean()*spent, float64(g.Counted())-suspects)
	spared := min(forward-keep, cheap)
	switch bySearch := record.forecast(record.unproved, coming, n); {
	case bySearch*(1+doubt*bySearch) < byHubs:
		if record.forecast(record.unproved, 0, n) > suspects/n {
			keep = max(keep, forward/2) // it is not ahead yet
		}
		s.ProvesPaths = true
		return s.divide(keep, (1-keep)*p.searchPart(record, record.unproved, s))
	case record.forecast(record.unsupposed, coming, n) < byHubs/2:
		// The sample clears suspects too, if more slowly than hubs do.
		const sampleClears = 0.25
		pool := spared + min(s.Sample, cheap/sampleClears)
		return s.divide(forward-spared, max(pool*p.searchPart(record, record.unsupposed, s), min(searchIdle, s.Sample/2)))
	case float64(p.paths.ended) < trialSearches && float64(p.paths.fetches) < max(trialFetches, trialCost*n/max(best.mean(), s.HubYield, 1)):
		pool := max(s.Sample+spared, 2*trialShare)
		return s.divide(1-pool, pool/2)
	}
	return s.divide(forward, min(searchIdle, s.Sample/2))
}

// searchPart is the search's part of what it shares with the sample. Each counts
// by how far its next fetch would narrow its intervals.
func (p *Planner) searchPart(r searchRecord, unresolved float64, s Shares) float64 {
	n := float64(p.Graph.Listed())
	search := orphansWorth * n * (r.forecast(unresolved, 0, n) - r.forecast(unresolved, 1, n))
	sample := p.sampleWorth(s.HubYield)
	least := sampleLeast
	if !p.wantsSample() {
		sample = 0
	} else if p.Tallies.Sample.Size() < usefulSample {
		least = sampleEarly
	}
	// Squares give most to whichever is ahead, so that the two stay level.
	return 1 - min(max(sample*sample/(sample*sample+search*search+math.SmallestNonzeroFloat64), least), sampleMost)
}

// forecast is the bound, as a share of n, to expect once the search has had so many more fetches.
func (r searchRecord) forecast(unresolved, fetches, n float64) float64 {
	if r.ranks < 1 {
		return 1
	}
	ranks := min(n, r.ranks+fetches/r.cost)
	// A few searches that succeed show little, so half a failure is added.
	return measure.RoughBound((unresolved+0.5)/(r.ranks+1)*ranks, ranks, n)
}

// forward is the share of the plans that go forwards from home.
func (s Shares) forward() float64 { return s.Hubs + s.Breadth }

// divide gives hubs and breadth so much together, the search so much, and the sample the rest.
func (s Shares) divide(forward, search float64) Shares {
	scale := forward / s.forward()
	s.Hubs, s.Breadth, s.Paths, s.Sample = scale*s.Hubs, scale*s.Breadth, search, 1-forward-search
	return s
}
