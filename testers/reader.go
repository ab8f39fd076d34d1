package testers

import (
	"context"
	"fmt"

	"github.com/linksonde/linksonde/oracle"
)

// A reader asks a graph for each vertex once, and remembers what it was told.
type reader struct {
	g oracle.Graph
	p Params
	n int

	index    map[oracle.Vertex]int32 // into vertices and answers
	vertices []oracle.Vertex         // in the order read
	answers  []oracle.Answer
	// maxWeight is the largest weight allowed, or zero if weights do not matter.
	// If they do, an answer has its lightest edge first.
	maxWeight int

	listed        int  // listed vertices read
	sawUnlisted   bool // some edge leads to an unlisted vertex
	unknowns      int
	topDegree     int
	sawNonSubject bool
	overDegree    bool // some vertex breaks Params.Degree
	inDegrees     markCounts

	// subjects holds the first few subjects read, from which a closed set
	// gets a subject outside it.
	subjects []oracle.Vertex

	// onRead, if set, is told of each vertex as it is first read.
	onRead func(oracle.Vertex, oracle.Answer)
}

// keptSubjects exceeds the size of any closed set that is given as a witness.
const keptSubjects = 1 << 16

func newReader(g oracle.Graph, p Params) *reader {
	return &reader{g: g, p: p, n: g.N(), index: map[oracle.Vertex]int32{}, inDegrees: markCounts{n: g.N()}}
}

// read asks, in one batch, for those of vs that are new. What came before an
// error is kept.
func (r *reader) read(ctx context.Context, vs []oracle.Vertex) error {
	var batch []oracle.Vertex
	for _, v := range vs {
		if !r.has(v) {
			r.index[v] = -1 // so that it is asked for once
			batch = append(batch, v)
		}
	}
	if len(batch) == 0 {
		return ctx.Err()
	}
	answers, err := ask(ctx, r.g, batch)
	for _, v := range batch {
		delete(r.index, v)
	}
	for i, a := range answers {
		a, invalid := byWeight(withoutGuesses(a), r.maxWeight)
		if invalid != nil {
			return invalid
		}
		r.keep(batch[i], a)
	}
	return err
}

// ask queries g, and holds it to its contract.
func ask(ctx context.Context, g oracle.Graph, vs []oracle.Vertex) ([]oracle.Answer, error) {
	answers, err := g.Out(ctx, vs)
	if len(answers) > len(vs) || err == nil && len(answers) < len(vs) {
		return nil, fmt.Errorf("the graph gave %d answers for %d vertices", len(answers), len(vs))
	}
	return answers, err
}

// withoutGuesses drops whatever else an unknown answer says.
func withoutGuesses(a oracle.Answer) oracle.Answer {
	if a.Unknown {
		return oracle.Answer{Unknown: true}
	}
	return a
}

func (r *reader) keep(v oracle.Vertex, answer oracle.Answer) {
	r.index[v] = int32(len(r.vertices))
	r.vertices, r.answers = append(r.vertices, v), append(r.answers, answer)
	r.topDegree = max(r.topDegree, len(answer.Targets))
	if r.isListed(v) {
		r.listed++
	}
	if !r.isSubject(v, answer) {
		r.sawNonSubject = true
	} else if len(r.subjects) < keptSubjects {
		r.subjects = append(r.subjects, v)
	}
	if answer.Unknown {
		r.unknowns++
	}
	for _, w := range answer.Targets {
		r.sawUnlisted = r.sawUnlisted || !r.isListed(w)
		if r.p.Degree > 0 && (len(answer.Targets) > r.p.Degree || r.inDegrees.add(w) > r.p.Degree) {
			r.overDegree = true
		}
	}
	if r.onRead != nil {
		r.onRead(v, answer)
	}
}

func (r *reader) has(v oracle.Vertex) bool {
	_, ok := r.index[v]
	return ok
}

// answer is the answer for v, which is unknown until v is read.
func (r *reader) answer(v oracle.Vertex) oracle.Answer {
	if at, ok := r.index[v]; ok {
		return r.answers[at]
	}
	return oracle.Answer{Unknown: true}
}

func (r *reader) isListed(v oracle.Vertex) bool { return uint(v) < uint(r.n) }

// isSubject tells whether v is known to be one of the vertices that must reach
// one another: listed, live and not ignored.
func (r *reader) isSubject(v oracle.Vertex, answer oracle.Answer) bool {
	return r.isListed(v) && !answer.Unknown && !answer.Passive && !r.p.ignores(v)
}

// cost is the number of vertices read.
func (r *reader) cost() int { return len(r.vertices) }

// readAll tells whether a budgeted run should give way to the exact algorithm:
// every listed vertex is read, and any unlisted ones are still needed, as there
// is no witness yet.
func (r *reader) readAll(haveWitness bool) bool {
	return r.listed == r.n && (!haveWitness || !r.sawUnlisted)
}

// needs turns a forecast of the vertices that a verdict takes into a budget:
// well above what is spent, and no more than the whole graph is likely to take.
func (r *reader) needs(forecast float64) int {
	whole := r.n
	if r.sawUnlisted {
		whole = max(atMost(float64(r.n)*float64(r.cost())/float64(max(r.listed, 1)), 2*r.n), r.n+2*(r.cost()-r.listed))
	}
	return max(atMost(max(forecast, 1.25*float64(r.cost())), whole), r.cost()+1)
}

// readAround reads so many levels of a breadth-first search from all the roots
// at once. visit, if set, is shown each vertex, and ends the search with false.
func (r *reader) readAround(ctx context.Context, roots []oracle.Vertex, levels int, visit func(oracle.Vertex, oracle.Answer) bool) error {
	seen := make(map[oracle.Vertex]struct{}, len(roots))
	for _, v := range roots {
		seen[v] = struct{}{}
	}
	for level := roots; levels > 0 && len(level) > 0; levels-- {
		if err := r.read(ctx, level); err != nil {
			return err
		}
		var next []oracle.Vertex
		for _, v := range level {
			answer := r.answer(v)
			if visit != nil && !visit(v, answer) {
				return nil
			}
			for _, w := range answer.Targets {
				if _, ok := seen[w]; !ok && levels > 1 {
					seen[w] = struct{}{}
					next = append(next, w)
				}
			}
		}
		level = next
	}
	return nil
}
