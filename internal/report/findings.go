package report

import (
	"fmt"
	"slices"
	"strings"

	"github.com/linksonde/linksonde/crawl/result"
	"github.com/linksonde/linksonde/internal/findings"
	"github.com/linksonde/linksonde/internal/judge/rules"
	"github.com/linksonde/linksonde/internal/report/audit"
)

// A wording puts findings in a site owner's words, for any format.
type wording struct {
	*audit.Run
	// quote makes a site's text fit to stand among those words.
	quote func(string) string
	// folder goes before the name of a file.
	folder string
}

// chiefFindings parts the few findings that matter most from the others. Orphans,
// or suspects worth a look, are always among the few, and a notice only if nothing is graver.
func chiefFindings(all []*audit.Finding, most int) (chief, others []*audit.Finding) {
	if slices.ContainsFunc(all, isAboutPaths) {
		most--
	}
	for _, f := range all {
		switch {
		case f.Restates:
		case isAboutPaths(f):
			chief = append(chief, f)
		case most > 0 && (f.Severity != result.Notice || all[0].Severity == result.Notice):
			chief, most = append(chief, f), most-1
		default:
			others = append(others, f)
		}
	}
	return chief, others
}

func isAboutPaths(f *audit.Finding) bool { return f.Rule.ByPaths }

// summary says in one line what to fix first, and how the orphans stand.
func (w wording) summary(chief []*audit.Finding) string {
	r := w.Result
	proved := slices.DeleteFunc(slices.Clone(chief), func(f *audit.Finding) bool { return f.Kind == audit.Suspects })
	text := "The fetched pages show nothing to fix."
	if len(proved) > 0 {
		text = "Fix first: " + listOfFindings(proved, len(proved)) + "."
	} else if len(chief) > 0 {
		text = "No fault is proved yet."
	}
	if r.Listed == 0 {
		return text + " Orphans cannot be known without a list."
	}
	switch m := r.Rule(rules.Unreachable.Name); {
	case !m.Certain.Exact():
		return text + " Orphans: likely " + sharesText(m.Likely, r.Listed) + "."
	case m.Certain.Low == 0:
		return text + " No listed page is an orphan."
	}
	return text
}

// listOfFindings names the first few findings, each with its count.
func listOfFindings(all []*audit.Finding, most int) string {
	if len(all) == most+1 { // naming one more is as short as counting it
		most++
	}
	var names []string
	for _, f := range first(all, most) {
		count := number(f.Pages)
		if f.ByLink {
			count = number(f.Count)
		}
		if !f.Exact {
			count += "+"
		}
		names = append(names, findings.MidSentence(f.Rule.Title)+" ("+count+")")
	}
	if more := len(all) - len(names); more > 0 {
		names = append(names, "and "+number(more)+" more in the report")
	}
	return strings.Join(names, ", ")
}

// extentText says how many pages a finding affects, and how sure that is.
func extentText(f *audit.Finding) string {
	hedge := "at least "
	if f.Exact {
		hedge = ""
	}
	switch {
	case f.Kind == audit.Suspects:
		return "no path found to " + counted(f.Pages, "sampled page")
	case f.ByLink:
		return hedge + counted(f.Count, "URL") + ", on " + counted(f.Pages, "page")
	}
	return hedge + counted(f.Pages, "page")
}

// estimateText is what the sample says of the whole list, if it adds anything.
func estimateText(f *audit.Finding, r *findings.Run) string {
	m := f.Share
	if m == nil || m.Certain.Exact() || r.Listed == 0 {
		return ""
	}
	what := "are affected"
	if f.Kind == audit.Suspects {
		what = "are orphans"
	}
	text := fmt.Sprintf("Likely (%s), %s of the listed pages %s", confidenceText(r.Confidence), sharesText(m.Likely, r.Listed), what)
	if len(m.Assumes) > 0 {
		text += ", if " + strings.Join(m.Assumes, ", and ")
	}
	return text + "."
}

func restText(f *audit.Finding, rest audit.Group) string {
	if f.ByLink {
		return counted(rest.Count, "more URL")
	}
	return counted(rest.Pages, "more page")
}
