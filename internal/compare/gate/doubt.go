package gate

import (
	"fmt"
	"net/http"

	"github.com/dustin/go-humanize/english"

	"github.com/linksonde/linksonde/crawl"
	"github.com/linksonde/linksonde/crawl/result"
	"github.com/linksonde/linksonde/internal/judge/rules"
	"github.com/linksonde/linksonde/internal/site/sitegraph"
)

// gaps are what a run has left unknown, and must not if its gate is to pass.
type gaps struct {
	// added are new since the baseline, and failed were judged by its run.
	added, failed result.Examples
	// pathless are new pages of which it is not known whether a path leads there and back.
	pathless result.Examples
	// moved are faults that are new, unless they have come from an unread page of the same list.
	moved result.Examples
}

// doubt says why a run cannot pass, though it has found no new fault. A budget
// that ran out among old pages is no reason, and nor is what the baseline's run could not read either.
func (c *comparer) doubt() string {
	switch r := c.run; {
	case r.Run.Interrupted:
		return "the crawl was stopped early"
	case r.ListIncomplete:
		return "a part of the list could not be read"
	case c.hadList && r.Listed == 0:
		return "the baseline's run had a list of the site's URLs, and this one has none"
	}
	c.walk()
	c.findPageGaps()
	say := func(urls result.Examples, noun, what string) string {
		return fmt.Sprintf("%s, such as %.100s, %s", english.Plural(urls.Count, noun, ""), c.run.Short(urls.URLs[0]), what)
	}
	switch {
	case c.gaps.failed.Count > 0:
		return say(c.gaps.failed, "URL", "could not be read")
	case c.gaps.added.Count > 0:
		return say(c.gaps.added, "new URL", "went unchecked")
	case c.gaps.pathless.Count > 0:
		return say(c.gaps.pathless, "new page", "had no known path from home and back; a larger --budget may find one")
	case c.gaps.moved.Count > 0:
		return say(c.gaps.moved, "fault", "may be new, or may have moved from an unread page of the same list")
	}
	return ""
}

func (c *comparer) findPageGaps() {
	g := c.run.Graph
	for v := range sitegraph.Vertex(g.Len()) {
		if g.Allowed(v) || g.Known(v) && !g.IsListed(v) {
			continue
		}
		switch url, standing := g.URL(v), c.changes.Standing(v); {
		case standing == Added && !g.Known(v):
			c.gaps.added.Add(url)
		case standing == Added && !c.isMeasured(url):
			c.gaps.pathless.Add(url)
		case standing == Settled && !g.Known(v) && !c.isKnownFault(url) && (g.Page(v) != nil || c.run.ReadsAll && !g.InTrap(v)):
			c.gaps.failed.Add(url)
		}
	}
}

// isMeasured reports whether each measure of pages is decided for a listed URL.
func (c *comparer) isMeasured(url string) bool {
	for _, t := range c.run.Checks {
		if t.Rule.Measure > 0 && t.Rule.Pages != nil && c.run.Details.Truth(t.Rule, url) == rules.Maybe {
			return false
		}
	}
	return true
}

// isKnownFault reports whether the baseline has a URL as a broken target, which can get no worse.
func (c *comparer) isKnownFault(url string) bool { return c.brokenTargets[c.names.name(url)] }

// noteGap looks at one reference of a holder that can be compared.
func (c *comparer) noteGap(ref Reference, standing Standing) {
	if standing == Unsettled || c.truths.of(ref) != rules.Maybe {
		return
	}
	switch ref.Rule {
	case rules.BrokenLinks, rules.BrokenFragments:
		if standing == Added && (ref.Vertex == sitegraph.None || !c.isOldFailure(ref.Vertex)) {
			c.gaps.added.Add(ref.URL)
		}
	case rules.BrokenExternal:
		// Another site's wall for bots says nothing about a new link, and never will.
		if standing == Added && !c.run.ExternalAsked[ref.URL] {
			c.gaps.added.Add(ref.URL)
		} else if standing == Settled && c.run.ReadsAll && c.good.has(c.names.name(ref.URL)) {
			c.gaps.failed.Add(ref.URL)
		}
	default:
		c.noteAssetGap(ref, standing)
	}
}

// isOldFailure reports whether a page cannot be read, and could not in the baseline's run either.
func (c *comparer) isOldFailure(v sitegraph.Vertex) bool {
	g := c.run.Graph
	end, _ := g.EndOfRedirects(v)
	return g.Page(end) != nil && c.failed.has(c.names.name(g.URL(end)))
}

func (c *comparer) noteAssetGap(ref Reference, standing Standing) {
	end, p := c.changes.End(ref.URL)
	place, _ := c.run.Scope.PlaceAsset(end)
	switch failed := p.URL != "" && (p.Outcome == crawl.Unknown || p.Status == http.StatusUnauthorized); {
	case place == crawl.Blocked && (c.format == 1 || c.leftOpen(ref.Rule, c.names.name(ref.URL))):
		// The owner has long kept it from every crawl.
	case standing == Added:
		c.gaps.added.Add(ref.URL)
	case (failed || place == crawl.Blocked || c.run.ReadsAll) && !c.isKnownFault(ref.URL):
		c.gaps.failed.Add(ref.URL)
	}
}
