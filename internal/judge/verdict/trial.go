package verdict

import (
	"context"
	"iter"

	"github.com/linksonde/linksonde/internal/judge/measure"
	"github.com/linksonde/linksonde/internal/site/sitegraph"
	"github.com/linksonde/linksonde/oracle"
	"github.com/linksonde/linksonde/testers"
)

type tester func(context.Context, oracle.Graph, testers.Params) (testers.Result, error)

// A trial runs a tester as a coroutine of the crawl. The tester blocks on a
// batch of queries, those become requests, and it goes on once they have come.
type trial struct {
	name   string
	test   tester
	oracle sitegraph.Oracle
	params testers.Params
	// wanted reports whether the site calls for this test.
	wanted func() bool

	step func() (struct{}, bool)
	stop func()

	batch         []sitegraph.Vertex
	offered, have int // prefixes of batch
	ranks         int // how much of the sample the tester has drawn
	closed, done  bool

	result testers.Result
	err    error
}

// start prepares the tester, which draws its sample from the crawl's own.
func (t *trial) start(ctx context.Context, params testers.Params, sample *measure.Sample) {
	t.result.Verdict = testers.Undecided
	// Without a list there is nothing to sample, and only witnesses are looked for.
	t.done = t.oracle.Graph.Listed() == 0
	params.Sample = func(rank int) oracle.Vertex {
		t.ranks = max(t.ranks, rank+1)
		return sample.At(rank)
	}
	t.step, t.stop = iter.Pull(func(yield func(struct{}) bool) {
		live := t.oracle
		live.Supply = func(_ context.Context, vs []sitegraph.Vertex) (int, error) { return t.supply(vs, yield) }
		t.result, t.err = t.test(ctx, live, params)
		t.done = true
	})
}

// nextAwaited returns another vertex of the batch that the tester waits for, or
// None. Those of its sample are left to be asked for in the sample's order.
func (t *trial) nextAwaited(sampleAsked int, canAsk func(sitegraph.Vertex) bool) sitegraph.Vertex {
	for !t.done && sampleAsked >= t.ranks && t.offered < len(t.batch) {
		v := t.batch[t.offered]
		if t.offered++; canAsk(v) {
			return v
		}
	}
	return sitegraph.None
}

func (t *trial) supply(vs []sitegraph.Vertex, yield func(struct{}) bool) (int, error) {
	t.batch, t.offered, t.have = vs, 0, 0
	if !t.ready() && !t.closed && !yield(struct{}{}) {
		return 0, context.Canceled
	}
	if !t.ready() {
		return t.have, oracle.ErrBudget
	}
	return t.have, nil
}

// ready reports whether the whole batch can be answered.
func (t *trial) ready() bool {
	g := t.oracle.Graph
	for t.have < len(t.batch) && (g.Page(t.batch[t.have]) != nil || g.TooDeep(t.batch[t.have])) {
		t.have++
	}
	return t.have == len(t.batch)
}

// resume lets the tester go on, if all that it waits for has come.
func (t *trial) resume() {
	if !t.done && t.oracle.Graph.HomeRead() && t.ready() && t.wanted() {
		t.step()
	}
}

// finish tells the tester that the budget is spent.
func (t *trial) finish() {
	if t.closed = true; !t.done && t.wanted() {
		t.step()
	}
}
