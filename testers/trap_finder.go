package testers

import (
	"slices"

	"github.com/linksonde/linksonde/oracle"
)

// A trapFinder turns closed balls into witnesses against strong connectivity.
// A closed set is one only if it holds a subject and another lies outside it,
// so a set may have to wait until such a subject has been read.
type trapFinder struct {
	r       *reader
	waiting *ball
	checked int // of r.subjects, known to lie in waiting
	found   *ball
}

// offer considers a search that has ended.
func (t *trapFinder) offer(b *ball) {
	if !b.closed() || b.subjects == 0 || t.found != nil {
		return
	}
	if t.waiting == nil || b.subjects < t.waiting.subjects {
		t.waiting, t.checked = b, 0
	}
}

// offerPage considers a vertex that has been read, at no further cost.
func (t *trapFinder) offerPage(v oracle.Vertex) {
	if answer := t.r.answer(v); len(answer.Targets) == 0 && t.r.isSubject(v, answer) {
		b := newBall(v)
		b.advance(t.r)
		t.offer(b)
	}
}

// caught tells whether the searches so far hold a witness.
func (t *trapFinder) caught() bool {
	for ; t.found == nil && t.waiting != nil && t.checked < len(t.r.subjects); t.checked++ {
		if _, inside := t.waiting.seen[t.r.subjects[t.checked]]; !inside {
			t.found = t.waiting
		}
	}
	return t.found != nil
}

// rejection returns the verdict, if there is a witness.
func (t *trapFinder) rejection() (Result, bool) {
	if !t.caught() {
		return Result{}, false
	}
	witness := &Witness{Vertices: slices.Clone(t.found.visited)}
	first := slices.IndexFunc(witness.Vertices, func(v oracle.Vertex) bool { return t.r.isSubject(v, t.r.answer(v)) })
	witness.Vertices[0], witness.Vertices[first] = witness.Vertices[first], witness.Vertices[0]
	for _, from := range witness.Vertices {
		for _, to := range t.r.answer(from).Targets {
			witness.Edges = append(witness.Edges, oracle.Edge{From: from, To: to})
		}
	}
	return rejectWith(closedReason(t.found.subjects), witness), true
}
