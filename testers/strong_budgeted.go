package testers

import (
	"context"
	"fmt"
	"math"

	"github.com/linksonde/linksonde/oracle"
)

const fewDeadEnds = "Few pages, if any, are dead ends or lack a link from the rest."

// fewestGroups is the number below which the hits on groups can tell nothing.
const fewestGroups = 16

// How the chance of a wrong rejection is spent.
const (
	rejectBySum         = 0.55
	rejectByProgram     = 0.2
	rejectByGroups      = 0.2 // half for each explorer
	rejectByNonSubjects = 0.05
)

// How the chance of a wrong acceptance is spent.
const (
	acceptSingles      = 0.6
	acceptSearches     = 0.3 // half for sinks and half for groups
	acceptGroupSources = 0.1
)

// A connectivityRun is a budgeted test of strong connectivity.
//
// A graph with s source and k sink components can be made strongly connected by
// max(s, k) changes, and by s+2k within a degree bound. So the run accepts once
// it has bounded three counts: vertices with no in-edge, from the sample's
// hits; and sinks and groups, from searches.
type connectivityRun struct {
	r      *reader
	p      Params
	sample *hitSample
	traps  *trapFinder
	looks  []look

	// Scouts run all along, cheaply, for evidence against. The patient searches
	// that an accept needs start only once the hits would allow one.
	scouts, patient *explorer
	enough          int     // searches, if they find nothing
	sinkCost        float64 // changes that a sink component may need

	squares [mostHits + 1]float64 // of the sample's clusters, when last measured

	linked       markCounts // by any listed vertex that was read
	unlinked     int
	lastListed   int // r.listed and unlinked when the pace was last taken
	lastUnlinked int
}

func budgetedConnectivity(ctx context.Context, g oracle.Graph, p Params) (Result, error) {
	run := newConnectivityRun(g, p)
	result, err := run.decide(ctx)
	rejection, caught := run.traps.rejection()
	switch {
	case err != nil && !budgetSpent(err):
		return Result{}, err
	case run.r.readAll(caught):
		return exactConnectivity(ctx, g, p)
	case caught:
		return rejection, nil
	case run.r.overDegree:
		unbounded := p
		unbounded.Degree = 0
		result, err = budgetedConnectivity(ctx, g, unbounded)
		if result.Basis == Statistical || result.Verdict == Undecided {
			result.Reason = p.degreeBroken() + " " + result.Reason
		}
		return unbounded.withFar(g.N(), result, err)
	case err != nil:
		return undecided("No dead end was found, and too few pages were read to tell how many lack a link from the rest.", run.needs()), nil
	}
	return result, nil
}

func newConnectivityRun(g oracle.Graph, p Params) *connectivityRun {
	r, far := newReader(g, p), p.farShare()
	run := &connectivityRun{
		r: r, p: p, sample: newHitSample(r), traps: &trapFinder{r: r}, looks: planLooks(r.n, p.Degree, far),
		sinkCost: 1, linked: markCounts{n: r.n}, unlinked: r.n, lastUnlinked: r.n,
	}
	if p.Degree > 0 {
		run.sinkCost = 2
	}
	// A tenth of far goes to components too large to look for, and a fifth to those missed.
	largest := atMost(10*(1+run.sinkCost)/far, r.n)
	run.enough = drawsToRuleOut(far/5/(1+run.sinkCost), p.delta()*acceptSearches/2)
	run.scouts = newExplorer(run.traps, streamScouts, largest, 32)
	run.patient = newExplorer(run.traps, streamPatient, largest, min(max(r.n/2000, 64), 2048))
	r.onRead = func(v oracle.Vertex, answer oracle.Answer) {
		for _, w := range answer.Targets {
			if r.isListed(v) && r.isListed(w) && run.linked.add(w) == 1 {
				run.unlinked--
			}
		}
	}
	return run
}

// over tells whether the sampling has been overtaken by something certain.
func (run *connectivityRun) over() bool {
	return run.traps.caught() || run.r.overDegree || run.r.listed == run.r.n
}

func (run *connectivityRun) decide(ctx context.Context) (Result, error) {
	if run.p.Degree == 1 {
		// Corollary 5: each path or cycle has one sink, so only sinks need be counted.
		result, err := budgetedSinks(ctx, run.traps, run.p.farShare()/2, run.p.delta())
		result.Assumes = []string{run.p.linkBound()}
		return result, err
	}
	for _, at := range run.looks {
		// The alternating sum pays nothing for a look, and so gets more of them.
		for _, rate := range [...]float64{(run.sample.rate + at.rate) / 2, at.rate} {
			if err := run.growTo(ctx, rate); err != nil || run.over() {
				return Result{}, err
			}
			if run.sumRejects() {
				return run.sourceRejection(), nil
			}
		}
		run.sample.chooseFanOut(run.scouts.roots)
		hits, delta := run.sample.onVertices(), run.p.delta()*at.share
		singles := min(hits.sourcesAtMost(delta*acceptSingles), float64(run.unlinked)/float64(run.r.n))
		if result, ok := run.rejection(hits, delta); ok {
			return result, nil
		}
		if singles < run.roomForSingles() {
			if result, err := run.tryToAccept(ctx, singles, delta); err != nil || result.Verdict != "" || run.over() {
				return result, err
			}
		}
		if at.rate < 0.5 && run.cannotDecide() {
			return undecided("No dead end was found. Any unread page may be the one that links to many others, so only reading them all can tell.", run.r.needs(float64(run.r.n))), nil
		}
	}
	return Result{}, run.growTo(ctx, 1)
}

