package gate

import (
	"slices"
	"strings"

	"github.com/linksonde/linksonde/crawl"
	"github.com/linksonde/linksonde/internal/findings"
	"github.com/linksonde/linksonde/internal/judge/rules"
	"github.com/linksonde/linksonde/internal/site/sitegraph"
)

// A use is a reference of a holder that can be compared, by the URL of a fault that it may lead to.
type use struct {
	// holder is a page's URL, or anySheet.
	holder, target string
}

const anySheet = ""

// uses says how the references of one use stand.
type uses struct {
	// judged is set if the baseline's run would have found the fault through one of them.
	judged bool
	// added is set if one of them is new.
	added bool
}

// walk goes through the references once, for the gaps and for the uses of targets that have faults.
func (c *comparer) walk() {
	if c.uses != nil {
		return
	}
	c.uses = map[use]uses{}
	g := c.run.Graph
	c.changes = c.Changes(sourceOf(c.run), func(holder string, ref Reference, standing Standing) {
		c.noteGap(ref, standing)
		c.sheetsLeftOpen = c.sheetsLeftOpen || ref.isSheet && standing == Unsettled
		redirects := ref.Vertex != sitegraph.None && g.Page(ref.Vertex) != nil && g.Page(ref.Vertex).Moved
		if standing != Added && !redirects && c.truths.of(ref) != rules.Yes {
			return
		}
		if v := g.Find(holder); v == sitegraph.None || g.Page(v) == nil || g.Page(v).Outcome == crawl.File {
			holder = anySheet
		}
		if ref.Rule == rules.BrokenFragments && c.restsOnHost(ref.Rule, ref.URL) {
			standing = Unsettled
		}
		for _, url := range c.changes.spellings(ref) {
			key := use{holder, c.run.Scope.Key(url)}
			c.uses[key] = uses{c.uses[key].judged || standing != Unsettled, c.uses[key].added || standing == Added}
		}
	})
	c.changes.SeeAll()
}

// wouldHaveSeen reports whether the baseline would have an occurrence, had it been there then.
func (c *comparer) wouldHaveSeen(rule *rules.Rule, o occurrence) bool {
	leftOpen := c.leftOpen(rule, c.names.name(o.fault.URL))
	if o.page == sitegraph.None {
		return !leftOpen && c.extent != somePages
	}
	g, key := c.run.Graph, c.run.Scope.Key
	c.walk()
	holder := g.URL(o.page)
	if o.sheetPages > 0 {
		holder = anySheet
	}
	u, isReference := c.uses[use{holder, key(o.fault.URL)}]
	isReference = isReference && isReferenceRule(rule)
	switch {
	case isReference && rule == rules.BrokenLinks && g.Page(o.page).Moved && c.references.has(pairOf(o.where, o.target)):
		return false // that run counted the link to the redirect in its place
	case isReference:
		return u.judged
	case o.sheetPages > 0 && c.sheetsLeftOpen, !c.covers(o.where, g.IsListed(o.page)):
		return false
	case rule.Pages == nil:
		return !leftOpen
	}
	// A page may have been at fault for one of its links, while another was still unread.
	evidence := o.evidence(c.run, rule)
	return len(evidence) == 0 && !leftOpen || slices.ContainsFunc(evidence, func(e rules.Evidence) bool {
		u, isReference := c.uses[use{holder, key(e.Target)}]
		return !c.inKnownTemplate(rule, o, e) && (u.added || !leftOpen && (u.judged || !isReference))
	})
}

func isReferenceRule(rule *rules.Rule) bool {
	return rule == rules.BrokenLinks || rule == rules.BrokenFragments || rule == rules.SharingImageBroken || loadsThroughSheets(rule)
}

// needsLaterChecks reports whether only checks newer than the baseline's find an occurrence.
func (c *comparer) needsLaterChecks(rule *rules.Rule, o occurrence) bool {
	if c.revision >= rules.CurrentRevision {
		return false
	}
	if c.run.Details.Since(rule, *o.fault) > c.revision || c.restsOnHost(rule, o.fault.URL) {
		return true
	}
	if o.page != sitegraph.None && c.restsOnHost(rule, c.run.Graph.URL(o.page)) {
		return true
	}
	evidence := o.evidence(c.run, rule)
	return len(evidence) > 0 && !slices.ContainsFunc(evidence, func(e rules.Evidence) bool {
		return e.Since <= c.revision && !c.restsOnHost(rule, e.Target) && !c.inKnownTemplate(rule, o, e)
	})
}

// restsOnHost reports whether a directory's fault at a URL may come from rules
// of its host. The first revision read few of those.
func (c *comparer) restsOnHost(rule *rules.Rule, url string) bool {
	if c.run.Directory == "" || c.revision >= rules.SecondRevision || url == "" {
		return false
	}
	p := c.run.Details.Stored(url)
	switch {
	case rule.Measure > 0 && rule.Pages != nil:
		return c.hostHidesFiles()
	case rule == rules.BrokenLinks: // without a file, it was broken before too
		return p.Outcome == crawl.Redirect && hasFile(c.run, url)
	}
	return p.Outcome == crawl.Redirect || p.Outcome == crawl.Broken && p.Status == 0
}

// hasFile reports whether a directory has a page that would answer a URL, but for a rule.
func hasFile(run *findings.Run, url string) bool {
	bare := strings.TrimSuffix(url, "/")
	return slices.ContainsFunc([]string{url, bare + ".html", bare + "/index.html"}, func(file string) bool {
		v := run.Graph.Find(file)
		return v != sitegraph.None && run.Graph.IsListed(v)
	})
}

func hostHidesFiles(run *findings.Run) bool {
	return slices.ContainsFunc(run.Graph.Pages(), func(p sitegraph.Page) bool {
		return p.Outcome == crawl.Redirect && hasFile(run, run.Graph.URL(p.Vertex))
	})
}
