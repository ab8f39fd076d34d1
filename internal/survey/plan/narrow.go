package plan

import (
	"math"

	"github.com/linksonde/linksonde/internal/judge/rules"
)

var _ = register(Plan{Name: "narrow", Order: 3, Start: func(p *Planner) Asker {
	if len(p.Gates) > 0 || p.ReadsAll {
		return nil
	}
	return &narrowRules{sample: drawSample{Planner: p}, counts: make([][rules.Yes + 1]int, len(p.Tallies.Pages))}
}})

const (
	// The sample is to be large enough, after narrowBy fetches, for each rule's interval
	// to be narrowWidth of the list. That takes more pages the nearer a fault is to one in two.
	narrowWidth, narrowBy = 0.085, 2000
	// deviations is about the width of a likely interval, in standard deviations.
	deviations = 6.2
	// narrowLate puts most of the extra pages late, as early fetches do most for the orphans.
	narrowLate = 1.5
	// narrowShare lets it catch up at once when it is behind.
	narrowShare = 10
)

// narrowRules adds to the sample where a rule finds a common fault. The sample's
// own share goes by the measures, and is enough for a rare one.
type narrowRules struct {
	sample drawSample
	// counts are those of the first counted pages of the sample, by tally and truth.
	counts  [][rules.Yes + 1]int
	counted int
	wanted  float64
}

func (n *narrowRules) Share(Shares) float64 {
	tallies := n.sample.Tallies
	if n.sample.Feed.Consulted() > narrowBy {
		return narrowShare
	}
	for ; n.counted < tallies.Sample.Size(); n.counted++ {
		for i, t := range tallies.Pages {
			n.counts[i][t.TruthOf(tallies.Sample.At(n.counted))]++
		}
	}
	variance, size := 0.0, float64(max(n.counted, 1))
	for i, c := range n.counts {
		// No sample narrows a rule that leaves many pages unjudged.
		if tallies.Pages[i].Rule().Measure == 0 && float64(c[rules.Maybe]) < narrowWidth*size {
			variance = max(variance, float64(c[rules.Yes]*c[rules.No])/(size*size))
		}
	}
	ofEndless := variance * (deviations / narrowWidth) * (deviations / narrowWidth)
	n.wanted = ofEndless / (1 + ofEndless/float64(max(n.sample.Graph.Listed(), 1)))
	return narrowShare
}

func (n *narrowRules) Ask() bool {
	s := &n.sample
	progress := min(1, float64(s.Feed.Consulted()+s.Feed.Pending())/narrowBy)
	return float64(s.sampleAsked) < n.wanted*math.Pow(progress, narrowLate) && s.Ask()
}