func (run *connectivityRun) roomForSingles() float64 { return 0.7 * run.p.farShare() }

// growTo extends the sample to a rate, with scouts in step. How many scouts
// have run by then does not depend on the sample.
func (run *connectivityRun) growTo(ctx context.Context, rate float64) error {
	size, expected := run.sample.sizeAt(rate), int(rate*float64(run.r.n))
	for run.sample.size < size && !run.over() {
		joined, err := run.sample.step(ctx, size)
		run.sample.add(joined)
		for _, v := range joined {
			run.traps.offerPage(v)
		}
		if err == nil {
			err = run.scout(ctx, min(run.sample.size, expected))
		}
		if err != nil {
			return err
		}
	}
	return run.scout(ctx, expected)
}

// scout lets the scouts catch up with a sample of some size. They get as much
// work as it while they are the best hope of a verdict, and else a small part.
func (run *connectivityRun) scout(ctx context.Context, size int) error {
	const headStart = 1500
	for s := run.scouts; !run.over(); {
		allowed := min(size, headStart) + size/64
		groupsMatter := s.groups.count >= 3 && float64(s.groups.count) >= run.p.farShare()/8*float64(s.draws)
		if run.p.Degree == 0 && s.draws < run.enough || run.p.Degree > 0 && groupsMatter {
			allowed = size
		}
		if s.work >= allowed {
			break
		}
		if groupsMatter && s.draws >= run.enough {
			s.largest = s.groups.largest
		}
		if err := s.explore(ctx); err != nil {
			return err
		}
	}
	return nil
}

// canReject tells whether all in-edges come from listed vertices of bounded
// degree, as far as has been seen.
func (run *connectivityRun) canReject() bool {
	return run.p.Degree > 0 && !run.r.sawUnlisted && len(run.r.subjects) > 1
}

// tooManySources tells whether a share of vertices with no in-edge must hold a
// subject. Other vertices need none.
func (run *connectivityRun) tooManySources(share float64) bool {
	_, nonSubjects := ShareBounds(run.r.n, run.sample.size, run.sample.nonSubjects, 1-run.p.delta()*rejectByNonSubjects)
	return share*float64(run.r.n) >= float64(nonSubjects+1)
}

// sumRejects tells whether the alternating sum shows sources.
func (run *connectivityRun) sumRejects() bool {
	if !run.canReject() {
		return false
	}
	hits := run.sample.onVertices()
	rejects := func() bool {
		return run.tooManySources(hits.alternatingAtLeast(run.squares, run.p.farShare(), run.p.delta()*rejectBySum))
	}
	// Measuring the clusters is dear, so try first with what they are likely to exceed.
	for k, count := range hits.cells {
		run.squares[k] = max(run.squares[k], count)
	}
	if !rejects() {
		return false
	}
	run.squares = run.sample.clusterSquares()
	return rejects()
}

func (run *connectivityRun) sourceRejection() Result {
	reason := "Links from the sample meet too often for every page to have one: some pages have no link to them."
	return statistically(Reject, reason, run.p.linkBound(), onlyListedLinks)
}

func (run *connectivityRun) rejection(hits hitCounts, delta float64) (Result, bool) {
	if !run.canReject() {
		return Result{}, false
	}
	if run.tooManySources(hits.sourcesAtLeast(delta * rejectByProgram)) {
		return run.sourceRejection(), true
	}
	groups := &run.scouts.groups
	return run.groupRejection(), groups.count >= fewestGroups && run.groupsAreSources(groups, run.sample.onGroups(groups), delta)
}

// groupsAreSources tells whether some of the groups have no in-edge. The searches
// that found them were independent of the sample that hits them.
func (run *connectivityRun) groupsAreSources(groups *groupSet, hits hitCounts, delta float64) bool {
	return run.canReject() && len(run.r.subjects) > groups.largest &&
		hits.sourcesAtLeast(delta*rejectByGroups/2)*float64(groups.count) >= 1
}

func (run *connectivityRun) groupRejection() Result {
	reason := "Some small groups of pages link to one another, but have no link to them from the rest."
	return statistically(Reject, reason, run.p.linkBound(), onlyListedLinks)
}

