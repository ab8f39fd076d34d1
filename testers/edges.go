package testers

import (
	"context"
	"math"
	"math/rand/v2"

	"github.com/linksonde/linksonde/oracle"
)

// Edges estimates the number of edges out of listed vertices, to within εn
// (Hellweg and Sohler, Algorithm 4). Degree bounds the out-degree. Without it,
// or once a vertex breaks it, High is +Inf until every listed vertex is read.
func Edges(ctx context.Context, g oracle.Graph, p Params) (Estimate, error) {
	p, err := p.checkedForPaper()
	if err != nil {
		return Estimate{}, err
	}
	if p.Mode != Paper || g.N() == 0 {
		return budgetedEdges(ctx, g, p)
	}
	if err := p.approve(distinctOf(g.N(), paperEdgeDraws(p.Degree, p.Epsilon, p.delta()))); err != nil {
		return Estimate{}, err
	}
	if paperEdgeDraws(p.Degree, p.Epsilon, p.delta()) >= drawsForAll(g.N()) {
		return budgetedEdges(ctx, g, p) // which in this mode only counts
	}
	edges, err := paperEdges(ctx, g, p.stream(streamPaper), p.Degree, p.Epsilon, p.delta())
	if budgetSpent(err) || outsideModel(err) {
		return Estimate{High: math.Inf(1)}, nil
	} else if err != nil {
		return Estimate{}, err
	}
	margin := p.Epsilon * float64(g.N())
	return Estimate{Value: edges, Low: max(edges-margin, 0), High: edges + margin, Assumes: []string{p.outBound()}}, nil
}

// paperEdgeDraws is 2D²/ε², or more for a confidence above 1−2e⁻⁴. The paper's
// 2D/ε comes from a slip in Hoeffding's inequality.
func paperEdgeDraws(degree int, accuracy, delta float64) float64 {
	ratio := float64(degree) / accuracy
	return min(math.Ceil(max(4, math.Log(2/delta))/2*ratio*ratio), 1<<52)
}

// paperEdges is Algorithm 4, to within accuracy·n.
func paperEdges(ctx context.Context, g oracle.Graph, rng *rand.Rand, degree int, accuracy, delta float64) (float64, error) {
	degree = min(degree, math.MaxInt32)
	slots, draws, filled := g.N()*degree, paperEdgeDraws(degree, accuracy, delta), 0.0
	err := readDrawn(ctx, g, withReplacement(rng, slots, draws), degree, func(a oracle.Answer, slot int, times float64) error {
		if slot < len(a.Targets) {
			filled += times
		}
		return fitsModel(a, degree)
	})
	return filled / draws * float64(slots), err
}

// An edgeSample holds out-degrees, with an unknown one at its least in lows and
// at its most in highs.
type edgeSample struct {
	degree      int // zero once there is no bound
	lows, highs meanSample
	unknown     float64
}

func (s *edgeSample) add(a oracle.Answer, _ int, _ float64) error {
	least, most := len(a.Targets), len(a.Targets)
	if a.Unknown {
		least, most = 0, s.degree
		s.unknown++
	}
	if most > s.degree {
		s.degree = 0
	}
	s.lows.add(float64(least))
	s.highs.add(float64(most))
	return nil
}

func (s *edgeSample) estimate(n int, p Params) Estimate {
	e := Estimate{Value: s.lows.mean() * float64(n), Low: s.lows.low(p.delta()/2) * float64(n), High: math.Inf(1)}
	if s.degree > 0 {
		e.High, e.Assumes = s.highs.high(float64(s.degree), p.delta()/2)*float64(n), []string{p.outBound()}
	}
	return e
}

// budgetedEdges draws vertices until the interval is narrow enough, or until
// it would be cheaper to count.
func budgetedEdges(ctx context.Context, g oracle.Graph, p Params) (Estimate, error) {
	n, rng := g.N(), p.stream(streamScouts)
	sample := edgeSample{degree: p.Degree}
	estimate := Estimate{High: math.Inf(1)}
	for p.Mode == Budgeted && sample.lows.draws < float64(n) {
		err := readDrawn(ctx, g, withReplacement(rng, n, min(16+sample.lows.draws/8, float64(n))), 1, sample.add)
		estimate = sample.estimate(n, p)
		doubt := sample.highs.mean() - sample.lows.mean()
		if budgetSpent(err) || err == nil && estimate.High-estimate.Low <= float64(n)*(2*p.Epsilon+doubt) {
			return estimate, nil
		} else if err != nil {
			return Estimate{}, err
		}
	}
	census := edgeSample{degree: sample.degree}
	err := readDrawn(ctx, g, withProbability(rng, n, 1), 1, census.add)
	if err != nil && !budgetSpent(err) {
		return Estimate{}, err
	}
	edges := math.Round(census.lows.mean() * census.lows.draws)
	if unread := float64(n) - census.lows.draws + census.unknown; unread > 0 {
		estimate.Low, estimate.Value = max(estimate.Low, edges), max(estimate.Value, edges)
		if estimate.High = max(estimate.High, estimate.Value); census.degree == 0 {
			estimate.High, estimate.Assumes = math.Inf(1), nil
		} else if most := edges + unread*float64(census.degree); most < estimate.High {
			estimate = Estimate{Value: min(estimate.Value, most), Low: min(estimate.Low, most), High: most, Assumes: []string{p.outBound()}}
		}
		return estimate, nil
	}
	return Estimate{Value: edges, Low: edges, High: edges, Exact: true}, nil
}
