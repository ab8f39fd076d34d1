package main

import (
	"context"

	"github.com/linksonde/linksonde/internal/input/edgelist"
	"github.com/linksonde/linksonde/internal/prose"
	"github.com/linksonde/linksonde/internal/tools/synth"
	"github.com/linksonde/linksonde/oracle"
	"github.com/linksonde/linksonde/testers"
	"github.com/linksonde/linksonde/testers/congest"
)

// measureCongest runs a row of simulations. The cost of each is its rounds, and its value its bits.
func (o options) measureCongest(ctx context.Context, name, pattern string, p congest.Params, want testers.Verdict, family func(h oracle.Memory, seed uint64) oracle.Graph) (trials, error) {
	parsed, err := edgelist.ParsePattern(pattern)
	if err != nil {
		return nil, err
	}
	h := parsed.Memory
	if !p.Directed {
		if h, err = oracle.Either(ctx, h); err != nil {
			return nil, err
		}
	}
	return o.measure(ctx, name, func(ctx context.Context, seed uint64) (trial, error) {
		p.Seed = seed
		r, err := congest.SubgraphFree(ctx, family(h, seed), h, p)
		t := judged(r.Result, want, r.Rounds)
		t.Value = float64(r.Bits)
		return t, err
	})
}

// congestVerdicts runs each algorithm on a graph free of its pattern, and on
// one with just enough copies to be far: for a tree, one.
func congestVerdicts(ctx context.Context, o options) error {
	const n, k5 = 200, "a>b>c>d>e>a>c>e>b>d>a"
	type family func(h oracle.Memory, seed uint64) oracle.Graph
	fixed := func(g oracle.Graph) family { return func(oracle.Memory, uint64) oracle.Graph { return g } }
	copies := func(count int) family {
		return func(h oracle.Memory, seed uint64) oracle.Graph { return synth.CopiesAndPairs(n, h, count, seed) }
	}
	// Those graphs have at most n links, and each copy must lose one.
	enough, one := copies(n/20+1), copies(1)
	bipartite, ring := fixed(synth.BlownUpCycle(12, 4, 3, 1)), fixed(synth.Cycle(n, 1))

	o.heading("CONGEST", "Algorithm", "Pattern", "Free, accepted", "Rounds", "Far, rejected", "Median rounds")
	for _, c := range []struct {
		algorithm     congest.Algorithm
		name, pattern string
		directed      bool
		free, far     family
	}{
		{congest.Cycles, "5-cycle", "a>b>c>d>e>a", false, bipartite, enough},
		{congest.Cycles, "directed 4-cycle", "a>b>c>d>a", true, ring, enough},
		{congest.Trees, "tree of 5", "a>b>c>d,c>e", false, fixed(synth.TwoWayCycle(20, 1)), one},
		{congest.Trees, "directed 3-star", "a>d,b>d,c>d", true, ring, one},
		{congest.Anchored, "5-cycle with a chord", "a>b>c>d>e>a>c", false, bipartite, enough},
		{congest.Cliques, "triangle", "a>b>c>a", false, fixed(synth.BlownUpCycle(80, 4, 20, 1)), fixed(synth.BlownUpCycle(n, 3, 66, 1))},
		{congest.Cliques, "5-clique", k5, false, fixed(synth.Behrend(4, 53, 1)), fixed(synth.Behrend(5, 211, 1))},
		{congest.Behrend, "5-clique", k5, false, fixed(synth.Behrend(4, 53, 1)), fixed(synth.Behrend(5, 211, 1))},
		{congest.Diamond, "two paths of 2 links", "a>b>d,a>c>d", true, ring, enough},
	} {
		name, p := "congest "+string(c.algorithm)+": "+c.name, congest.Params{Directed: c.directed, Algorithm: c.algorithm}
		free, err := o.measureCongest(ctx, name+", free", c.pattern, p, testers.Accept, c.free)
		if err != nil {
			return err
		}
		far, err := o.measureCongest(ctx, name+", far", c.pattern, p, testers.Reject, c.far)
		if err != nil {
			return err
		}
		if free != nil && far != nil {
			accepted, _, _ := free.counts()
			rejected, _, _ := far.counts()
			o.line(string(c.algorithm), c.name, prose.Number(accepted), prose.Number(free.medianCost()), prose.Number(rejected), prose.Number(far.medianCost()))
		}
	}
	return nil
}

// congestRounds gives the rounds of one full run on a long directed ring, which
// is free of both patterns. A large ε keeps the largest runs short.
func congestRounds(ctx context.Context, o options) error {
	o.seeds = 1
	p := congest.Params{Directed: true, Params: testers.Params{Epsilon: 0.25}}
	o.heading("Rounds", "Pattern", "n", "Rounds", "Bits per vertex")
	for _, pattern := range []string{"a>b>c>a", "a>c,b>c"} {
		for _, n := range undirectedSizes {
			runs, err := o.measureCongest(ctx, "rounds "+pattern+": n="+prose.Number(n), pattern, p, testers.Accept,
				func(_ oracle.Memory, seed uint64) oracle.Graph { return synth.Cycle(n, seed) })
			if err != nil {
				return err
			}
			if runs != nil {
				o.line(pattern, prose.Number(n), prose.Number(runs[0].Cost), prose.Number(int(runs[0].Value)/n))
			}
		}
	}
	return nil
}
