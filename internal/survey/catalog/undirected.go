package catalog

import (
	"context"
	"fmt"

	"github.com/linksonde/linksonde/oracle"
	"github.com/linksonde/linksonde/testers"
	"github.com/linksonde/linksonde/testers/congest"
)

var undirectedProperties = []Property{
	{
		Entry: Entry{Name: "connected", Undirected: true, Tells: "whether a group of pages is cut off from the rest"},
		Test: func(ctx context.Context, in Input) (Outcome, error) {
			r, err := testers.Connected(ctx, in.Graph, in.Params)
			return Outcome{Result: r}, err
		},
	},
	{
		Entry: Entry{Name: "cycle-free", Undirected: true, PaperNeedsDegree: true, Tells: "whether the site is a strict hierarchy, with at most one route between two pages"},
		Test: func(ctx context.Context, in Input) (Outcome, error) {
			r, err := testers.CycleFree(ctx, in.Graph, in.Params)
			return Outcome{Result: r}, err
		},
	},
	{
		Entry: Entry{Name: "triangle-free", Undirected: true, Tells: "whether pages form tight clusters, with three all linked to one another"},
		Test: func(ctx context.Context, in Input) (Outcome, error) {
			r, err := testers.TriangleFree(ctx, in.Graph, in.Params)
			return Outcome{Result: r}, err
		},
	},
}

var undirectedQuantities = []Quantity{
	{
		Entry: Entry{Name: "average-degree", Undirected: true, Tells: "how many other pages a page is linked with, on average"},
		Estimate: func(ctx context.Context, in Input) (testers.Estimate, error) {
			return testers.AverageDegree(ctx, in.Graph, in.Params)
		},
	},
	{
		Entry: Entry{Name: "components", Undirected: true, Tells: "how many separate groups the pages fall into"},
		Estimate: func(ctx context.Context, in Input) (testers.Estimate, error) {
			return testers.Components(ctx, in.Graph, in.Params)
		},
	},
	{
		Entry:    Entry{Name: "mst-weight", Undirected: true, Tells: "how much the site relies on menus and footers to hold together"},
		Weighted: true,
		Estimate: func(ctx context.Context, in Input) (testers.Estimate, error) {
			return testers.MSTWeight(ctx, in.Graph, in.MaxWeight, in.Params)
		},
	},
}

// CongestAlgorithms lists the values of --algorithm.
func CongestAlgorithms() []string {
	return []string{
		string(congest.Cycles), string(congest.Trees), string(congest.Anchored),
		string(congest.Cliques), string(congest.Behrend), string(congest.Diamond),
	}
}

// subgraphFreeCongest is the subgraph-free entry under --model congest.
func subgraphFreeCongest(ctx context.Context, in Input) (Outcome, error) {
	p := congest.Params{Params: in.Params, Directed: !in.Undirected, Algorithm: congest.Algorithm(in.Algorithm)}
	refuses := func(p congest.Params) error {
		p.Approve = nil
		_, err := congest.SubgraphFree(ctx, oracle.Memory{}, in.Pattern, p)
		return err
	}
	undirected := p
	undirected.Directed = false
	if err := refuses(p); err != nil && refuses(undirected) == nil {
		return Outcome{}, fmt.Errorf("%w (--undirected would take this pattern)", err)
	}
	r, err := congest.SubgraphFree(ctx, in.Graph, in.Pattern, p)
	return Outcome{Result: r.Result, Algorithm: string(r.Algorithm), Rounds: r.Rounds, Bits: r.Bits}, err
}
