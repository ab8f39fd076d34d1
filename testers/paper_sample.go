package testers

import (
	"context"
	"errors"
	"iter"
	"math"
	"math/rand/v2"

	"github.com/linksonde/linksonde/oracle"
)

// The paper's algorithms stop at a vertex that its model has no place for.
var (
	errUnknownVertex = errors.New("a vertex could not be read")
	errOverDegree    = errors.New("a vertex breaks the degree bound")
)

func outsideModel(err error) bool {
	return errors.Is(err, errUnknownVertex) || errors.Is(err, errOverDegree)
}

const paperUnread = "The budget ended before the sample that the paper asks for was read."

// checkedForPaper is checked for an algorithm whose published form needs a degree bound.
func (p Params) checkedForPaper() (Params, error) {
	p, err := p.checked()
	if err == nil && p.Mode == Paper && p.Degree == 0 {
		err = errors.New("paper mode needs a degree bound: give one, or use budgeted mode")
	}
	return p, err
}

// paperStopped turns the error that ended a paper's tester into its result.
func (p Params) paperStopped(err error, needs int) (Result, error) {
	switch {
	case budgetSpent(err):
		return undecided(paperUnread, needs), nil
	case errors.Is(err, errUnknownVertex):
		return undecided("A sampled page could not be read, and the answer may depend on what is there.", 0), nil
	case errors.Is(err, errOverDegree):
		return undecided(p.degreeBroken(), 0), nil
	}
	return Result{}, err
}

// distinctOf is the number of distinct vertices expected among so many draws from n.
func distinctOf(n int, draws float64) int {
	return atMost(-float64(n)*math.Expm1(-draws/float64(max(n, 1))), n)
}

// drawsForAll is a number of draws that all but surely meets each of n vertices.
// An estimator that would make as many gives the exact count instead.
func drawsForAll(n int) float64 { return float64(n) * (math.Log(float64(n)) + 3) }

// A draw yields numbers below some size, each with the times that it was drawn.
type draw = iter.Seq2[int, float64]

// withReplacement draws count numbers below size, uniformly and independently.
// It takes time for the smaller of the two.
func withReplacement(rng *rand.Rand, size int, count float64) draw {
	return func(yield func(int, float64) bool) {
		left := atMost(count, 1<<52)
		if left <= size {
			for left > 0 && yield(rng.IntN(size), 1) {
				left--
			}
			return
		}
		for i := 0; i < size && left > 0; i++ {
			times := drawBinomial(rng, left, 1/float64(size-i))
			if left -= times; times > 0 && !yield(i, float64(times)) {
				return
			}
		}
	}
}

// withProbability draws each number below size independently.
func withProbability(rng *rand.Rand, size int, rate float64) draw {
	return func(yield func(int, float64) bool) {
		step := -math.Log1p(-min(rate, 1))
		for i := -1; ; {
			skip := rng.ExpFloat64() / step
			if skip >= float64(size-i-1) {
				return
			}
			if i += 1 + int(skip); !yield(i, 1) {
				return
			}
		}
	}
}

// readDrawn reads vertex i/width for each number i drawn, in batches, and keeps
// nothing. With width D, i%width is a slot of that vertex's adjacency list.
func readDrawn(ctx context.Context, g oracle.Graph, drawn draw, width int, visit func(a oracle.Answer, slot int, times float64) error) error {
	const batchSize = 1 << 10
	var (
		batch []oracle.Vertex
		slots []int
		times []float64
	)
	flush := func() error {
		answers, err := ask(ctx, g, batch)
		for i, a := range answers {
			if err := visit(a, slots[i], times[i]); err != nil {
				return err
			}
		}
		batch, slots, times = batch[:0], slots[:0], times[:0]
		return err
	}
	for i, t := range drawn {
		batch, slots, times = append(batch, oracle.Vertex(i/width)), append(slots, i%width), append(times, t)
		if len(batch) == batchSize {
			if err := flush(); err != nil {
				return err
			}
		}
	}
	return flush()
}

// fitsModel checks an answer against the paper's model.
func fitsModel(a oracle.Answer, degree int) error {
	switch {
	case a.Unknown:
		return errUnknownVertex
	case len(a.Targets) > degree:
		return errOverDegree
	}
	return nil
}

// sampleEdges takes each edge with probability rate. It returns how many listed
// vertices were hit 0, 1, … degree times.
func sampleEdges(ctx context.Context, g oracle.Graph, rng *rand.Rand, degree int, rate float64) ([]float64, error) {
	n, width := g.N(), degree
	if rate >= 1 {
		width = 1
	}
	hits, cells := markCounts{n: n}, make([]float64, degree+1)
	cells[0] = float64(n)
	err := readDrawn(ctx, g, withProbability(rng, n*width, rate), width, func(a oracle.Answer, slot int, _ float64) error {
		taken := a.Targets
		if rate < 1 {
			taken = taken[min(slot, len(taken)):min(slot+1, len(taken))]
		}
		for _, w := range taken {
			if int(w) >= n {
				continue
			}
			count := hits.add(w)
			if count > degree {
				return errOverDegree
			}
			cells[count-1]--
			cells[count]++
		}
		return fitsModel(a, degree)
	})
	return cells, err
}

// edgeSampleDraws is the number of independent draws that would read as many
// vertices as sampleEdges does.
func edgeSampleDraws(n, degree int, rate float64) float64 {
	return -float64(n) * float64(degree) * math.Log1p(-min(rate, 1))
}
