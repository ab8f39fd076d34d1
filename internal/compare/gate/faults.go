package gate

import (
	"cmp"
	"slices"
	"strings"

	"github.com/linksonde/linksonde/crawl/result"
	"github.com/linksonde/linksonde/internal/judge/measure"
	"github.com/linksonde/linksonde/internal/judge/rules"
	"github.com/linksonde/linksonde/internal/site/sitegraph"
)

// maxPages is the most pages whose places a fault has. More come only from a template.
const maxPages = 100

// Gravity orders severities: the graver, the greater.
func Gravity(s result.Severity) int {
	return slices.Index([]result.Severity{result.Notice, result.Warning, result.Error}, s)
}

// Faults returns the first few proved faults of a rule, with their places. The
// run's cache must still be open.
func Faults(site *rules.Site, t measure.Tally, most int) []result.Fault {
	return describe(site, t, occurrencesOf(site, t), most, func(occurrence, rules.Evidence) bool { return true })
}

// describe gathers occurrences, which are in order of their faults, with the evidence that is kept.
func describe(site *rules.Site, t measure.Tally, all []occurrence, most int, keep func(occurrence, rules.Evidence) bool) []result.Fault {
	var faults []result.Fault
	for len(all) > 0 && len(faults) < most {
		f, size := all[0].fault, 1
		for size < len(all) && all[size].fault == f {
			size++
		}
		slices.SortFunc(all[:size], func(a, b occurrence) int { return strings.Compare(a.where, b.where) })
		fault := result.Fault{Rule: t.Rule().Name, Severity: t.Rule().Severity, URL: f.URL, Detail: f.Detail, Pages: size}
		seen := map[result.Place]bool{}
		for _, o := range all[:min(size, maxPages)] {
			evidence := slices.DeleteFunc(slices.Clone(o.evidence(t)), func(e rules.Evidence) bool { return !keep(o, e) })
			for _, place := range placesOf(site, o, evidence) {
				// Many pages may share one style sheet.
				if !seen[place] {
					fault.Places, seen[place] = append(fault.Places, place), true
				}
			}
		}
		faults, all = append(faults, fault), all[size:]
	}
	return faults
}

func placesOf(site *rules.Site, o occurrence, evidence []rules.Evidence) []result.Place {
	page := result.Place{Page: o.fault.URL}
	if o.page != sitegraph.None {
		page.Page = site.Graph.URL(o.page)
	}
	page.File = site.File(page.Page)
	if len(evidence) == 0 {
		return []result.Place{page}
	}
	places := make([]result.Place, len(evidence))
	for i, e := range evidence {
		if places[i] = page; e.Sheet != "" {
			places[i] = result.Place{Page: e.Sheet, File: site.File(e.Sheet)}
		}
		places[i].Line, places[i].Column, places[i].Detail = int(e.Position.Line), int(e.Position.Column), e.Detail
		if e.Target != o.fault.URL && !strings.Contains(e.Detail, e.Target) {
			places[i].Detail = strings.TrimSuffix(e.Target+": "+e.Detail, ": ")
		}
	}
	slices.SortStableFunc(places, func(a, b result.Place) int {
		return cmp.Or(strings.Compare(a.Page, b.Page), a.Line-b.Line, a.Column-b.Column)
	})
	return places
}
