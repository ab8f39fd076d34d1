package report

import (
	"bufio"
	"context"
	"fmt"
	"io"
	"slices"
	"strings"

	"github.com/linksonde/linksonde/crawl/result"
	"github.com/linksonde/linksonde/internal/compare/diff"
	"github.com/linksonde/linksonde/internal/compare/gate"
	"github.com/linksonde/linksonde/internal/findings"
	"github.com/linksonde/linksonde/internal/prose"
	"github.com/linksonde/linksonde/testers"
)

// diffRows is the longest list of URLs for a person. JSON has all.
const diffRows = 20

var (
	_ = register(&Format{Name: "text", Commands: Compare, write: func(_ context.Context, out *bufio.Writer, s *Subject) error {
		return newDiffView(s).text(out)
	}})
	_ = register(&Format{Name: "markdown", Commands: Compare, write: func(_ context.Context, out *bufio.Writer, s *Subject) error {
		return newDiffView(s).markdown(out)
	}})
	_ = register(&Format{Name: "json", Commands: Compare, write: func(_ context.Context, out *bufio.Writer, s *Subject) error {
		return inertJSON(out, s.Diff)
	}})
)

// A diffView is a diff in words. It leaves out all that the runs cannot tell.
type diffView struct {
	// quiet, unless empty, is all that there is to say of the runs.
	quiet       string
	runs, notes []string
	facts       []diffList
	table       [][]string
	lists       []diffList
}

type diffList struct {
	title string
	paths []string
	count int
}

func newDiffView(s *Subject) diffView {
	d := s.Diff
	v := diffView{runs: []string{"Old: " + runText(d.Old), "New: " + runText(d.New)}}
	if d.IsAlone {
		return diffView{quiet: "There is no earlier run to compare with. Gate regression: passed."}
	}
	if d.Down != "" {
		v.notes = []string{"The site was down: " + d.Down + "."}
		return v
	}
	v.addFacts("Regressions", d.Regressions)
	v.addFacts("Changes", d.Changes)
	v.addFaults(d)
	isQuiet := len(v.facts)+len(v.table)+len(v.lists) == 0 && result.Outcome(d.Gates) == result.Passed && d.Doubt == ""
	if isQuiet {
		v = diffView{quiet: quietText(d)}
	} else {
		v.addGates(s)
	}
	for _, warning := range d.Warnings {
		// The runs' own warnings were given by their crawls.
		if !isQuiet || !slices.Contains(s.Result.Warnings, warning) {
			v.notes = append(v.notes, "Warning: "+warning)
		}
	}
	return v
}

func quietText(d *diff.Diff) string {
	between := fmt.Sprintf("run %d (%s) to run %d (%s)", d.Old.Number, timeText(d.Old.Started), d.New.Number, timeText(d.New.Started))
	if d.Old.Cache != d.New.Cache {
		between = d.Old.Cache + " to " + d.New.Cache
	}
	text := "No change from " + between + "."
	if !d.Old.Complete || !d.New.Complete {
		text = "No change from " + between + ", in what both read."
	}
	for _, g := range d.Gates {
		text += " Gate " + g.Gate + ": passed."
	}
	return text
}

func (v *diffView) addFacts(title string, changes []result.Change) {
	list := diffList{title: title}
	for _, c := range changes {
		list.paths = append(list.paths, c.Says)
	}
	if len(changes) > 0 {
		v.facts = append(v.facts, list)
	}
}

// addFaults adds the counts and the URLs that are proved to have changed.
func (v *diffView) addFaults(d *diff.Diff) {
	var estimated bool
	for _, rule := range d.Compared {
		m, title := d.Of(rule), rule.Title
		v.add(title+", new", m.New, d.New)
		v.add(title+", fixed", m.Fixed, d.Old)
		v.add(title+", no longer listed", m.Delisted, d.Old)
		if m.Change != diff.Up && m.Change != diff.Down {
			continue
		}
		v.table = append(v.table, []string{title, countText(m.Before), countText(m.After), changeText(m)})
		estimated = estimated || m.Basis == testers.Statistical
		if len(m.Assumes) > 0 {
			v.notes = append(v.notes, title+": the change holds if "+strings.Join(m.Assumes, ", and ")+".")
		}
	}
	if len(v.table) > 0 {
		v.table = slices.Insert(v.table, 0, []string{"", "old", "new", "change"})
	}
	if estimated {
		v.notes = append(v.notes, "A range is a likely interval. A change is beyond sampling noise when the two lie apart, and both hold at once with "+
			confidenceText(d.Confidence)+" confidence.")
	}
	if !d.Old.Complete || !d.New.Complete {
		v.notes = append(v.notes, "Only two complete crawls (--budget all) show every change.")
	}
}

