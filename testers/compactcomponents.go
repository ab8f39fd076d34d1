package testers

import (
	"context"
	"math"
	"math/rand/v2"
	"slices"

	"github.com/linksonde/linksonde/oracle"
)

// CompactComponents estimates the number of vertices of C(G) that hold a listed
// vertex (Hellweg and Sohler, Algorithm 7). The components are those of
// [Contract] with a limit of 4/εD, which is the paper's with α = 1.
//
// Paper mode aims at ±εDn, and Budgeted mode stops at ±εn. The cost does not
// grow with n, but in a graph that branches quickly one search reads everything.
func CompactComponents(ctx context.Context, g oracle.Graph, p Params) (Estimate, error) {
	p, err := p.checkedForPaper()
	if err != nil {
		return Estimate{}, err
	}
	c := newContraction(newReader(g, p), compactLimit(g.N(), p.farShare()))
	var estimate Estimate
	switch {
	case p.readsAll(g):
		estimate, err = c.census(ctx)
	case p.Mode == Paper:
		search := ballSize(p.Degree, 2*c.limit)
		if err := p.approve(distinctOf(g.N(), paperVertexDraws(p.farShare(), p.delta())*search)); err != nil {
			return Estimate{}, err
		}
		if paperVertexDraws(p.farShare(), p.delta()) >= drawsForAll(g.N()) {
			estimate, err = c.census(ctx)
		} else {
			estimate, err = paperVertexNumber(ctx, c, p.stream(streamPaper), p.farShare(), p.delta())
		}
	default:
		estimate, err = budgetedVertexNumber(ctx, c, p)
	}
	if err != nil && !budgetSpent(err) {
		return Estimate{}, err
	}
	return estimate, nil
}

// ballSize is the most vertices that a search reads in so many levels.
func ballSize(degree, levels int) float64 {
	if degree == 1 {
		return float64(levels)
	}
	return (math.Pow(float64(degree), float64(levels)) - 1) / float64(degree-1)
}

// weight bounds the part of a vertex of C(G) that v makes up, 1/|C(v)|.
func (c *contraction) weight(ctx context.Context, v oracle.Vertex) (least, most float64, err error) {
	members, err := c.component(ctx, v)
	if members == nil {
		return 1 / float64(c.limit), 1, err
	}
	listed, _ := slices.BinarySearch(members, oracle.Vertex(c.r.n))
	return 1 / float64(listed), 1 / float64(listed), nil
}

// weigh bounds the mean weight of the vertices drawn, of which there are total.
// Those not reached before an error may weigh anything.
func (c *contraction) weigh(ctx context.Context, drawn draw, total float64) (least, most float64, err error) {
	left := total
	for v, times := range drawn {
		var low, high float64
		if low, high, err = c.weight(ctx, oracle.Vertex(v)); err != nil {
			break
		}
		least, most, left = least+times*low, most+times*high, left-times
	}
	return (least + left/float64(c.limit)) / total, (most + left) / total, err
}

func (c *contraction) census(ctx context.Context) (Estimate, error) {
	n := float64(c.r.n)
	if n == 0 {
		return Estimate{Exact: true}, nil
	}
	least, most, err := c.weigh(ctx, withProbability(c.r.p.stream(streamPaper), c.r.n, 1), n)
	low, high := math.Round(least*n), math.Round(most*n)
	return Estimate{Value: (low + high) / 2, Low: low, High: high, Exact: err == nil && least == most}, err
}

// paperVertexDraws is the paper's 3/(εD)², or more for a higher confidence.
func paperVertexDraws(accuracy, delta float64) float64 {
	return math.Ceil(max(3, math.Log(2/delta)/2) / (accuracy * accuracy))
}

// paperVertexNumber is Algorithm 7, to within accuracy·n.
func paperVertexNumber(ctx context.Context, c *contraction, rng *rand.Rand, accuracy, delta float64) (Estimate, error) {
	n, draws := float64(c.r.n), min(paperVertexDraws(accuracy, delta), 1<<52)
	least, most, err := c.weigh(ctx, withReplacement(rng, c.r.n, draws), draws)
	return Estimate{Value: n * (least + most) / 2, Low: n * max(least-accuracy, 1/float64(c.limit)), High: n * min(most+accuracy, 1)}, err
}

func budgetedVertexNumber(ctx context.Context, c *contraction, p Params) (Estimate, error) {
	n, rng := float64(c.r.n), p.stream(streamScouts)
	estimate := Estimate{Value: n, Low: n / float64(c.limit), High: n}
	var lows, highs meanSample
	for lows.draws < n {
		var err error
		for range 8 + int(lows.draws)/8 {
			var least, most float64
			if least, most, err = c.weight(ctx, oracle.Vertex(rng.IntN(c.r.n))); err != nil {
				break
			}
			lows.add(least)
			highs.add(most)
		}
		if lows.draws > 0 {
			estimate.Low, estimate.High = n*max(lows.low(p.delta()/2), 1/float64(c.limit)), n*highs.high(1, p.delta()/2)
			estimate.Value = n * (lows.mean() + highs.mean()) / 2
		}
		// Doubt over unknown vertices is no reason to go on: it does not shrink.
		if err != nil || lows.draws < n && estimate.High-estimate.Low <= n*(2*p.Epsilon+highs.mean()-lows.mean()) {
			return estimate, err
		}
	}
	if exact, err := c.census(ctx); !budgetSpent(err) {
		return exact, err
	}
	return estimate, nil
}
