package report

import (
	"cmp"
	"fmt"
	"math"
	"path/filepath"
	"strings"

	"github.com/linksonde/linksonde/crawl/result"
	"github.com/linksonde/linksonde/internal/findings"
	"github.com/linksonde/linksonde/internal/report/audit"
)

// measureNotes say what a measure would be on a supposition, and what it takes on trust.
func measureNotes(m result.Measure, r *findings.Run) []string {
	var notes []string
	switch s := m.Supposing; {
	case s.RefutedAt != "":
		notes = append(notes, "A pager breaks off at "+clip(r.Short(s.RefutedAt))+": the pages behind it may have no path.")
	case s.That != "" && s.Pagers.High < m.Likely.High:
		notes = append(notes, fmt.Sprintf("At most %s, supposing that %s (--assume pagers).", percent(s.Pagers.High, r.Listed, math.Ceil), s.That))
	}
	if len(m.Assumes) > 0 {
		notes = append(notes, "If "+strings.Join(m.Assumes, ", and ")+".")
	}
	return notes
}

// exportCommand is the command for another form of the same report. It names
// no folder, as a report is made to be sent on.
func exportCommand(r *findings.Run, flags string) string {
	return reportCommand(r, filepath.Base(cmp.Or(r.Run.Cache, "CACHE")), flags)
}

// reportCommand is the command for a report on the same run, with the same links.
func reportCommand(r *findings.Run, cache, flags string) string {
	if strings.HasPrefix(cache, "-") {
		cache = "./" + cache
	}
	cache = shellWord(cache)
	if r.Run.Number > 1 {
		cache += fmt.Sprint(" --run ", r.Run.Number)
	}
	if r.Links != "all" {
		cache += " --links " + shellWord(r.Links)
	}
	return "linksonde report " + cache + " " + flags
}

// dominatorsText introduces the pages that others hang from.
func dominatorsText(dominators []audit.Dominator) string {
	if len(dominators) == 0 {
		return "Apart from the start, no page is the only way to another."
	}
	return "Each is the only way to other pages. Remove it, and this many become unreachable."
}