// tryToAccept runs the patient searches, given a bound on the share of vertices
// with no in-edge. Its result is empty if they do not decide.
func (run *connectivityRun) tryToAccept(ctx context.Context, singles, delta float64) (Result, error) {
	pr := run.patient
	accepts := func(sourceGroups float64) bool { return singles+run.othersAtMost(sourceGroups) <= run.p.farShare() }
	accepted := func() Result { return statistically(Accept, fewDeadEnds, run.acceptAssumes()...) }
	if err := run.explorePatiently(ctx, 0); err != nil || run.over() {
		return Result{}, err
	}
	if accepts(float64(pr.groups.count)) {
		return accepted(), nil
	}
	// The groups are too many to pass over, so find out how many are sources.
	if err := run.explorePatiently(ctx, int(run.sample.rate*float64(run.r.n))); err != nil || run.over() {
		return Result{}, err
	}
	sourceGroups := float64(pr.groups.count)
	if pr.groups.count >= fewestGroups {
		hits := run.sample.onGroups(&pr.groups)
		if run.groupsAreSources(&pr.groups, hits, delta) {
			return run.groupRejection(), nil
		}
		sourceGroups *= hits.sourcesAtMost(delta * acceptGroupSources)
	}
	if accepts(sourceGroups) {
		return accepted(), nil
	}
	return Result{}, nil
}

// explorePatiently runs enough patient searches, and more up to some work in all.
func (run *connectivityRun) explorePatiently(ctx context.Context, work int) error {
	for pr := run.patient; (pr.draws < run.enough || pr.work < work) && !run.over(); {
		if err := pr.explore(ctx); err != nil {
			return err
		}
	}
	return nil
}

// othersAtMost bounds the changes, per vertex, that sinks and groups may need,
// if at most so many of the groups found are sources.
func (run *connectivityRun) othersAtMost(sourceGroups float64) float64 {
	pr, delta := run.patient, run.p.delta()*acceptSearches/2
	groups := sourceGroups + float64(pr.groups.others)
	if pr.outgrown() {
		groups += float64(pr.gaveUp)
	}
	return pr.componentsAtMost(groups, delta) + run.sinkCost*pr.componentsAtMost(float64(pr.maybeSinks), delta)
}

func (run *connectivityRun) acceptAssumes() []string {
	var assumes []string
	if run.p.Degree > 0 {
		assumes = append(assumes, run.p.linkBound())
	}
	if pr := run.patient; pr.gaveUp > 0 && !pr.outgrown() {
		assumes = append(assumes, fmt.Sprintf("a group of pages with no link to it from the rest has at most %s (larger groups were not looked for)", countOf(pr.radius, "page")))
	}
	return assumes
}

// cannotDecide tells whether a run without a degree bound has looked enough for
// sinks, and could accept only by reading nearly everything: the hits will not
// do, and links to new vertices come too slowly, at a pace that will only fall.
func (run *connectivityRun) cannotDecide() bool {
	const nearlyAll = 0.75
	read, n := run.r.listed-run.lastListed, float64(run.r.n)
	if run.p.Degree > 0 || read < run.lastListed {
		return false
	}
	pace := float64(run.lastUnlinked-run.unlinked) / float64(read)
	run.lastListed, run.lastUnlinked = run.r.listed, run.unlinked
	left := float64(run.unlinked) - pace*max(nearlyAll*n-float64(run.r.listed), 0)
	return run.scouts.draws >= run.enough && run.tooFewEdges() && left > n*run.p.farShare()
}

// tooFewEdges tells whether the sample's edges, scaled up, would still leave too
// many vertices without one. It only forecasts: no verdict rests on it.
func (run *connectivityRun) tooFewEdges() bool {
	hits, size := run.sample.onVertices(), float64(max(run.sample.size, 1))
	linked := (float64(hits.units)-hits.cells[0]-hits.cells[1])/float64(hits.units) + hits.cells[1]/size
	return 1-linked > run.p.farShare()+3/math.Sqrt(size)
}

// needs estimates the budget at which a strongly connected graph like this one
// would be accepted. One with many sources is rejected at about the same.
func (run *connectivityRun) needs() int {
	n := float64(run.r.n)
	if run.p.Degree == 1 {
		return run.r.needs(run.scouts.forecastWork(drawsToRuleOut(run.p.farShare()/3, run.p.delta())))
	}
	run.sample.chooseFanOut(run.scouts.roots)
	if run.p.Degree == 0 && run.tooFewEdges() {
		return run.r.needs(n)
	}
	searches := max(run.patient.forecastWork(run.enough), run.scouts.forecastWork(run.enough))
	// Where the graph branches, the searches that look far run out of patience.
	const branching, shallowest = 1.25, 4
	if run.scouts.gaveUp > 0 || run.sample.onVertices().outDegrees.mean() > branching {
		searches += float64(run.enough*run.patient.patience) / float64(min(run.scouts.radius, shallowest)+1)
	}
	for _, at := range run.looks {
		if at.rate >= run.sample.rate && run.sample.forecast(at.rate).sourcesAtMost(run.p.delta()*at.share*acceptSingles) < run.roomForSingles() {
			return run.r.needs(1.3*at.rate*n + searches)
		}
	}
	return run.r.needs(n)
}
