// Package inquiry runs one tester or estimator on a site, a directory, a cache
// or an edge list.
package inquiry

import (
	"context"
	"errors"
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/linksonde/linksonde/internal/findings/answer"

	"github.com/dustin/go-humanize"

	"github.com/linksonde/linksonde/internal/input/edgelist"
	"github.com/linksonde/linksonde/internal/judge/rules"
	"github.com/linksonde/linksonde/internal/judge/verdict"
	"github.com/linksonde/linksonde/internal/survey/catalog"
	"github.com/linksonde/linksonde/internal/survey/session"
	"github.com/linksonde/linksonde/oracle"
	"github.com/linksonde/linksonde/testers"
)

// Options are the flags of test and estimate, beyond those of a crawl.
type Options struct {
	session.Request
	Mode       string
	Connected  bool
	Pattern    string
	Model      string
	Algorithm  string
	Undirected string
	// Of is the pattern of the pages whose PageRank is asked for.
	Of string
	// CollisionConstant is the a of Algorithm 6, or zero for the one that is derived.
	CollisionConstant float64
}

// Test runs the tester of a property. If it is interrupted, the error comes with what is known.
func Test(ctx context.Context, name, from string, o Options) (*answer.Verdict, error) {
	property, err := find(catalog.Properties(), name, "property", func(p catalog.Property) string { return p.Name })
	if err != nil {
		return nil, err
	}
	in, err := o.input(property.NeedsPattern)
	if err != nil {
		return nil, err
	}
	o.Question = name
	if name == rules.Sequences && o.Mode == "paper" {
		return nil, errors.New("the test sequences has no paper mode: use test 3-star-free --links next --mode paper")
	}
	var reply *answer.Verdict
	common, err := ask(ctx, from, o, func(ctx context.Context, src *source) error {
		if src.surveyed != nil {
			reply = &answer.Verdict{Property: name, Test: *src.surveyed}
			return nil
		}
		if err := src.complete(ctx, &in, o, property.Entry, property.JoinsHome); err != nil {
			return err
		}
		outcome, err := property.Test(ctx, in)
		if err != nil || src.rehearsal {
			return err
		}
		if src.unlisted && outcome.Verdict != testers.Reject {
			outcome.Result = verdict.WithoutList(outcome.Far)
		}
		if src.wholeCost != nil && outcome.Needs >= in.Graph.N() {
			outcome.Needs = max(outcome.Needs, src.wholeCost())
		}
		reply = &answer.Verdict{Property: name, Test: verdict.NameTest(src.withoutAliases(outcome.Result), src.name)}
		if in.Congest {
			reply.Algorithm, reply.Rounds, reply.Bits = outcome.Algorithm, &outcome.Rounds, &outcome.Bits
		}
		return nil
	})
	if reply != nil {
		reply.Common = common
		if common.ListIncomplete && reply.Verdict == testers.Accept {
			reply.Verdict, reply.Basis = testers.Undecided, ""
			reply.Reason = "The pages that were listed pass, but a part of the list could not be read."
		}
		if reply.Needs > 0 && common.Spent {
			// A tester does not count what was read for it beforehand, such as the start page.
			reply.Needs = max(reply.Needs, common.Consulted+common.Consulted/4+1)
		}
	}
	return reply, err
}

// Measure runs the estimator of a quantity. If it is interrupted, the error comes with what is known.
func Measure(ctx context.Context, name, from string, o Options) (*answer.Estimate, error) {
	quantity, err := find(catalog.Quantities(), name, "quantity", func(q catalog.Quantity) string { return q.Name })
	if err != nil {
		return nil, err
	}
	in, err := o.input(false)
	if err != nil {
		return nil, err
	}
	if o.CollisionConstant != 0 && (name != "linked" || in.Params.Mode != testers.Paper) {
		return nil, errors.New("--collision-constant belongs to the estimate linked with --mode paper: leave it out")
	}
	if o.Of != "" && quantity.OfSets == nil {
		return nil, errors.New("--of belongs to the estimate pagerank: leave it out")
	}
	o.Question, o.Weighted = name, quantity.Weighted
	var estimate *answer.Estimate
	common, err := ask(ctx, from, o, func(ctx context.Context, src *source) error {
		if src.unlisted {
			return errors.New("an estimate needs a list of the site's URLs to sample from, and there is none: give --sitemap or --urls")
		}
		if err := src.complete(ctx, &in, o, quantity.Entry, false); err != nil {
			return err
		}
		if quantity.OfSets != nil {
			estimate, err = src.measureSets(ctx, quantity, in, o.Of)
			return err
		}
		e, err := quantity.Estimate(ctx, in)
		if err != nil && quantity.Weighted && src.view == "mutual" {
			return fmt.Errorf("counting only mutual links, %w", err)
		}
		if err != nil || src.rehearsal {
			return err
		}
		estimate = &answer.Estimate{
			Quantity: name, Value: e.Value, Likely: [2]*float64{&e.Low, &e.High}, Exact: e.Exact,
			Assumes: append([]string{}, e.Assumes...), Histogram: e.Histogram,
		}
		if math.IsInf(e.High, 1) {
			estimate.Likely[1] = nil
		}
		return nil
	})
	if estimate != nil {
		estimate.Common = common
		if common.ListIncomplete {
			estimate.Exact = false
			estimate.Assumes = append(estimate.Assumes, "the part of the list that could not be read holds no other page")
		}
	}
	return estimate, err
}

