package testers

import (
	"context"
	"errors"
	"math"
	"math/rand/v2"
	"slices"

	"github.com/linksonde/linksonde/oracle"
)

const (
	// damping is the chance that the surfer follows a link, and does not restart.
	damping = 0.85
	// walksAtOnce is how many walks share a batch of queries. Those that the budget cuts are wasted.
	walksAtOnce = 8
	// A draw is rounded outwards to one of drawSteps values, which keeps its sample small.
	drawSteps = 1000
)

// PageRank estimates, for each of some sets of vertices, the share of its time that a random
// surfer spends there. The surfer follows a link with probability 0.85. Otherwise, or if there
// is none, it restarts at a uniform listed vertex. Each interval holds alone, and assumes nothing.
//
// A random walk needs only out-edges (Avrachenkov, Litvak, Nemirovsky and Osipova, "Monte Carlo
// Methods in PageRank Computation"). If a walk's length is the sum of two geometric lengths, a
// uniform point on it is distributed as the surfer is. So the mean, over the walk, of each
// vertex's share of edges into a set is an unbiased draw from 0 to 1. The rank of the set is
// 0.85 times the mean of those draws, plus 0.15 times its share of the list.
//
// It stops once every interval is at most ε wide, or when the budget ends. Exhaustive mode reads
// the whole graph, for exact values. Each set is asked about every listed vertex once.
func PageRank(ctx context.Context, g oracle.Graph, sets []func(oracle.Vertex) bool, p Params) ([]Estimate, error) {
	p, err := p.checked()
	if err != nil {
		return nil, err
	}
	if g.N() == 0 {
		return nil, errors.New("PageRank needs a listed vertex to restart at")
	}
	s := &surfer{reader: newReader(g, p), tallies: make([]rankTally, len(sets))}
	for i, has := range sets {
		s.tallies[i].has = has
		for v := range oracle.Vertex(g.N()) {
			if has(v) {
				s.tallies[i].ofList += 1 / float64(g.N())
			}
		}
	}
	if p.readsAll(g) {
		err = s.readAround(ctx, firstVertices(g.N()), math.MaxInt, nil)
		if err == nil && s.unknowns == 0 {
			return s.exactRanks(), nil
		}
	}
	if err == nil || errors.Is(err, oracle.ErrBudget) {
		err = s.walk(ctx)
	}
	if err != nil && !errors.Is(err, oracle.ErrBudget) {
		return nil, err
	}
	return s.estimates(), nil
}

func firstVertices(n int) []oracle.Vertex {
	vs := make([]oracle.Vertex, n)
	for i := range vs {
		vs[i] = oracle.Vertex(i)
	}
	return vs
}

type surfer struct {
	*reader
	tallies []rankTally
}

// A rankTally holds the draws for one set. A walk that meets an unknown vertex gives only the least and the most that its draw could be.
type rankTally struct {
	has         func(oracle.Vertex) bool
	ofList, sum float64
	least, most meanSample
}

type walk struct {
	random *rand.Rand
	at     oracle.Vertex
	// It has so many vertices in all, of which left are yet to be read.
	length, left int
	// shares adds up, by set, the shares of edges into it.
	shares []float64
	isOver bool
}

func (s *surfer) startWalk(number uint64) *walk {
	w := &walk{random: rand.New(rand.NewPCG(s.p.Seed, number)), length: 1, shares: make([]float64, len(s.tallies))}
	for range 2 {
		for w.random.Float64() < damping {
			w.length++
		}
	}
	w.at, w.left = oracle.Vertex(w.random.IntN(s.n)), w.length
	return w
}

// advance takes a walk as far as the vertices read allow.
func (s *surfer) advance(w *walk) {
	for !w.isOver && s.has(w.at) {
		answer := s.answer(w.at)
		if answer.Unknown {
			w.isOver = true
			return
		}
		for i, t := range s.tallies {
			w.shares[i] += t.shareOf(answer.Targets)
		}
		if len(answer.Targets) == 0 {
			w.at = oracle.Vertex(w.random.IntN(s.n))
		} else {
			w.at = answer.Targets[w.random.IntN(len(answer.Targets))]
		}
		w.left--
		w.isOver = w.left == 0
	}
}

