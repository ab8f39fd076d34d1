package measure

import (
	"iter"
	"slices"

	"github.com/linksonde/linksonde/crawl/result"
	"github.com/linksonde/linksonde/internal/judge/rules"
	"github.com/linksonde/linksonde/internal/site/sitegraph"
	"github.com/linksonde/linksonde/testers"
)

// maxPrefixes is about the most prefixes of the sample that a conclusion bounds
// from. Past it, more would narrow an interval by next to nothing.
const maxPrefixes = 2048

// A PageTally counts the listed pages that have a fault, and bounds their number
// by the sample. A page that cannot be judged is counted both ways.
type PageTally struct {
	rule   *rules.Rule
	site   *rules.Site
	graph  *sitegraph.Graph
	sample *Sample
	// Judge is the rule's judge.
	Judge rules.Judge

	truths  truthRecord
	open    []sitegraph.Vertex // consulted, and not yet judged
	yes, no int
	// exempt is by listed vertex, if the rule applies only to some. Eligible is the number of the others.
	exempt   []bool
	eligible int
	// lacking counts the live pages that were stored without the rule's facts, and informed is set if any has them.
	lacking  int
	informed bool

	// settled is the prefix of the sample in which every page is judged, and
	// hits is how many of those count.
	settled, hits int
	// sampled counts the whole sample, as it was at the last checkpoint.
	sampled counts
	// likely is the intersection of all likely intervals so far.
	likely result.Interval
}

func newPageTally(rule *rules.Rule, site *rules.Site, sample *Sample) *PageTally {
	g := site.Graph
	t := &PageTally{
		rule: rule, site: site, graph: g, sample: sample, eligible: g.Counted(),
		Judge: rule.Pages(site), likely: result.Interval{High: g.Listed()},
	}
	if rule.Applies != nil {
		t.exempt = make([]bool, g.Listed())
		for v := range sitegraph.Vertex(g.Listed()) {
			if g.Counts(v) && !rule.Applies(g.URL(v)) {
				t.exempt[v] = true
				t.eligible--
			}
		}
	}
	return t
}

// counts reports whether v could have the fault.
func (t *PageTally) counts(v sitegraph.Vertex) bool {
	return t.graph.Counts(v) && (t.exempt == nil || !t.exempt[v])
}

// Rule is the rule that is counted.
func (t *PageTally) Rule() *rules.Rule { return t.rule }

// Hits is the number of faults in the part of the sample that is settled.
func (t *PageTally) Hits() int { return t.hits }

func (t *PageTally) observe(v sitegraph.Vertex) {
	if !t.counts(v) {
		return
	}
	lacked := t.lacking
	if !t.record(v) {
		t.open = append(t.open, v)
	}
	if !t.informed && t.lacking == lacked {
		_, sure := t.graph.Soft404(v)
		t.informed = sure && t.graph.Page(v).Live()
	}
}

// record judges v, and reports whether that is final.
func (t *PageTally) record(v sitegraph.Vertex) bool {
	j := t.Judge(v)
	t.truths.set(t.graph.Turn(v), j.Truth)
	switch {
	case j.Truth == rules.Yes:
		t.yes++
	case j.Truth == rules.No:
		t.no++
	case j.LacksFacts:
		t.lacking++
	default:
		return false
	}
	return true
}

// rejudge judges the open pages again. One that is settled may settle an earlier one.
func (t *PageTally) rejudge() {
	for before := -1; before != len(t.open); {
		before, t.open = len(t.open), slices.DeleteFunc(t.open, t.record)
	}
}

// TruthOf is what was proved of a vertex when it was last judged.
func (t *PageTally) TruthOf(v sitegraph.Vertex) rules.Truth {
	switch turn := t.graph.Turn(v); {
	case !t.counts(v):
		return rules.No
	case t.rule.ByPaths:
		return t.Judge(v).Truth
	case turn < 0:
		return rules.Maybe
	default:
		return t.truths.at(turn)
	}
}

// Truth is as [Tally] says.
func (t *PageTally) Truth(url string) rules.Truth {
	switch v := t.graph.Find(url); {
	case v != sitegraph.None && t.graph.IsListed(v):
		return t.TruthOf(v)
	case t.site.ListIncomplete || v == sitegraph.None && !t.graph.InScope(url):
		return rules.Maybe
	}
	return rules.No
}

// Bounds judges the open pages again, in the light of those consulted since.
func (t *PageTally) Bounds(confidence float64) result.Bounds {
	t.rejudge()
	certain := result.Interval{Low: t.yes, High: t.eligible - t.no}
	if certain.Exact() {
		t.likely = certain
		return result.Bounds{Certain: certain, Likely: certain}
	}
	hits, unsure := t.hits, 0
	for rank := t.settled; rank < t.sample.size; rank++ {
		switch t.TruthOf(t.sample.At(rank)) {
		case rules.Yes:
			hits++
		case rules.Maybe:
			unsure++
		}
		if unsure == 0 {
			t.settled, t.hits = rank+1, hits
		}
	}
	t.sampled = counts{rules.Yes: hits, rules.Maybe: unsure, rules.No: t.sample.size - hits - unsure}
	likely := shareBounds(t.graph.Listed(), t.settled, t.hits, 0, confidence)
	if unsure > 0 {
		likely = likely.Within(shareBounds(t.graph.Listed(), t.sample.size, hits, unsure, confidence))
	}
	// The bounds hold at all sample sizes at once, so earlier ones still do.
	t.likely = t.likely.Within(likely.Within(certain))
	return result.Bounds{Certain: certain, Likely: t.likely}
}

