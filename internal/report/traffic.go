package report

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"github.com/linksonde/linksonde/crawl/result"
	"github.com/linksonde/linksonde/internal/findings"
	"github.com/linksonde/linksonde/internal/prose"
)

// trafficShown is how many rules, pages or groups of requests a line about traffic names.
const trafficShown = 4

// trafficLines says what the traffic shows. It is empty for a run that has none.
func trafficLines(r *findings.Run) []string {
	t := r.Traffic
	if t == nil {
		return nil
	}
	lines := []string{fmt.Sprintf("Traffic: %s to %s. The pages read have %s of them.", prose.Counted(t.Visits, "visit"), prose.Counted(t.URLs, "URL"), shareOf(t.Read, t.Visits))}
	checks := slices.DeleteFunc(slices.Clone(r.Checks), func(c *findings.Check) bool {
		return r.Rule(c.Rule.Name).Visits.Certain.Low == 0 || c.Rule.Severity == result.Notice || c.Rule.Carries != nil || c.Rule.ByPaths
	})
	slices.SortStableFunc(checks, func(a, b *findings.Check) int {
		// "error" sorts before "warning".
		return cmp.Or(cmp.Compare(a.Rule.Severity, b.Rule.Severity), r.Rule(b.Rule.Name).Visits.Likely.Low-r.Rule(a.Rule.Name).Visits.Likely.Low)
	})
	for _, c := range prose.First(checks, trafficShown) {
		likely := r.Rule(c.Rule.Name).Visits.Likely
		share := shareOf(likely.Low, t.Visits)
		if high := shareOf(likely.High, t.Visits); high != share {
			share = "likely " + share + " to " + high
		}
		lines = append(lines, fmt.Sprintf("  %s: %s of visits%s.", c.Rule.Title, share, busiestFault(r, c)))
	}
	for _, join := range []struct {
		what  string
		pages result.VisitedPages
	}{{"orphans", t.Orphans}, {fmt.Sprintf("more than %d clicks from home", r.MaxDepth), t.Deep}, {"missing from the sitemap or list", t.Unlisted}} {
		if p := join.pages; p.Count > 0 {
			lines = append(lines, fmt.Sprintf("  Visited, but %s: %s with %s, such as %s (%s).",
				join.what, prose.Counted(p.Count, "page"), prose.Counted(p.Visits, "visit"), clip(r.Short(p.Pages[0].URL)), prose.Number(p.Pages[0].Visits)))
		}
	}
	return append(lines, requestLines(t.Requests)...)
}

// busiestFault names the most visited page that is proved to have a fault.
func busiestFault(r *findings.Run, c *findings.Check) string {
	pages := slices.Concat(c.Pages, c.VisitedUnlisted)
	for _, f := range c.Targets {
		pages = append(pages, f.Pages...)
	}
	if len(pages) == 0 {
		return ""
	}
	v := slices.MaxFunc(pages, func(a, b findings.Vertex) int { return r.Visits(a) - r.Visits(b) })
	return fmt.Sprintf(", such as the %s to %s", prose.Number(r.Visits(v)), clip(r.Short(r.Graph.URL(v))))
}

func requestLines(r *result.Requests) []string {
	if r == nil {
		return nil
	}
	lines := []string{fmt.Sprintf("Requests by %s: %s.", clip(r.Agent), prose.Number(r.Total))}
	for _, by := range []struct {
		what   string
		groups []result.RequestGroup
	}{{"section", r.Sections}, {"status", r.Statuses}, {"parameter", r.Parameters}} {
		var parts []string
		for _, g := range prose.First(by.groups, trafficShown) {
			part := clip(g.Name) + " " + shareOf(g.Requests, r.Total)
			if g.Wasted > 0 && by.what == "status" {
				part += " (such as " + clip(g.Example) + ")"
			} else if g.Wasted > 0 {
				part += " (" + prose.Number(g.Wasted) + " redirected or failed)"
			}
			parts = append(parts, part)
		}
		if len(parts) > 0 {
			lines = append(lines, fmt.Sprintf("  By %s: %s.", by.what, strings.Join(parts, ", ")))
		}
	}
	return lines
}

// shareOf never rounds a part to nothing or to all.
func shareOf(part, whole int) string {
	share := 100 * float64(part) / float64(whole)
	switch {
	case part > 0 && share < 0.05:
		return "under 0.1%"
	case part < whole && share >= 99.95:
		return "over 99.9%"
	}
	return strings.TrimSuffix(fmt.Sprintf("%.1f", share), ".0") + "%"
}
