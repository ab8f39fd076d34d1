package report

import (
	"fmt"
	"slices"
	"strings"

	"github.com/linksonde/linksonde/crawl/result"
	"github.com/linksonde/linksonde/internal/findings"
	"github.com/linksonde/linksonde/internal/prose"
	"github.com/linksonde/linksonde/internal/report/audit"
)

// Notes returns the causes and warnings, and all that limits a report, a sentence or two each.
func Notes(s *audit.Site) []string {
	return slices.Concat(causes(s.Result), warnings(s.Result), limitations(s))
}

// causes say what probably went wrong. They come before any figure.
func causes(r *findings.Run) []string { return withPaths(r, "", r.Causes) }

func warnings(r *findings.Run) []string { return withPaths(r, "Warning: ", r.Warnings) }

func guesses(r *findings.Run) []string { return withPaths(r, "", r.Guesses) }

func limitations(s *audit.Site) []string {
	var lines []string
	if g := s.Graph; !g.Complete() {
		line := fmt.Sprintf("The crawl is partial: it read %s of the %s found. Counts of in-links are lower bounds",
			prose.Number(len(g.Pages())-g.Unknown()), prose.Counted(g.Len(), "URL"))
		if !g.Closed() {
			line += ", depths are upper bounds, and a page with no known path need not be an orphan"
		}
		lines = append(lines, line+".")
		if gates := s.Result.Gates; len(gates) > 0 && !slices.ContainsFunc(gates, isRegression) && result.Outcome(gates) != result.Undecided {
			lines = append(lines, "A crawl stops once its gates are decided. Without --fail-on it would spend its whole budget.")
		}
	}
	if s.Result.Links != "all" {
		lines = append(lines, "Only the links of the view "+s.Result.Links+" count.")
	}
	return slices.Concat(lines, guesses(s.Result), caveats(s.Result))
}

// withPaths puts a label before each text, and leaves a made-up origin out of it.
func withPaths(r *findings.Run, label string, texts []string) []string {
	lines := make([]string, len(texts))
	for i, text := range texts {
		if lines[i] = label + text; r.Unpublished() {
			lines[i] = strings.ReplaceAll(lines[i], r.Origin()+"/", "/")
		}
	}
	return lines
}

// caveats returns all that limits a result, a sentence each.
func caveats(r *findings.Run) []string {
	short := r.Short
	var lines []string
	if r.Run.Interrupted && r.Run.Cache == "" {
		lines = append(lines, "The crawl was stopped early.")
	} else if r.Run.Interrupted {
		lines = append(lines, "The crawl was stopped early. The same crawl command resumes it.")
	}
	if r.Run.Missing > 0 {
		lines = append(lines, fmt.Sprintf("These questions called for %s that this run does not have.", prose.Counted(r.Run.Missing, "page")))
	}
	if r.Unknown.Count > 0 {
		lines = append(lines, fmt.Sprintf("Could not be read, which widens the answers: %s. crawl --continue tries again.", withReasons(r.Unknown, short)))
	}
	for _, rule := range measures(r.Measures) {
		if unknown := r.Measures[rule.Name].Unknown; unknown.Count > 0 {
			lines = append(lines, fmt.Sprintf("%s: no clear answer came from %s.", rule.Title, withReasons(unknown, short)))
		}
	}
	// With proved orphans, a warning has said this.
	if g := r.Graph; r.Blocked.Count > 0 && (!g.Closed() || g.Suspects() == 0) {
		lines = append(lines, fmt.Sprintf("Linked but forbidden by robots.txt, and so perhaps hiding paths: %s.", some(r.Blocked.URLs, r.Blocked.Count, short)))
	}
	if r.OutOfScope.Count > r.Forbidden { // a warning has named those
		lines = append(lines, fmt.Sprintf("Listed but out of scope, and not counted: %s.", some(r.OutOfScope.URLs, r.OutOfScope.Count, short)))
	}
	if len(r.NotChecked) > 0 {
		lines = append(lines, "Not checked: "+strings.Join(r.NotChecked, ", ")+".")
	}
	return lines
}

func withReasons(e result.Examples, short func(string) string) string {
	return some(e.URLs, e.Count, func(url string) string { return clip(short(url)) + prose.Bracketed(e.Reasons[url]) })
}

// gateLines says how each gate stands.
func gateLines(r *findings.Run) []string {
	var lines []string
	for _, gate := range r.Gates {
		state := "undecided."
		switch {
		case gate.State == result.Passed:
			state = "passed."
		case gate.State == result.Failed:
			state = "FAILED."
		case gate.Needs == 0 && r.Baseline == nil && !isRegression(gate) && !r.ListIncomplete && r.Graph.Unread() > 0:
			state += " The budget that would decide it cannot be forecast."
		default:
			state += " " + gateReason(r, gate)
		}
		lines = append(lines, "Gate "+gate.Gate+": "+state)
	}
	return lines
}