// Conclude also bounds from the prefixes that fell between checkpoints, so that
// the answer hardly depends on the order in which the pages were read.
func (t *PageTally) Conclude(confidence float64) result.Measure {
	bounds := t.Bounds(confidence)
	if !bounds.Certain.Exact() {
		truths := make([]rules.Truth, t.sample.size)
		for rank := range truths {
			truths[rank] = t.TruthOf(t.sample.At(rank))
		}
		bounds.Likely = SampleBounds(t.graph.Listed(), truths, confidence).Within(bounds.Likely)
	}
	m := describe(t.rule, bounds, firstURLs(t.graph, t.Faulty()))
	if m.Estimate == nil {
		m.Estimate = t.sampled.estimate(t.graph.Listed(), bounds.Likely)
	}
	return m
}

// firstURLs returns the first of the faulty URLs in order, without sorting all.
func firstURLs(g *sitegraph.Graph, faulty iter.Seq[sitegraph.Vertex]) []string {
	urls, last := []string{}, ""
	trim := func() {
		slices.Sort(urls)
		urls = urls[:min(len(urls), result.MaxURLs)]
	}
	for v := range faulty {
		if url := g.URL(v); last == "" || url < last {
			if urls = append(urls, url); len(urls) == 2*result.MaxURLs {
				trim()
				last = urls[len(urls)-1]
			}
		}
	}
	trim()
	return urls
}

// SampleBounds bounds how many of n pages have a fault, given what is proved of
// a uniform sample of them, in the order drawn. Every prefix gives a bound, and
// all hold at once. Only one that ends a run of like pages can be the narrowest.
func SampleBounds(n int, truths []rules.Truth, confidence float64) result.Interval {
	return prefixBounds(n, truths, confidence, maxPrefixes)
}

// prefixBounds is SampleBounds from about so many prefixes at most.
func prefixBounds(n int, truths []rules.Truth, confidence float64, prefixes int) result.Interval {
	endsRun := func(i int) bool { return i == len(truths)-1 || truths[i] != truths[i+1] }
	runs := 0
	for i := range truths {
		if endsRun(i) {
			runs++
		}
	}
	likely, stride := result.Interval{High: n}, 1+runs/prefixes|1
	var counts [rules.Yes + 1]int
	for i, truth := range truths {
		if counts[truth]++; endsRun(i) {
			if runs--; runs%stride == 0 {
				likely = likely.Within(shareBounds(n, i+1, counts[rules.Yes], counts[rules.Maybe], confidence))
			}
		}
	}
	return likely
}

// shareBounds is [testers.ShareBounds] with some of the sample counted both ways.
func shareBounds(n, sampled, hits, unsure int, confidence float64) result.Interval {
	low, high := testers.ShareBounds(n, sampled, hits, confidence)
	if unsure > 0 {
		_, high = testers.ShareBounds(n, sampled, hits+unsure, confidence)
	}
	return result.Interval{Low: low, High: high}
}

// Forecast supposes that the share of faults stays as it is in the sample.
func (t *PageTally) Forecast(at Effort, confidence float64) (result.Interval, bool) {
	ofSettled := func(size int) result.Interval {
		return shareBounds(t.graph.Listed(), size, at.hits(t.hits, t.settled, size), 0, confidence)
	}
	if t.rule.Measure > 0 || t.sampled[rules.Maybe] == 0 {
		return ofSettled(at.Sampled), true
	}
	// A rule that needs other pages goes on leaving its share of the sample unjudged.
	size := t.sampled.all()
	grown := func(n int) int { return n * at.Sampled / size }
	hits := min(at.hits(t.sampled[rules.Yes], size, at.Sampled), at.Sampled)
	unsure := min(grown(t.sampled[rules.Maybe]), at.Sampled-hits)
	return shareBounds(t.graph.Listed(), at.Sampled, hits, unsure, confidence).Within(ofSettled(max(grown(t.settled), t.settled))), true
}

// Faulty yields the pages that are proved to count, in the order consulted.
func (t *PageTally) Faulty() iter.Seq[sitegraph.Vertex] {
	return func(yield func(sitegraph.Vertex) bool) {
		for turn := range t.truths.faulty() {
			if !yield(t.graph.Pages()[turn].Vertex) {
				return
			}
		}
	}
}

// Faults is as [Tally] says.
func (t *PageTally) Faults() ([]sitegraph.Vertex, []rules.Fault) {
	return slices.Collect(t.Faulty()), nil
}

// Evidence is as [Tally] says.
func (t *PageTally) Evidence(_ rules.Fault, page sitegraph.Vertex) []rules.Evidence {
	return t.Judge(page).Evidence()
}
