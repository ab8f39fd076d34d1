package testers

import (
	"cmp"
	"context"
	"math"
	"math/rand/v2"
	"slices"

	"github.com/linksonde/linksonde/oracle"
)

const (
	copyReason = "Some pages are linked in just this pattern."
	fewCopies  = "The pattern was not found around a sample of pages, so it is rare, if it occurs at all."
	onlyAll    = "Any unread page may be the one that has many links, so only reading them all can tell."
)

// SubgraphFree tests whether g has no copy of a directed pattern, which need
// not be connected (Hellweg and Sohler, Algorithms 1 and 2, and Corollary 1).
// Copies need not be induced. One that has an ignored vertex does not count.
//
// It rejects only with a copy as its witness, whose i-th vertex stands for the
// pattern's. The cost grows as n^(1−1/k), where k is the most source components
// in a connected part of the pattern. The pattern has at most 16 vertices, each
// with an edge.
//
// Degree bounds the in- and the out-degree. Without it only the whole graph can
// be accepted, and Budgeted mode may stop short, with Needs at least N.
func SubgraphFree(ctx context.Context, g oracle.Graph, pattern oracle.Memory, p Params) (Result, error) {
	p, err := p.checkedForPaper()
	if err != nil {
		return Result{}, err
	}
	m, err := newMotif(pattern)
	if err != nil {
		return Result{}, err
	}
	var result Result
	switch {
	case p.readsAll(g):
		result, err = exactCopies(ctx, g, m, p)
	case p.Mode == Paper:
		result, err = paperSubgraph(ctx, g, m, p)
	default:
		result, err = budgetedSubgraph(ctx, g, m, p)
	}
	return p.withFar(g.N(), result, err)
}

func exactCopies(ctx context.Context, g oracle.Graph, m *motif, p Params) (Result, error) {
	w, err := readWhole(ctx, g)
	if err != nil {
		return Result{}, err
	}
	tails := make([]oracle.Vertex, len(w.targets))
	for slot := range tails {
		tails[slot] = w.vertex(int32(slot))
	}
	witness, err := m.findCopy(ctx, p, tails, func(v oracle.Vertex) []oracle.Vertex {
		if slot := w.slot(v); w.known(slot) {
			return w.targets[slot]
		}
		return nil
	})
	return w.verdict(witness, copyReason, "No pages are linked in this pattern."), err
}

// A copyHunt reads around sampled vertices, and looks for a motif in all it has read.
type copyHunt struct {
	*reader
	m        *motif
	tails    []oracle.Vertex
	searched int // of tails
}

func newCopyHunt(g oracle.Graph, m *motif, p Params) *copyHunt {
	h := &copyHunt{reader: newReader(g, p), m: m}
	h.onRead = func(v oracle.Vertex, answer oracle.Answer) {
		if len(answer.Targets) > 0 {
			h.tails = append(h.tails, v)
		}
	}
	return h
}

func (h *copyHunt) search(ctx context.Context) (*Witness, error) {
	if h.searched == len(h.tails) {
		return nil, nil
	}
	h.searched = len(h.tails)
	return h.m.findCopy(ctx, h.p, h.tails, func(v oracle.Vertex) []oracle.Vertex { return h.answer(v).Targets })
}

// missChance bounds the chance that a sample at some rate reveals none of so
// many disjoint copies. Each piece is given copies of its own to be found in.
func (m *motif) missChance(copies, rate float64) float64 {
	chance := 0.0
	for _, piece := range m.pieces {
		chance += math.Pow(1-math.Pow(rate, float64(piece.sources)), math.Floor(copies/float64(len(m.pieces))))
	}
	return chance
}

func budgetedSubgraph(ctx context.Context, g oracle.Graph, m *motif, p Params) (Result, error) {
	h := newCopyHunt(g, m, p)
	// Lemma 1: a far graph has this many disjoint copies.
	copies := p.Epsilon * float64(h.n) / float64(2*m.size)
	goal := newWitnessGoal(h.reader, p.delta(), func(rate, unknown float64) float64 { return m.missChance(max(copies-unknown, 0), rate) })
	for {
		joined, err := goal.step(ctx, h.n)
		if err == nil {
			err = h.readAround(ctx, joined, m.radius, nil)
		}
		if err != nil && !budgetSpent(err) {
			return Result{}, err
		}
		if h.listed == h.n && err == nil {
			return exactCopies(ctx, g, m, p)
		}
		if err == nil && !goal.due() && len(h.tails) < h.searched+h.searched/4 {
			continue
		}
		if witness, err := h.search(ctx); witness != nil || err != nil {
			return rejectWith(copyReason, witness), err
		}
		if err != nil {
			return goal.unfinished("The pattern was not found, but too few pages were read to rule it out."), nil
		}
		if result, ok := goal.verdict(fewCopies, p.linkBound()); ok {
			return result, nil
		}
	}
}

// paperRate is Algorithm 1's p for one piece of a motif. Pieces get shares of
// the disjoint copies, so that those found can be put together.
func (m *motif) paperRate(piece motifPiece, n int, epsilon float64) float64 {
	return min(math.Pow(6*float64(m.size*len(m.pieces))/(epsilon*float64(n)), 1/float64(piece.sources)), 1)
}

// paperRounds is Algorithm 2's ⌈log₃(1/p)⌉, for each piece.
func (m *motif) paperRounds(delta float64) int {
	return int(math.Ceil(math.Log(float64(len(m.pieces))/delta)/math.Log(3) - 1e-9))
}

// paperStarts is the number of searches that Algorithm 2 expects to start.
func (m *motif) paperStarts(n int, epsilon, delta float64) float64 {
	starts := 0.0
	for _, piece := range m.pieces {
		starts += edgeSampleDraws(n, m.paperRounds(delta), m.paperRate(piece, n, epsilon))
	}
	return starts
}

func paperSubgraph(ctx context.Context, g oracle.Graph, m *motif, p Params) (Result, error) {
	expected := distinctOf(g.N(), m.paperStarts(g.N(), p.Epsilon, p.delta())*ballSize(p.Degree, m.size))
	if err := p.approve(expected); err != nil {
		return Result{}, err
	}
	witness, err := newCopyHunt(g, m, p).amplified(ctx, p.stream(streamPaper), p.Epsilon, p.delta())
	switch {
	case witness != nil:
		return rejectWith(copyReason, witness), nil
	case err != nil:
		return p.paperStopped(err, expected)
	}
	return statistically(Accept, fewCopies, p.linkBound(), onlyListedLinks), nil
}

// amplified is Algorithm 2, and each of its rounds Algorithm 1.
func (h *copyHunt) amplified(ctx context.Context, rng *rand.Rand, epsilon, delta float64) (*Witness, error) {
	for range max(h.m.paperRounds(delta), 1) {
		for _, piece := range h.m.pieces {
			rate := h.m.paperRate(piece, h.n, epsilon)
			var starts []oracle.Vertex
			for v := range withProbability(rng, h.n, rate) {
				starts = append(starts, oracle.Vertex(v))
			}
			if float64(len(starts)) > 4*rate*float64(h.n) {
				continue
			}
			var readErr error
			for batch := range slices.Chunk(starts, 1<<10) {
				if readErr = h.readAround(ctx, batch, h.m.size, nil); readErr != nil {
					break
				}
			}
			if witness, err := h.search(ctx); witness != nil || err != nil || readErr != nil {
				return witness, cmp.Or(err, readErr)
			}
		}
	}
	switch {
	case h.overDegree:
		return nil, errOverDegree
	case h.unknowns > 0:
		return nil, errUnknownVertex
	}
	return nil, nil
}