func (v *diffView) addGates(s *Subject) {
	d := s.Diff
	if d.Doubt != "" {
		v.notes = append(v.notes, "A regression may have been missed, as "+d.Doubt+".")
	}
	for _, g := range d.Gates {
		list := diffList{title: fmt.Sprintf("Gate %s: %s.", g.Gate, gateWords[g.State])}
		if g.Gate == gate.New {
			list.title, list.paths = list.title+" "+gateReason(s.Result, g), newLines(s.Result)
			list.count, v.notes = len(list.paths), append(v.notes, extentLines(d.Baseline)...)
		}
		v.lists = append(v.lists, list)
	}
}

func (v *diffView) add(title string, urls []string, run diff.Summary) {
	if len(urls) == 0 {
		return
	}
	list, short := diffList{title: title + ": " + prose.Number(len(urls)), count: len(urls)}, (&findings.Run{Root: run.Start}).Short
	for _, url := range prose.First(urls, diffRows) {
		list.paths = append(list.paths, short(url))
	}
	v.lists = append(v.lists, list)
}

func runText(run diff.Summary) string {
	extent := "partial"
	if run.Complete {
		extent = "complete"
	}
	return fmt.Sprintf("run %d of %s, %s; %s fetched (%s), %s listed", run.Number, run.Cache,
		timeText(run.Started), prose.Counted(run.Consulted, "URL"), extent, prose.Number(run.Listed))
}

func countText(b result.Bounds) string {
	switch {
	case b.Certain.Exact():
		return prose.Number(b.Certain.Low)
	case b.Likely.High == result.Unbounded:
		return "at least " + prose.Number(b.Likely.Low)
	}
	return prose.Number(b.Likely.Low) + " to " + prose.Number(b.Likely.High)
}

func changeText(m diff.Measure) string {
	was, is := m.Before.Certain, m.After.Certain
	if m.Basis == testers.Statistical {
		was, is = m.Before.Likely, m.After.Likely
	}
	gap := is.Low - was.High
	if m.Change == diff.Down {
		gap = was.Low - is.High
	}
	switch m.Basis {
	case testers.Exact:
		return fmt.Sprintf("%s by %s", m.Change, prose.Number(gap))
	case testers.ByBound:
		return fmt.Sprintf("%s by at least %s", m.Change, prose.Number(gap))
	}
	return fmt.Sprintf("likely %s by at least %s: beyond sampling noise", m.Change, prose.Number(gap))
}

func (v diffView) text(w io.Writer) error {
	var p printer
	p.item("", v.quiet)
	p.paragraph(v.runs)
	for _, list := range v.facts {
		p.section(list.title, list.paths)
		p.gap()
	}
	p.table(v.table)
	for _, list := range v.lists {
		p.gap()
		p.line("%s", list.title)
		for _, path := range list.paths {
			p.line("  %s", path)
		}
		if more := list.count - len(list.paths); more > 0 {
			p.line("  and %s more, which --format json lists", prose.Number(more))
		}
	}
	p.gap()
	for _, note := range v.notes {
		p.line("%s", note)
	}
	return p.flush(w)
}

func (v diffView) markdown(w io.Writer) error {
	m := markdown{out: bufio.NewWriter(w)}
	put(m.out, "# What changed\n")
	if v.quiet != "" {
		m.block(markdownText(v.quiet))
	}
	m.sentences(v.runs)
	for _, list := range v.facts {
		m.block("### " + list.title)
		m.quotedList(list.paths)
	}
	if v.table != nil {
		m.table(v.table)
	}
	for _, list := range v.lists {
		m.block("### " + markdownText(list.title))
		var items []string
		for _, path := range list.paths {
			items = append(items, code(path))
		}
		m.list(items, list.count)
	}
	for _, note := range v.notes {
		m.block(markdownText(note))
	}
	return m.out.Flush()
}
