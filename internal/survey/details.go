package survey

import (
	"iter"

	"github.com/linksonde/linksonde/internal/judge/measure"
	"github.com/linksonde/linksonde/internal/judge/rules"
	"github.com/linksonde/linksonde/internal/site/sitegraph"
)

// details is the [findings.Details] of a survey. It asks the rules' own judges,
// which read the stored pages again.
type details struct {
	*rules.Site
	all     *measure.Tallies
	tallies map[*rules.Rule]measure.Tally
}

func newDetails(ts *measure.Tallies) details {
	d := details{Site: ts.Site, all: ts, tallies: map[*rules.Rule]measure.Tally{}}
	for _, t := range ts.All {
		d.tallies[t.Rule()] = t
	}
	return d
}

func (d details) Evidence(rule *rules.Rule, f rules.Fault, page sitegraph.Vertex) []rules.Evidence {
	return d.tallies[rule].Evidence(f, page)
}

func (d details) Truth(rule *rules.Rule, url string) rules.Truth { return d.tallies[rule].Truth(url) }

func (d details) Truths(rule *rules.Rule) func(sitegraph.Vertex) rules.Truth {
	return d.all.Truths(rule)
}

func (d details) Unsettled(rule *rules.Rule) iter.Seq[string] {
	return measure.Unsettled(d.Site, d.tallies[rule])
}