// shareOf is the chance that the surfer's next vertex is in the set, given that it does not restart by choice.
func (t rankTally) shareOf(targets []oracle.Vertex) float64 {
	if len(targets) == 0 {
		return t.ofList
	}
	inside := 0
	for _, to := range targets {
		if t.has(to) {
			inside++
		}
	}
	return float64(inside) / float64(len(targets))
}

// walk counts the walks in the order that they started. Short ones end sooner, and would otherwise count too often.
func (s *surfer) walk(ctx context.Context) error {
	// Unknown vertices may keep an interval wide for good. So many walks are enough for all else.
	mostWalks := uint64(40 / (s.p.Epsilon * s.p.Epsilon))
	var walks []*walk
	for started, checkAt := uint64(0), uint64(walksAtOnce); ; {
		var wanted []oracle.Vertex
		for i := 0; i < len(walks) || len(wanted) < walksAtOnce && len(walks) < 4*walksAtOnce; i++ {
			if i == len(walks) {
				walks, started = append(walks, s.startWalk(started)), started+1
			}
			if s.advance(walks[i]); !walks[i].isOver {
				wanted = append(wanted, walks[i].at)
			}
		}
		for ; len(walks) > 0 && walks[0].isOver; walks = walks[1:] {
			s.count(walks[0])
		}
		if started >= checkAt {
			checkAt = started + 1 + started/8
			isWide := func(e Estimate) bool { return e.High-e.Low > s.p.Epsilon }
			if started >= mostWalks || !slices.ContainsFunc(s.estimates(), isWide) {
				return nil
			}
		}
		if err := s.read(ctx, wanted); err != nil {
			return err
		}
	}
}

func (s *surfer) count(w *walk) {
	for i := range s.tallies {
		t, length := &s.tallies[i], float64(w.length)
		t.sum += (w.shares[i] + float64(w.left)*t.ofList) / length
		t.least.add(math.Floor(w.shares[i]/length*drawSteps) / drawSteps)
		t.most.add(min(1, math.Ceil((w.shares[i]+float64(w.left))/length*drawSteps)/drawSteps))
	}
}

func (s *surfer) estimates() []Estimate {
	estimates := make([]Estimate, len(s.tallies))
	for i, t := range s.tallies {
		rank := func(mean float64) float64 { return (1-damping)*t.ofList + damping*mean }
		e := Estimate{Value: rank(t.sum / max(t.least.draws, 1)), Low: rank(t.least.low(s.p.delta() / 2)), High: rank(t.most.high(1, s.p.delta()/2))}
		e.Value = min(max(e.Value, e.Low), e.High)
		estimates[i] = e
	}
	return estimates
}

// exactRanks uses the power method, on a graph that has been read whole.
func (s *surfer) exactRanks() []Estimate {
	const steps = 200 // damping to this power is below the precision of a float64 sum
	rank := make([]float64, len(s.vertices))
	for range steps {
		next, followed := make([]float64, len(rank)), 0.0
		for i, answer := range s.answers {
			for _, to := range answer.Targets {
				share := damping * rank[i] / float64(len(answer.Targets))
				next[s.index[to]], followed = next[s.index[to]]+share, followed+share
			}
		}
		for i, v := range s.vertices {
			if s.isListed(v) {
				next[i] += (1 - followed) / float64(s.n)
			}
		}
		rank = next
	}
	estimates := make([]Estimate, len(s.tallies))
	for i, t := range s.tallies {
		sum := 0.0
		for at, v := range s.vertices {
			if t.has(v) {
				sum += rank[at]
			}
		}
		estimates[i] = Estimate{Value: sum, Low: sum, High: sum, Exact: true}
	}
	return estimates
}
