package report

import (
	"fmt"
	"strings"

	"github.com/linksonde/linksonde/internal/report/audit"
	"github.com/linksonde/linksonde/internal/result"
)

// Notes returns the warnings, and all that limits a report, a sentence or two each.
func Notes(s *audit.Site) []string { return append(warnings(s), limitations(s)...) }

func warnings(s *audit.Site) []string {
	var lines []string
	for _, warning := range s.Result.Warnings {
		lines = append(lines, "Warning: "+withPaths(s, warning))
	}
	return lines
}

func limitations(s *audit.Site) []string {
	var lines []string
	if g := s.Graph; !g.Complete() {
		line := fmt.Sprintf("The crawl is partial: it read %s of the %s found. Counts of in-links are lower bounds",
			number(len(g.Pages())-g.Unknown()), counted(g.Len(), "URL"))
		if !g.Closed() {
			line += ", depths are upper bounds, and a page with no known path is a suspect, not an orphan"
		}
		lines = append(lines, line+".")
		if gates := s.Result.Gates; len(gates) > 0 && result.Outcome(gates) != result.Undecided {
			lines = append(lines, "A crawl stops once its gates are decided. Without --fail-on it would spend its whole budget.")
		}
	}
	if s.Result.Links != "all" {
		lines = append(lines, "Only the links of the view "+s.Result.Links+" count.")
	}
	if s.ForeignCanonicals > 0 {
		lines = append(lines, fmt.Sprintf("The canonicals of %s were not checked, as the directory's address is not known. Give it with crawl --base-url.",
			counted(s.ForeignCanonicals, "page")))
	}
	return append(lines, caveats(s.Result)...)
}

// withPaths leaves a made-up origin out of a text.
func withPaths(s *audit.Site, text string) string {
	if s.Unpublished() {
		return strings.ReplaceAll(text, s.Result.Origin+"/", "/")
	}
	return text
}
