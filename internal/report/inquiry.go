package report

import (
	"fmt"
	"io"
	"math"
	"strconv"

	"github.com/dustin/go-humanize"

	"github.com/linksonde/linksonde/internal/findings/answer"
	"github.com/linksonde/linksonde/internal/prose"
	"github.com/linksonde/linksonde/testers"
)

// witnessLines is the most edges of a witness that text shows. JSON has all.
const witnessLines = 12

// VerdictText writes the answer of a test for a person.
func VerdictText(w io.Writer, v *answer.Verdict) error {
	var p printer
	switch v.Basis {
	case "":
		p.line("%s: %s", v.Property, v.Verdict)
	case testers.Statistical:
		p.line("%s: %s (statistical, at %s confidence)", v.Property, v.Verdict, confidenceText(v.Confidence))
	default:
		p.line("%s: %s (%s)", v.Property, v.Verdict, v.Basis)
	}
	if v.Reason != "" {
		p.line("%s", v.Reason)
	}
	if v.Witness != nil {
		p.witnessOf(v)
	}
	p.undirectedView(v.Common)
	p.assumptions(v.Assumes)
	if v.Far != "" {
		p.line("Far from the property means: %s.", v.Far)
	}
	if v.Rounds != nil {
		p.line("The %s algorithm took %s and %s bits of messages.", v.Algorithm, prose.Counted(*v.Rounds, "round"), humanize.Comma(*v.Bits))
	}
	p.cost(v.Common)
	if v.Needs > 0 {
		p.line("A budget of about %s should decide it: %s.", prose.Number(v.Needs), extension(v.Common, strconv.Itoa(v.Needs)))
	}
	return p.flush(w)
}

func (p *printer) witnessOf(v *answer.Verdict) {
	edges := v.Witness.Edges
	if len(edges) == 0 {
		p.line("Witness: %s", some(v.Witness.Vertices, len(v.Witness.Vertices), func(name string) string { return name }))
		return
	}
	p.line("Witness, at %s:", v.Witness.Vertices[0])
	arrow := map[string]string{"": "->", "mutual": "<->", "either": "--"}[v.Undirected]
	for _, edge := range edges[:min(len(edges), witnessLines)] {
		p.line("  %s %s %s", edge[0], arrow, edge[1])
	}
	if more := len(edges) - witnessLines; more > 0 {
		p.line("  and %s more, which --format json lists", prose.Counted(more, "link"))
	}
}

func (p *printer) undirectedView(c answer.Common) {
	switch c.Undirected {
	case "mutual":
		p.line("Only mutual links count: two pages are joined if each links to the other (--undirected mutual).")
	case "either":
		p.line("Two pages are joined if either links to the other (--undirected either).")
	}
}

// extension says how to carry a run on to a larger budget, with the same sample.
func extension(c answer.Common, budget string) string {
	switch {
	case c.Live:
		return "run this again with --continue --budget " + budget
	case c.Run != nil:
		return "ask the site itself, with --continue --budget " + budget
	}
	return fmt.Sprintf("run this again with --seed %d --budget %s", c.Seed, budget)
}

// EstimateText writes the answer of an estimator for a person.
func EstimateText(w io.Writer, e *answer.Estimate) error {
	if e.Of != "" {
		return sharesOfSets(w, e)
	}
	var p printer
	low, high := *e.Likely[0], e.Value
	interval := "at least " + decimal(low, math.Floor)
	if e.Likely[1] != nil {
		high = *e.Likely[1]
		interval = decimal(low, math.Floor) + " to " + decimal(high, math.Ceil)
	}
	switch value := decimal(e.Value, math.Round); {
	case e.Exact:
		p.line("%s: %s (exact)", e.Quantity, value)
	case e.Value == 0 || high > 2*e.Value || low < e.Value/2: // it may be out by more than a factor of two
		p.line("%s: likely (%s) %s; the sample is too small for a single figure", e.Quantity, confidenceText(e.Confidence), interval)
	default:
		p.line("%s: about %s; likely (%s) %s", e.Quantity, value, confidenceText(e.Confidence), interval)
	}
	if e.Likely[1] == nil {
		p.line("An unread page may have any number of links, so an upper end needs a --degree that no page exceeds.")
	}
	p.undirectedView(e.Common)
	p.assumptions(e.Assumes)
	if len(e.Histogram) > 0 {
		rows := [][]string{{"  in-links", "pages"}}
		for links, pages := range e.Histogram[:min(len(e.Histogram), witnessLines)] {
			rows = append(rows, []string{"  " + prose.Number(links), decimal(pages, math.Round)})
		}
		p.table(rows)
		if len(e.Histogram) > witnessLines {
			p.line("  and so on up to %s, which --format json lists", prose.Number(len(e.Histogram)-1))
		}
	}
	p.cost(e.Common)
	if e.Spent && !e.Exact {
		p.line("The budget ended first. For a narrower interval, %s.", extension(e.Common, "N"))
	}
	return p.flush(w)
}

// decimal writes a value with two decimals if it is small, and none if it is large.
func decimal(value float64, round func(float64) float64) string {
	if math.Abs(value) >= 1000 {
		return humanize.Commaf(round(value))
	}
	return humanize.Commaf(round(value*100) / 100)
}

func (p *printer) cost(c answer.Common) {
	p.line("%s consulted; %s listed; seed %d.", prose.Number(c.Consulted), prose.Number(c.Listed), c.Seed)
	if c.Run != nil && c.Run.Missing > 0 {
		p.line("The question called for %s that this run does not have: ask the site itself to fetch more.", prose.Counted(c.Run.Missing, "page"))
	}
	for _, warning := range c.Warnings {
		p.line("Warning: %s", warning)
	}
}

// sharesOfSets writes an estimate that is a share, for the pages asked about and for each section.
func sharesOfSets(w io.Writer, e *answer.Estimate) error {
	inPercent := func(share float64, round func(float64) float64) string { return decimal(100*share, round) + "%" }
	rows := [][]string{{e.Quantity + " of", "estimate", "likely (" + confidenceText(e.Confidence) + ")"}}
	if e.Exact {
		rows[0] = []string{e.Quantity + " of", "exactly"}
	}
	for _, s := range append([]answer.Share{{Pattern: e.Of, Value: e.Value, Likely: [2]float64{*e.Likely[0], *e.Likely[1]}}}, e.Sections...) {
		row := []string{clip(s.Pattern), inPercent(s.Value, math.Round), inPercent(s.Likely[0], math.Floor) + " to " + inPercent(s.Likely[1], math.Ceil)}
		rows = append(rows, row[:len(rows[0])])
	}
	var p printer
	p.table(rows)
	p.undirectedView(e.Common)
	p.assumptions(e.Assumes)
	p.cost(e.Common)
	if e.Spent && !e.Exact {
		p.line("The budget ended first. For narrower intervals, %s.", extension(e.Common, "N"))
	}
	return p.flush(w)
}
