package gate

import (
	"slices"

	"github.com/linksonde/linksonde/crawl"
	"github.com/linksonde/linksonde/internal/judge/rules"
	"github.com/linksonde/linksonde/internal/site/sitegraph"
)

// A Standing is how a page or a reference stands to a baseline.
type Standing uint8

// The standings.
const (
	// Unsettled was left open by the baseline's run, so it cannot be compared.
	Unsettled Standing = iota
	// Settled was judged by that run.
	Settled
	// Renamed is a sound asset under a new version, or is not known to have been there. It is worth checking early.
	Renamed
	// Added is known to be new. A gate cannot pass until it is checked.
	Added
)

// Changes goes through the holders that can be compared with a baseline: the
// pages that it covers, and the style sheets that those lead to and that its run
// did not leave unopened.
type Changes struct {
	Source
	baseline *Baseline
	names    namer
	visit    func(holder string, ref Reference, s Standing)
	// sheets holds those that have been met, and awaited the URLs whose answer one of them waits for.
	sheets, awaited map[string]bool
}

// Changes returns a walk that calls visit for each reference of such a holder.
func (b *Baseline) Changes(s Source, visit func(holder string, ref Reference, s Standing)) *Changes {
	return &Changes{Source: s, baseline: b, names: namesIn(s.Scope), visit: visit, sheets: map[string]bool{}, awaited: map[string]bool{}}
}

// Standing is that of a vertex.
func (c *Changes) Standing(v sitegraph.Vertex) Standing {
	b, name := c.baseline, c.names.name(c.Graph.URL(v))
	switch {
	case c.Graph.IsListed(v) && b.isNewlyListed(name):
		return Added
	case b.covers(name, false):
		return Settled
	}
	return Unsettled
}

// See takes an answer that has just come. v is None for one outside the graph.
func (c *Changes) See(v sitegraph.Vertex, p *crawl.Page) {
	if c.awaited[p.URL] {
		delete(c.awaited, p.URL)
		c.open(p.URL)
	}
	if v != sitegraph.None && (p.Outcome == crawl.HTML || p.Outcome == crawl.Redirect) && c.Standing(v) != Unsettled {
		c.take(c.Graph.URL(v), p)
	}
}

// SeeAll takes every page of the graph.
func (c *Changes) SeeAll() {
	for _, p := range c.Graph.Pages() {
		if c.Standing(p.Vertex) != Unsettled {
			c.See(p.Vertex, c.Stored(c.Graph.URL(p.Vertex)))
		}
	}
}

func (c *Changes) open(sheet string) {
	switch end, p := c.End(sheet); {
	case p.URL == "":
		c.awaited[end] = true
	case p.Outcome == crawl.File:
		c.take(end, p)
	}
}

func (c *Changes) take(url string, p *crawl.Page) {
	b, holder, refs := c.baseline, c.names.name(url), c.references(p)
	sameFragments := b.references.has(fragmentsMark(c.names, holder, refs))
	for _, ref := range refs {
		name := c.names.name(ref.URL + ref.fragment)
		standing := c.standingOf(holder, ref, name)
		if standing == Added && ref.Rule == rules.BrokenFragments && sameFragments {
			standing = Settled
		}
		c.visit(url, ref, standing)
		if ref.isSheet && !c.sheets[ref.URL] && !b.leftOpen(ref.Rule, name) {
			c.sheets[ref.URL] = true
			c.open(ref.URL)
		}
	}
}

func (c *Changes) standingOf(holder string, ref Reference, name string) Standing {
	b := c.baseline
	// A page that has left the list has often been deleted.
	delisted := ref.Rule == rules.BrokenLinks && ref.Vertex != sitegraph.None && !c.Graph.IsListed(ref.Vertex) && b.listed.has(name) && b.good.has(name)
	switch {
	case delisted || b.lacks(holder, ref, name):
		return Added
	case !slices.Contains(b.rules, ref.Rule.Name) || c.wasLeftOpen(ref):
		return Unsettled
	case b.format == 1 && ref.Rule == rules.BrokenLinks && b.Partial() && !b.read.has(name):
		return Renamed
	case b.format > 1 && isAssetRule(ref.Rule.Name) && !b.good.has(name):
		return Renamed
	}
	return Settled
}

// wasLeftOpen reports whether the baseline's run could not judge a reference's target.
func (c *Changes) wasLeftOpen(ref Reference) bool {
	return slices.ContainsFunc(c.spellings(ref), func(url string) bool { return c.baseline.leftOpen(ref.Rule, c.names.name(url)) })
}
