package catalog

import (
	"context"

	"github.com/linksonde/linksonde/oracle"
	"github.com/linksonde/linksonde/testers"
)

var directedProperties = []Property{
	{
		Entry:     Entry{Name: "strong-connectivity", PaperNeedsDegree: true, Tells: "whether every page can be reached from every other"},
		JoinsHome: true,
		Test:      toTheEnd(testers.StrongConnectivity),
	},
	{
		Entry:     Entry{Name: "sink-free", Tells: "whether there are dead ends: pages, or small groups, with no link out"},
		JoinsHome: true,
		Test:      toTheEnd(testers.SinkFree),
	},
	{
		Entry: Entry{Name: "3-star-free", PaperNeedsDegree: true, Tells: "whether pages form plain sequences, with no forks or merges"},
		Test:  toTheEnd(testers.ThreeStarFree),
	},
	{
		Entry: Entry{Name: "sequences", PaperNeedsDegree: true, Tells: "whether pagination, by rel=next, forms plain paths"},
		Test:  toTheEnd(testers.ThreeStarFree),
	},
	{
		Entry:        Entry{Name: "subgraph-free", PaperNeedsDegree: true, Tells: "whether any pages are linked in a pattern that you give"},
		NeedsPattern: true,
		Test: func(ctx context.Context, in Input) (Outcome, error) {
			if in.Congest {
				return subgraphFreeCongest(ctx, in)
			}
			return toTheEnd(func(ctx context.Context, g oracle.Graph, p testers.Params) (testers.Result, error) {
				return testers.SubgraphFree(ctx, g, in.Pattern, p)
			})(ctx, in)
		},
	},
}

var directedQuantities = []Quantity{
	{
		Entry: Entry{Name: "pagerank", Tells: "how much link equity each section has, and the start page or the pages of --of"},
		OfSets: func(ctx context.Context, in Input, sets []Set) ([]testers.Estimate, error) {
			has := make([]func(oracle.Vertex) bool, len(sets))
			for i, set := range sets {
				has[i] = set.Has
			}
			return testers.PageRank(ctx, in.Graph, has, in.Params)
		},
	},
	{
		Entry:    Entry{Name: "edges", PaperNeedsDegree: true, Tells: "how many links the listed pages have"},
		Estimate: onGraph(testers.Edges),
	},
	{
		Entry:    Entry{Name: "linked", PaperNeedsDegree: true, Tells: "how many pages have a link to them, and how many links each"},
		Estimate: onGraph(testers.Linked),
	},
	{
		Entry:    Entry{Name: "compact-components", PaperNeedsDegree: true, Tells: "how many pages there are if each small, tightly linked group counts as one"},
		Estimate: onGraph(testers.CompactComponents),
	},
}

// toTheEnd runs a tester that may stop short once only the whole graph could
// decide. It then spends the rest of the budget on that, so that a budget of
// Needs does decide.
func toTheEnd(test func(context.Context, oracle.Graph, testers.Params) (testers.Result, error)) func(context.Context, Input) (Outcome, error) {
	return func(ctx context.Context, in Input) (Outcome, error) {
		result, err := test(ctx, in.Graph, in.Params)
		if err != nil || result.Verdict != testers.Undecided || result.Needs < in.Graph.N() || in.Params.Mode != testers.Budgeted {
			return Outcome{Result: result}, err
		}
		in.Params.Mode = testers.Exhaustive
		whole, err := test(ctx, in.Graph, in.Params)
		if whole.Verdict == testers.Undecided && whole.Needs > 0 {
			result.Needs = max(result.Needs, whole.Needs)
			return Outcome{Result: result}, err
		}
		return Outcome{Result: whole}, err
	}
}

func onGraph(estimate func(context.Context, oracle.Graph, testers.Params) (testers.Estimate, error)) func(context.Context, Input) (testers.Estimate, error) {
	return func(ctx context.Context, in Input) (testers.Estimate, error) {
		return estimate(ctx, in.Graph, in.Params)
	}
}
