package testers

import (
	"context"
	"errors"
	"fmt"
	"math"

	"github.com/linksonde/linksonde/oracle"
)

// MSTWeight estimates, to within a share ε, the weight of a minimum spanning
// tree of a connected undirected graph whose weights run from 1 to maxWeight
// (Chazelle, Rubinfeld and Trevisan, "Approximating the minimum spanning tree
// weight in sublinear time").
//
// The tree spans the pages, which [Connected] defines. A path through other
// vertices counts as one edge, as heavy as its heaviest. MSTWeight fails if it
// reads a weight out of range, or finds the pages disconnected.
//
// With w for maxWeight, the weight is C₀ + … + C_{w−1} − w, where Cᵢ counts the
// components under the edges of weight at most i. One search from each draw
// serves every i, and the cost is O(w·log(1/δ)·log(w/ε)/ε²) vertices. Paper mode
// estimates each Cᵢ as [Components] does, to within εn/w.
func MSTWeight(ctx context.Context, g oracle.Graph, maxWeight int, p Params) (Estimate, error) {
	if maxWeight < 1 || maxWeight > math.MaxInt32 {
		return Estimate{}, fmt.Errorf("the largest weight is %d: it must be from 1 to %d", maxWeight, math.MaxInt32)
	}
	a, err := newUndirectedRun(g, p)
	if err != nil {
		return Estimate{}, err
	}
	a.maxWeight, p = maxWeight, a.p
	w := float64(maxWeight)
	t := componentEstimator{run: a, limit: a.limitFor(4 * w / p.Epsilon)}
	if p.Mode == Paper {
		t.limit = a.limitFor(2 * w / p.Epsilon)
	}
	err = a.survey(ctx, t.plan(p.Epsilon/w), func(draws []oracle.Vertex) (bool, error) {
		growths, err := a.grow(ctx, draws, t.limit)
		t.add(growths)
		if foundIsland(growths) && a.census().island != nil {
			return true, err
		}
		if p.Mode == Paper {
			return false, err
		}
		sum := t.estimate()
		return sum.within(p.Epsilon * (sum.Low - w)), err
	})
	if err != nil {
		return Estimate{}, err
	}
	c := a.census()
	if c.island != nil {
		return Estimate{}, errors.New("the graph is not connected, so it has no spanning tree: the test for being connected shows a part that is cut off")
	}
	sum := t.estimate()
	e := c.treeWeight.narrowed(sum.Value-w, math.Ceil(sum.Low-w), math.Floor(sum.High-w))
	if c.components.high > 1 {
		e.Assumes = append(e.Assumes, "paths of links join all the pages")
	}
	if !e.Exact {
		e.Assumes = append(e.Assumes, fmt.Sprintf("no link weighs more than %d", maxWeight))
	}
	return e, nil
}
