package report

import (
	"fmt"
	"math"
	"path"
	"path/filepath"
	"slices"
	"strings"

	"github.com/linksonde/linksonde/internal/findings"
	"github.com/linksonde/linksonde/internal/prose"
)

// fixWords says how far a fix reaches, and where it is, in any format.
type fixWords struct {
	*findings.Run
	at locator
	// quote makes a site's text fit to stand among those words.
	quote func(string) string
}

func newFixWords(r *findings.Run, quote func(string) string) fixWords {
	at := newLocator(r, workingDirectory())
	if filepath.IsAbs(at.folder) { // the whole path would fill the line
		at.folder = path.Base(at.folder)
	}
	return fixWords{r, at, quote}
}

// extent is the reach and the place of a family's first fix, and the number of the others.
func (w fixWords) extent(family findings.Family) string {
	sentences := []string{w.reach(family[0]), w.example(family[0])}
	if others := len(family) - 1; others > 0 {
		sentences = append(sentences, fmt.Sprintf("%s more like it, for %s in all.", prose.Number(others), prose.Counted(family.Seen(), "page")))
	}
	return strings.Join(slices.DeleteFunc(sentences, func(s string) bool { return s == "" }), " ")
}

// reach says how many pages a fix affects, unless the fix has said so itself.
func (w fixWords) reach(fix *findings.Fix) string {
	var text string
	switch seen := prose.Counted(fix.Seen, "page"); {
	case fix.Estimate > fix.Seen && fix.Likely != nil:
		text = fmt.Sprintf("About %s pages (likely %s to %s); %s seen.", about(fix.Estimate, math.Round), about(fix.Likely.Low, math.Floor), about(min(fix.Likely.High, w.Listed), math.Ceil), prose.Number(fix.Seen))
	case fix.Estimate > fix.Seen:
		text = fmt.Sprintf("About %s pages; %s seen.", about(fix.Estimate, math.Round), prose.Number(fix.Seen))
	case fix.Seen <= 2 || strings.Contains(fix.Do, seen) || fix.Link != nil:
	case w.Whole():
		text = seen + "."
	default:
		text = seen + " seen."
	}
	if visits := fix.Visits; visits > 0 && !strings.Contains(fix.Do, w.VisitsText(visits)) {
		text = strings.TrimSpace(text + " " + w.VisitsText(visits) + ".")
	}
	return text
}

// about rounds an estimate to two digits, which is as many as a sample supports.
func about(n int, round func(float64) float64) string {
	unit := math.Pow(10, max(0, math.Floor(math.Log10(float64(max(n, 1))))-1))
	return prose.Number(int(round(float64(n)/unit) * unit))
}

// example names the first place of a fix, unless that adds nothing to the fix itself.
func (w fixWords) example(fix *findings.Fix) string {
	if len(fix.Places) == 0 || fix.Link != nil {
		return ""
	}
	place := fix.Places[0]
	line, _ := position(place)
	where := w.at.file(place)
	switch {
	case line == 0 && place.Source == "" && strings.Contains(fix.Do, w.Short(place.Page)):
		return ""
	case where == "" && line > 0:
		where = w.quote(w.Short(place.Page)) + fmt.Sprint(", line ", line)
	case where == "":
		where = w.quote(w.Short(place.Page))
	case line > 0:
		where = w.quote(fmt.Sprint(where, ":", line))
	default:
		where = w.quote(where)
	}
	if target := w.Short(place.Target); target != "" && fix.Lead().Pages != nil && !strings.Contains(fix.Do, target) && fix.Lead().SaysOf == "" {
		where += " and " + w.quote(target)
	}
	if fix.Seen == 1 && len(fix.Places) == 1 {
		return "At " + where + "."
	}
	return "Such as " + where + "."
}