func find[T catalog.Property | catalog.Quantity](entries []T, name, kind string, nameOf func(T) string) (T, error) {
	names := make([]string, len(entries))
	for i, entry := range entries {
		if names[i] = nameOf(entry); names[i] == name {
			return entry, nil
		}
	}
	var none T
	return none, fmt.Errorf("unknown %s %q: use one of %s", kind, name, strings.Join(names, ", "))
}

// input checks the options, and returns the part of the input that needs no source.
func (o Options) input(needsPattern bool) (catalog.Input, error) {
	in := catalog.Input{Congest: o.Model == "congest", Algorithm: o.Algorithm, Undirected: o.Undirected != ""}
	in.Params.Connected, in.Params.CollisionConstant = o.Connected, o.CollisionConstant
	if o.Mode == "paper" {
		in.Params.Mode = testers.Paper
	}
	switch {
	case !slices.Contains([]string{"budgeted", "paper"}, o.Mode):
		return in, fmt.Errorf("--mode %q is not a mode: use budgeted or paper", o.Mode)
	case !slices.Contains([]string{"", "query", "congest"}, o.Model):
		return in, fmt.Errorf("--model %q is not a model: use query or congest", o.Model)
	case !slices.Contains([]string{"", "mutual", "either"}, o.Undirected):
		return in, fmt.Errorf("--undirected %q is not a view: use mutual or either", o.Undirected)
	case o.Algorithm != "" && !slices.Contains(catalog.CongestAlgorithms(), o.Algorithm):
		return in, fmt.Errorf("--algorithm %q is not an algorithm: use one of %s", o.Algorithm, strings.Join(catalog.CongestAlgorithms(), ", "))
	case o.Algorithm != "" && !in.Congest:
		return in, errors.New("--algorithm belongs to --model congest: add that, or leave it out")
	case needsPattern && o.Pattern == "":
		return in, errors.New("this test needs a pattern to look for: give one, such as --pattern 'a>b,c>b'")
	case !needsPattern && (o.Pattern != "" || in.Congest):
		return in, errors.New("--pattern and --model congest belong to the test subgraph-free: leave them out")
	case needsPattern:
		pattern, err := readPattern(o.Pattern)
		if err != nil {
			return in, fmt.Errorf("--pattern: %w", err)
		}
		in.Pattern = pattern.Memory
	}
	return in, nil
}

func readPattern(pattern string) (*edgelist.Graph, error) {
	if isFile(pattern) {
		return readEdgeList(pattern, nil)
	}
	return edgelist.ParsePattern(pattern)
}

// complete adds the source's graph and settings to an input.
func (src *source) complete(ctx context.Context, in *catalog.Input, o Options, entry catalog.Entry, joinHome bool) (err error) {
	settings, p := src.settings, &in.Params
	p.Epsilon, p.Confidence, p.Degree, p.Seed = settings.Epsilon, settings.Confidence, settings.Degree, *settings.Seed
	if p.Mode == testers.Paper && p.Degree == 0 && entry.PaperNeedsDegree && !in.Congest {
		return fmt.Errorf("paper mode needs a degree bound for %s: give --degree, or use --mode budgeted", entry.Name)
	}
	p.Sample, p.Ignore = src.sample, src.ignore
	p.Approve = func(expected int) error {
		if expected > int(settings.Budget) {
			return fmt.Errorf("paper mode expects to consult %s vertices, over the budget of %s: raise --budget, or use --mode budgeted",
				humanize.Comma(int64(expected)), humanize.Comma(int64(settings.Budget)))
		}
		if !src.rehearsal {
			o.Notify(fmt.Sprintf("Paper mode expects to consult %s of %s vertices.", humanize.Comma(int64(expected)), humanize.Comma(int64(in.Graph.N()))))
		}
		return nil
	}
	if src.unlisted {
		p.Mode, p.Sample = testers.Exhaustive, nil
	}
	in.Graph, in.MaxWeight = src.graph(joinHome), src.maxWeight

	if src.view = o.Undirected; src.view == "" && entry.Undirected {
		src.view = src.defaultView
	}
	switch src.view {
	case "mutual":
		in.Graph = oracle.Mutual(in.Graph)
	case "either":
		if in.Graph, err = src.either(ctx); err != nil {
			return errors.New("--undirected either needs a complete cache, and some pages were not read: run crawl --continue --budget all, or use --undirected mutual")
		}
	}
	return nil
}
