package report

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/linksonde/linksonde/crawl/result"
	"github.com/linksonde/linksonde/internal/findings"
	"github.com/linksonde/linksonde/internal/judge/rules"
	"github.com/linksonde/linksonde/internal/prose"
	"github.com/linksonde/linksonde/internal/site/urlshape"
)

// structureLines says how a site is linked, in an owner's words. quote makes a site's text fit to stand among them.
func structureLines(r *findings.Run, quote func(string) string) []string {
	if r.Shape == nil {
		return nil
	}
	return []string{joinSentences(orphansText(r, quote), depthText(r)), distanceText(r), joinSentences(equityLine(r, quote), idleEquityText(r, quote))}
}

func joinSentences(sentences ...string) string {
	return strings.Join(slices.DeleteFunc(sentences, func(s string) bool { return s == "" }), " ")
}

func orphansText(r *findings.Run, quote func(string) string) string {
	m := r.Rule(rules.Unreachable.Name)
	switch count := m.Certain.Low; {
	case m.Certain.Exact() && count == 0:
		return "No listed page is an orphan."
	case m.Certain.Exact():
		return "Orphans: " + exactText(rules.Unreachable, count, r.Listed) + "."
	case m.Likely.Low == 0 && saysLittle(m.Likely, r.Listed):
		return joinSentences("Orphans: not known yet, as the pages read hold a path to too few of the others.", strings.Join(measureNotes(m, r), " "))
	}
	text := "Orphans: likely " + sharesText(m.Likely, r.Listed) + "."
	if suspects := r.Suspects; len(suspects) > 0 {
		text += fmt.Sprintf(" No path was found to %s, such as %s.", prose.Counted(len(suspects), "sampled page"), quote(r.Short(r.Graph.URL(suspects[0]))))
	}
	return joinSentences(text, strings.Join(measureNotes(m, r), " "))
}

func depthText(r *findings.Run) string {
	within := r.Shape.Within[min(r.MaxDepth, len(r.Shape.Within))-1]
	// If no more pages lie further out, the smallest such distance says the most.
	for within.Clicks > 1 && r.Shape.Within[within.Clicks-2].Likely.Low >= within.Likely.Low {
		within = r.Shape.Within[within.Clicks-2]
	}
	share, clicks := percent(within.Likely.Low, r.Listed, math.Floor), prose.Counted(within.Clicks, "click")
	switch {
	case within.Certain.Low == r.Listed:
		return "All pages are within " + clicks + " of home."
	case within.Certain.Exact():
		return share + " of pages are within " + clicks + " of home."
	case 10*within.Likely.Low < r.Listed:
		return ""
	}
	return "Likely at least " + share + " of pages are within " + clicks + " of home."
}

// distanceText says how far the site is from one where every page leads to every other.
func distanceText(r *findings.Run) string {
	links, cutOff := r.Shape.Distance.Links, r.Shape.Distance.CutOff
	switch {
	case links.Certain.Exact() && links.Certain.Low == 0:
		return "Every working page on the list leads to every other."
	case links.Certain.Exact():
		return fmt.Sprintf("%s would connect the site. Cut off from home, one way or both: %s.", prose.Counted(links.Certain.Low, "new link"), prose.Counted(cutOff.Certain.Low, "page"))
	case saysLittle(cutOff.Likely, r.Listed) && links.Certain.Low == 0:
		return "How many new links would connect the site is not known yet."
	case saysLittle(cutOff.Likely, r.Listed):
		return fmt.Sprintf("It would take at least %s to connect the site.", prose.Counted(links.Certain.Low, "new link"))
	}
	needed := "at most " + about(links.Likely.High, math.Ceil)
	if links.Likely.Low > 0 {
		needed = prose.Number(links.Likely.Low) + " to " + about(links.Likely.High, math.Ceil)
	}
	return fmt.Sprintf("Likely at most %s working pages are cut off from home, and %s new links would connect the site.", about(cutOff.Likely.High, math.Ceil), needed)
}

func equityText(share float64) string {
	if share < 0.005 {
		return "under 1%"
	}
	if share >= 0.995 && share < 1 {
		return "over 99%"
	}
	return fmt.Sprintf("%.0f%%", 100*share)
}

// equityLine names what holds most of the link equity, and says how much is wasted if that is much.
func equityLine(r *findings.Run, quote func(string) string) string {
	const worthSaying, much = 0.03, 0.2
	e := r.Shape.Equity
	var parts []string
	if e.Pagination >= worthSaying {
		parts = append(parts, equityText(e.Pagination)+" on pagination")
	}
	for _, s := range prose.First(e.Sections, 2) {
		if len(e.Sections) > 1 && s.Share >= worthSaying {
			section := sectionOf(r, s.Pattern)
			parts = append(parts, fmt.Sprintf("%s on %s (%s of pages)", equityText(s.Share), sectionInSentence(r, section, quote), equityText(float64(section.Listed)/float64(r.Listed))))
		}
	}
	if others := e.Unlisted - e.Pagination; others >= much {
		parts = append(parts, equityText(others)+" on "+map[bool]string{true: "other "}[e.Pagination >= worthSaying]+"URLs that are not listed")
	}
	if e.Wasted >= worthSaying {
		parts = append(parts, equityText(e.Wasted)+" wasted on errors, redirects and noindex pages")
	}
	if len(parts) == 0 {
		return ""
	}
	return "Link equity" + map[string]string{"model": " (an estimate)"}[e.Basis] + ": " + strings.Join(parts, ", ") + "."
}

func sectionInSentence(r *findings.Run, s result.Section, quote func(string) string) string {
	switch {
	case s.Name != "" && urlshape.IsOnlyWildcards(s.Pattern):
		return `pages of the kind "` + quote(s.Name) + `"`
	case s.Rest && s.Pattern == r.Short(r.Root)+"*":
		return "pages in no other section"
	}
	return quote(s.Pattern)
}

func sectionOf(r *findings.Run, pattern string) result.Section {
	return r.Sections[slices.IndexFunc(r.Sections, func(s result.Section) bool { return s.Pattern == pattern })]
}

// idleEquityText names the section whose share of link equity is furthest above its share of visits.
func idleEquityText(r *findings.Run, quote func(string) string) string {
	const much, times = 0.1, 4
	if r.Traffic == nil || len(r.Sections) < 2 {
		return ""
	}
	visits := map[string]float64{}
	for _, s := range r.Traffic.Sections {
		visits[s.Pattern] = float64(s.Visits) / float64(r.Traffic.Visits)
	}
	idlest := slices.MaxFunc(r.Shape.Equity.Sections, func(a, b result.SectionShare) int {
		return cmp.Compare(a.Share-times*visits[a.Pattern], b.Share-times*visits[b.Pattern])
	})
	if idlest.Share < much || idlest.Share < times*visits[idlest.Pattern] {
		return ""
	}
	return fmt.Sprintf("%s has %s of the equity, but %s of the visits.", quote(idlest.Pattern), equityText(idlest.Share), equityText(visits[idlest.Pattern]))
}
