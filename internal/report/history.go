package report

import (
	"bufio"
	"context"
	"fmt"
	"slices"
	"strings"
	"time"

	"github.com/linksonde/linksonde/internal/compare/history"
	"github.com/linksonde/linksonde/internal/findings"
	"github.com/linksonde/linksonde/internal/judge/rules"
	"github.com/linksonde/linksonde/internal/prose"
)

var (
	_ = register(&Format{Name: "text", Commands: History, write: func(_ context.Context, out *bufio.Writer, s *Subject) error {
		return newHistoryView(s.History, 30, 20).text(out)
	}})
	_ = register(&Format{Name: "markdown", Commands: History, write: func(_ context.Context, out *bufio.Writer, s *Subject) error {
		newHistoryView(s.History, 7, markdownRows).markdown(out)
		return nil
	}})
	_ = register(&Format{Name: "json", Commands: History, write: func(_ context.Context, out *bufio.Writer, s *Subject) error {
		return inertJSON(out, s.History)
	}})
)

// A historyView is a history in words.
type historyView struct {
	title, openTitle string
	runs, open       [][]string
	regressions      []string
	notes            []string
}

// newHistoryView shows the last mostRuns runs, and up to mostOpen open faults.
func newHistoryView(h *history.History, mostRuns, mostOpen int) historyView {
	runs := h.Runs[max(0, len(h.Runs)-mostRuns):]
	v := historyView{title: h.Site + ": " + prose.Counted(len(h.Runs), "crawl"), runs: runRows(runs), openTitle: "No fault is open."}
	for _, run := range runs {
		for i := 0; run.Summary != nil && i < len(run.Regressions); i++ {
			v.regressions = append(v.regressions, fmt.Sprintf("Run %d, %s: %s", run.Number, run.Started.Format(time.DateOnly), run.Regressions[i].Says))
		}
	}
	if len(h.Open) > 0 {
		v.openTitle, v.open = prose.Counted(len(h.Open), "open fault"), openRows(h, mostOpen)
	}
	if slices.ContainsFunc(runs, func(run findings.Record) bool { return run.Summary != nil && !run.Complete }) {
		v.notes = append(v.notes, "A range is a likely interval for the whole site. The open faults are only those that some run has read.")
	}
	if len(runs) < len(h.Runs) || len(h.Open) > mostOpen {
		v.notes = append(v.notes, "--format json has all runs and all open faults.")
	}
	return v
}

// trendRules returns the measures that some run has bounds for, leaving out those that no run found.
func trendRules(runs []findings.Record) []*rules.Rule {
	return slices.DeleteFunc(rules.All(), func(rule *rules.Rule) bool {
		return rule.Measure == 0 || !slices.ContainsFunc(runs, func(run findings.Record) bool {
			if run.Summary == nil {
				return false
			}
			bounds, ok := run.Bounds[rule.Name]
			return ok && (bounds.Likely.Low > 0 || rule.ByPaths)
		})
	})
}

func runRows(runs []findings.Record) [][]string {
	shown := trendRules(runs)
	head := []string{"Run", "Started", "Listed", "Read"}
	for _, rule := range shown {
		head = append(head, rule.Title)
	}
	rows := [][]string{append(head, "Outcome")}
	for _, run := range runs {
		row := make([]string, len(head))
		row[0], row[1] = prose.Number(run.Number), timeText(run.Started)
		if run.State == findings.Finished {
			row[2], row[3] = prose.Number(run.Listed), prose.Number(run.Consulted)
			for i, rule := range shown {
				if bounds, ok := run.Bounds[rule.Name]; ok {
					row[4+i] = countText(bounds)
				}
			}
		}
		rows = append(rows, append(row, outcomeText(run)))
	}
	return rows
}

func outcomeText(run findings.Record) string {
	switch {
	case run.State == findings.Down:
		return "the site was down, or turned the crawl away"
	case run.State == findings.Unfinished:
		return "unfinished"
	case len(run.Regressions) > 0:
		return prose.Counted(len(run.Regressions), "regression")
	case run.Doubt != "":
		return "undecided"
	}
	return ""
}

// openRows shows regressions first, and then each rule's newest faults in turn, so that no rule crowds out the others.
func openRows(h *history.History, most int) [][]string {
	byName := map[string]*rules.Rule{}
	for _, rule := range rules.All() {
		byName[rule.Name] = rule
	}
	type ranked struct {
		history.Dated
		turn, gravity int
	}
	var faults []ranked
	seen := map[string]int{}
	for _, f := range slices.Backward(h.Open) {
		one := ranked{Dated: f, turn: seen[f.Rule]}
		if rule := byName[f.Rule]; rule != nil {
			one.gravity = findings.Gravity(rule.Severity)
		} else if f.Says != "" {
			one.turn = -1
		}
		faults, seen[f.Rule] = append(faults, one), seen[f.Rule]+1
	}
	slices.SortStableFunc(faults, func(a, b ranked) int {
		if a.turn != b.turn {
			return a.turn - b.turn
		}
		return b.gravity - a.gravity
	})
	faults = prose.First(faults, most)
	slices.SortStableFunc(faults, func(a, b ranked) int {
		if (a.Says == "") != (b.Says == "") {
			return len(b.Says) - len(a.Says)
		}
		return strings.Compare(a.Rule, b.Rule)
	})
	short := (&findings.Run{Root: h.Root}).Short
	rows := [][]string{{"First seen", "Last confirmed", "Fault"}}
	for _, f := range faults {
		text := f.Rule + ": " + clip(short(f.URL))
		if rule := byName[f.Rule]; rule != nil {
			text = rule.Title + ": " + clip(short(f.URL))
		} else if f.Says != "" {
			text = f.Says
		}
		rows = append(rows, []string{f.FirstSeen.Format(time.DateOnly), f.LastConfirmed.Format(time.DateOnly), text})
	}
	return rows
}

func (v historyView) text(out *bufio.Writer) error {
	var p printer
	p.paragraph([]string{v.title})
	p.table(v.runs)
	p.gap()
	p.section("Regressions", v.regressions)
	p.gap()
	p.line("%s", v.openTitle)
	p.table(v.open)
	p.gap()
	p.paragraph(v.notes)
	return p.flush(out)
}

func (v historyView) markdown(out *bufio.Writer) {
	m := markdown{out: out}
	put(out, "# ", markdownText(v.title), "\n")
	m.table(v.runs)
	if len(v.regressions) > 0 {
		m.block("## Regressions")
		m.quotedList(v.regressions)
	}
	m.block("## " + markdownText(v.openTitle))
	var items []string
	for i := 1; i < len(v.open); i++ {
		items = append(items, fmt.Sprintf("%s, first seen %s, last confirmed %s", sentenceCode(v.open[i][2]), v.open[i][0], v.open[i][1]))
	}
	m.list(items, 0)
	for _, note := range v.notes {
		m.block(markdownText(note))
	}
}
