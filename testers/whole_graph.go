package testers

import (
	"context"
	"errors"

	"github.com/linksonde/linksonde/oracle"
)

// A wholeGraph is every listed vertex and all that they lead to, in dense
// arrays. A listed vertex has the slot of its number; unlisted ones follow.
type wholeGraph struct {
	n        int
	targets  [][]oracle.Vertex // by slot, for the slots that were read
	states   []pageState
	unlisted []oracle.Vertex
	slots    map[oracle.Vertex]int32 // of the unlisted

	unknown int  // vertices that could not be read
	spent   bool // the budget ended before all was read
}

type pageState uint8

const (
	pageLive pageState = iota
	pagePassive
	pageUnknown
)

// readWhole reads as much of g as its budget allows.
func readWhole(ctx context.Context, g oracle.Graph) (*wholeGraph, error) {
	const batchSize, roomAtFirst = 1 << 12, 1 << 21
	w := &wholeGraph{n: g.N(), slots: map[oracle.Vertex]int32{}}
	w.targets = make([][]oracle.Vertex, 0, min(w.n, roomAtFirst))
	for len(w.targets) < w.size() {
		batch := make([]oracle.Vertex, min(batchSize, w.size()-len(w.targets)))
		for i := range batch {
			batch[i] = w.vertex(int32(len(w.targets) + i))
		}
		answers, err := ask(ctx, g, batch)
		for _, a := range answers {
			w.add(withoutGuesses(a))
		}
		if errors.Is(err, oracle.ErrBudget) {
			w.spent = true
			break
		} else if err != nil {
			return nil, err
		}
	}
	return w, nil
}

func (w *wholeGraph) add(answer oracle.Answer) {
	state := pageLive
	if answer.Unknown {
		state = pageUnknown
		w.unknown++
	} else if answer.Passive {
		state = pagePassive
	}
	w.targets, w.states = append(w.targets, answer.Targets), append(w.states, state)
	for _, v := range answer.Targets {
		if uint(v) < uint(w.n) {
			continue
		}
		if _, ok := w.slots[v]; !ok {
			w.slots[v] = int32(w.size())
			w.unlisted = append(w.unlisted, v)
		}
	}
}

// size is the number of vertices known to exist.
func (w *wholeGraph) size() int { return w.n + len(w.unlisted) }

// complete tells whether every edge is known.
func (w *wholeGraph) complete() bool { return !w.spent && w.unknown == 0 }

func (w *wholeGraph) slot(v oracle.Vertex) int32 {
	if uint(v) < uint(w.n) {
		return int32(v)
	}
	return w.slots[v]
}

func (w *wholeGraph) vertex(slot int32) oracle.Vertex {
	if int(slot) < w.n {
		return oracle.Vertex(slot)
	}
	return w.unlisted[int(slot)-w.n]
}

// known tells whether the edges out of a slot are known.
func (w *wholeGraph) known(slot int32) bool {
	return int(slot) < len(w.states) && w.states[slot] != pageUnknown
}

// undecided explains why an incomplete reading gives no verdict.
func (w *wholeGraph) undecided() Result {
	if w.spent {
		return undecided("The budget ended before every page was read.", w.size())
	}
	return undecided(countOf(w.unknown, "page")+" could not be read, and the answer depends on what is there.", 0)
}

// rejection is the basis of a counterexample found in w.
func (w *wholeGraph) rejection(reason string, witness *Witness) Result {
	basis := ByBound
	if w.complete() {
		basis = Exact
	} else if witness != nil {
		basis = ByWitness
	}
	return Result{Verdict: Reject, Basis: basis, Reason: reason, Witness: witness}
}

// verdict is the result of a search of w for a counterexample.
func (w *wholeGraph) verdict(witness *Witness, found, none string) Result {
	switch {
	case witness != nil:
		return w.rejection(found, witness)
	case w.complete():
		return Result{Verdict: Accept, Basis: Exact, Reason: none}
	}
	return w.undecided()
}

// strongComponents calls found with the slots of each strong component among
// the vertices read, and with a component only after all that it leads to. It
// is Tarjan's algorithm, with a stack of its own in place of recursion.
func (w *wholeGraph) strongComponents(found func(slots []int32)) {
	const done = 1<<31 - 1
	type frame struct{ slot, edge, index int32 }
	var (
		low     = make([]int32, len(w.targets)) // zero until visited
		open    = make([]int32, 0, len(low))
		path    = make([]frame, 0, len(low))
		visited int32
	)
	enter := func(slot int32) {
		visited++
		low[slot] = visited
		open, path = append(open, slot), append(path, frame{slot: slot, index: visited})
	}
	for start := range low {
		if low[start] == 0 {
			enter(int32(start))
		}
		for len(path) > 0 {
			top := &path[len(path)-1]
			if targets := w.targets[top.slot]; int(top.edge) < len(targets) {
				switch next := w.slot(targets[top.edge]); {
				case int(next) >= len(low):
					top.edge++
				case low[next] == 0:
					enter(next)
				default:
					low[top.slot] = min(low[top.slot], low[next])
					top.edge++
				}
				continue
			}
			path = path[:len(path)-1]
			if low[top.slot] == top.index {
				first := len(open) - 1
				for open[first] != top.slot {
					first--
				}
				found(open[first:])
				for _, slot := range open[first:] {
					low[slot] = done
				}
				open = open[:first]
			}
		}
	}
}
