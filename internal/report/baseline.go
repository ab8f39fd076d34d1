package report

import (
	"fmt"
	"slices"
	"strings"

	"github.com/linksonde/linksonde/crawl/result"
	"github.com/linksonde/linksonde/internal/findings"
	"github.com/linksonde/linksonde/internal/prose"
)

// baselineRows is the longest list of faults or lines for a person, and placesShown that of one fault's places.
const baselineRows, placesShown = 20, 3

// baselineLines says how a run stands to its baseline, if it has one. A line that
// starts with two spaces is an item under the line before.
func baselineLines(r *findings.Run) []string {
	c := r.Baseline
	if c == nil {
		return nil
	}
	lines := []string{tallyLine(c)}
	for _, line := range newLines(r) {
		lines = append(lines, "  "+line)
	}
	return slices.Concat(lines, fixedLines(c, baselineRows), extentLines(c))
}

// newLines names the first new faults at their places, as compilers do.
func newLines(r *findings.Run) (lines []string) {
	c, at := r.Baseline, newLocator(r, workingDirectory())
	for _, f := range prose.First(c.New, baselineRows) {
		for i, place := range prose.First(f.Places, placesShown) {
			line := at.where(place) + ": " + at.what(f, place)
			if i == placesShown-1 && len(f.Places) > placesShown {
				line += " (and elsewhere: " + prose.Counted(f.Pages, "page") + " in all)"
			}
			lines = append(lines, line)
		}
	}
	if more := c.NewCount - baselineRows; more > 0 {
		lines = append(lines, fmt.Sprintf("and %s more; --format json lists the first %s", prose.Number(more), prose.Number(result.MaxURLs)))
	}
	return lines
}

func tallyLine(c *result.Comparison) string {
	return fmt.Sprintf("Against the baseline: %s, and %s known.", prose.Counted(c.NewCount, "new fault"), prose.Number(c.Known))
}

func fixedLines(c *result.Comparison, most int) []string {
	if len(c.Fixed) == 0 {
		return nil
	}
	lines := []string{fmt.Sprintf("Fixed: %s that the baseline no longer needs. Edit it, or run --write-baseline again.", prose.Counted(len(c.Fixed), "line"))}
	for _, line := range prose.First(c.Fixed, most) {
		lines = append(lines, "  "+clip(line))
	}
	if more := len(c.Fixed) - most; more > 0 {
		lines = append(lines, fmt.Sprintf("  and %s more, which --format json lists", prose.Number(more)))
	}
	return lines
}

// extentLines says how much was compared.
func extentLines(c *result.Comparison) []string {
	line := fmt.Sprintf("Compared: %s of the %s read", prose.Number(c.Compared), prose.Counted(c.Read, "URL"))
	if c.Compared < c.Read {
		line += ", as the earlier run had not read the rest"
	}
	lines := []string{line + "."}
	if c.Uncompared > 0 {
		lines = append(lines, fmt.Sprintf("Not compared: %s that the earlier run could not have seen.", prose.Counted(c.Uncompared, "fault")))
	}
	if len(c.RulesUncompared) > 0 {
		lines = append(lines, "Checked in only one of the two runs, and not compared: "+strings.Join(c.RulesUncompared, ", ")+".")
	}
	if c.Doubt != "" {
		lines = append(lines, "More may be new, and nothing is called fixed, as "+c.Doubt+".")
	}
	return lines
}
