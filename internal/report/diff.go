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
	"github.com/linksonde/linksonde/internal/findings"
	"github.com/linksonde/linksonde/internal/judge/rules"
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

// A diffView is a diff in words.
type diffView struct {
	runs, notes       []string
	table, uncompared [][]string
	lists             []diffList
}

type diffList struct {
	title string
	paths []string
	count int
}

func newDiffView(s *Subject) diffView {
	d := s.Diff
	v := diffView{runs: []string{"Old: " + runText(d.Old), "New: " + runText(d.New)}, table: [][]string{{"", "old", "new", "change"}}}
	var estimated bool
	uncompared := [][]string{{"Not a change, as the other run cannot tell", "found in old", "found in new"}}
	for _, rule := range d.Compared {
		m := d.Of(rule)
		if rule.Measure == 0 && m.Before.Certain.Low+m.After.Certain.Low == 0 {
			continue
		}
		title := rule.Title
		v.table = append(v.table, []string{title, countText(m.Before), countText(m.After), changeText(rule, m)})
		estimated = estimated || rule.Targets == nil && m.Basis != testers.Exact
		v.add(title+", new", m.New, d.New)
		v.add(title+", fixed", m.Fixed, d.Old)
		v.add(title+", no longer listed", m.Delisted, d.Old)
		if old, now := len(m.Unchecked), len(m.FirstSeen); old+now > 0 {
			uncompared = append(uncompared, []string{title, number(old), number(now)})
		}
		if len(m.Assumes) > 0 {
			v.notes = append(v.notes, title+": the change holds if "+strings.Join(m.Assumes, ", and ")+".")
		}
	}
	if len(uncompared) > 1 {
		v.uncompared = uncompared
	}
	if len(v.lists) == 0 && (d.Baseline == nil || d.Baseline.NewCount == 0) {
		v.notes = slices.Insert(v.notes, 0, "No URL is proved to have changed.")
	}
	if estimated {
		v.notes = append(v.notes, "A range is a likely interval. A change is beyond sampling noise when the two lie apart, and both hold at once with "+
			confidenceText(d.Confidence)+" confidence.")
	}
	if !d.Old.Complete || !d.New.Complete {
		v.notes = append(v.notes, "Only two complete crawls (--budget all) show every change.")
	}
	for _, g := range d.Gates {
		list := diffList{title: fmt.Sprintf("Gate %s: %s. %s", g.Gate, gateWords[g.State], gateReason(s.Result, g)), paths: newLines(s.Result)}
		list.count = len(list.paths)
		v.lists, v.notes = append(v.lists, list), append(v.notes, extentLines(d.Baseline)...)
	}
	for _, warning := range d.Warnings {
		v.notes = append(v.notes, "Warning: "+warning)
	}
	return v
}

func (v *diffView) add(title string, urls []string, run diff.Summary) {
	if len(urls) == 0 {
		return
	}
	list, short := diffList{title: title + ": " + number(len(urls)), count: len(urls)}, (&findings.Run{Root: run.Start}).Short
	for _, url := range first(urls, diffRows) {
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
		run.Started.Format("2006-01-02 15:04 MST"), counted(run.Consulted, "URL"), extent, number(run.Listed))
}

func countText(b result.Bounds) string {
	switch {
	case b.Certain.Exact():
		return number(b.Certain.Low)
	case b.Likely.High == result.Unbounded:
		return "at least " + number(b.Likely.Low)
	}
	return number(b.Likely.Low) + " to " + number(b.Likely.High)
}

func changeText(rule *rules.Rule, m diff.Measure) string {
	switch {
	case m.Change == diff.Same:
		return "none"
	case m.Change == diff.Unclear && rule.Targets != nil:
		return "cannot tell from a partial crawl"
	case m.Change == diff.Unclear:
		return "cannot tell: within sampling noise"
	}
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
		return fmt.Sprintf("%s by %s", m.Change, number(gap))
	case testers.ByBound:
		return fmt.Sprintf("%s by at least %s", m.Change, number(gap))
	}
	return fmt.Sprintf("likely %s by at least %s: beyond sampling noise", m.Change, number(gap))
}

func (v diffView) text(w io.Writer) error {
	var p printer
	for _, run := range v.runs {
		p.line("%s", run)
	}
	p.gap()
	p.table(v.table)
	for _, list := range v.lists {
		p.gap()
		p.line("%s", list.title)
		for _, path := range list.paths {
			p.line("  %s", path)
		}
		if more := list.count - len(list.paths); more > 0 {
			p.line("  and %s more, which --format json lists", number(more))
		}
	}
	p.gap()
	p.table(v.uncompared)
	p.gap()
	for _, note := range v.notes {
		p.line("%s", note)
	}
	return p.flush(w)
}

func (v diffView) markdown(w io.Writer) error {
	m := markdown{out: bufio.NewWriter(w)}
	put(m.out, "# What changed\n")
	m.sentences(v.runs)
	m.table(v.table)
	for _, list := range v.lists {
		m.block("### " + prose(list.title))
		var items []string
		for _, path := range list.paths {
			items = append(items, code(path))
		}
		m.list(items, list.count)
	}
	if v.uncompared != nil {
		m.table(v.uncompared)
	}
	for _, note := range v.notes {
		m.block(prose(note))
	}
	return m.out.Flush()
}
