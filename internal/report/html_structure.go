package report

import (
	"cmp"
	"fmt"
	"html/template"
	"math"
	"slices"
	"strconv"

	"github.com/linksonde/linksonde/crawl/result"
	"github.com/linksonde/linksonde/internal/findings"
	"github.com/linksonde/linksonde/internal/prose"
	"github.com/linksonde/linksonde/internal/report/audit"
	"github.com/linksonde/linksonde/internal/report/chart"
	"github.com/linksonde/linksonde/internal/site/access"
	"github.com/linksonde/linksonde/internal/site/analysis"
)

// barsShown is the length of a ranking.
const barsShown = 20

// structureView is how the site is linked. A part that the run does not support is empty.
type structureView struct {
	Picture pictureView
	Lines   []string

	Depth, Equity, SectionEquity, Menu, Gateways, Flows ranking

	BowTie     template.HTML
	BowTieNote string

	Crawlers     []crawlerView
	CrawlersNote string
	// SomeBlocked is set if robots.txt keeps a crawler from a listed URL.
	SomeBlocked bool
}

// A ranking is a list of bars, each with a name or a URL.
type ranking struct {
	Title, Note string
	Estimated   bool
	Bars        []bar
}

type bar struct {
	Name, URL, Figure string
	Chart             template.HTML
	Tags              []tag
}

type crawlerView struct {
	access.Row
	Figure string
	Bar    template.HTML
}

// equityOf returns the link equity of each URL, as the run's shape defines it. It is nil on a partial crawl.
func equityOf(s *audit.Site) []float64 {
	switch {
	case s.Whole == nil:
		return nil
	case s.Graph.Listed() == 0:
		return s.Whole.Ranks
	}
	return analysis.PageRank(s.Graph, s.In, s.Graph.Listed())
}

func newStructureView(s *audit.Site, tags []tag, equity []float64) structureView {
	r := s.Result
	v := structureView{Picture: newPictureView(s, tags), Gateways: gateways(s)}
	v.addCrawlers(r.Access)
	if r.Shape == nil {
		v.Depth, v.Equity = depthOfURLs(s), topPages(highestEquity(s, equity), false)
		return v
	}
	v.Lines = slices.DeleteFunc(structureLines(r, clip), func(line string) bool { return line == "" })
	v.Depth, v.Equity = depthOfList(r), topPages(r.Shape.Equity.Pages, r.Shape.Equity.Basis != "exact")
	v.SectionEquity, v.Menu, v.Flows = sectionEquity(r), menu(r), flows(r)
	v.addBowTie(r)
	return v
}

// boundedBar shows a count of listed pages: exactly, or else by its likely floor.
func boundedBar(b result.Bounds, listed int) bar {
	low, high := float64(b.Likely.Low)/float64(listed), float64(b.Likely.High)/float64(listed)
	count, share, isTiny := prose.Number(b.Likely.Low), percent(b.Likely.Low, listed, math.Floor), 1000*b.Likely.Low < listed
	figure := "at least " + share
	switch {
	case b.Certain.Exact() && isTiny:
		figure = count
	case b.Certain.Exact():
		figure = count + prose.Bracketed(share)
	case isTiny:
		figure = "at least " + count
	}
	return bar{Figure: figure, Chart: chart.Share(low, high)}
}

const paleBars = " The figures are likely floors, and the pale part of a bar is not known."

func depthOfList(r *findings.Run) ranking {
	v := ranking{Title: "Click depth", Note: "The listed pages within so many clicks of home."}
	within := r.Shape.Within
	for len(within) > 1 && within[len(within)-1].Likely.Low <= within[len(within)-2].Likely.Low {
		within = within[:len(within)-1]
	}
	for _, w := range within {
		b := boundedBar(w.Bounds, r.Listed)
		b.Name = prose.Counted(w.Clicks, "click")
		v.Bars = append(v.Bars, b)
	}
	if slices.ContainsFunc(within, func(w result.Within) bool { return !w.Certain.Exact() }) {
		v.Note += paleBars
	}
	return v
}

func depthOfURLs(s *audit.Site) ranking {
	v := ranking{Title: "Click depth", Note: "The URLs found within so many clicks of home."}
	order, hedge := s.Paths.Order, ""
	if !s.Graph.Closed() {
		hedge = "at least "
	}
	for i, page := range order {
		depth := s.Paths.Depth[page]
		if depth > 0 && len(v.Bars) < barsShown && (i+1 == len(order) || s.Paths.Depth[order[i+1]] > depth) {
			v.Bars = append(v.Bars, bar{Name: prose.Counted(int(depth), "click"), Figure: hedge + prose.Number(i+1), Chart: chart.Share(float64(i+1)/float64(len(order)), 0)})
		}
	}
	return v
}

func highestEquity(s *audit.Site, equity []float64) (pages []result.PageShare) {
	if equity == nil {
		return nil
	}
	ranked := slices.SortedStableFunc(s.Vertices(), func(a, b audit.Vertex) int { return cmp.Compare(equity[b], equity[a]) })
	for _, v := range prose.First(ranked, barsShown) {
		pages = append(pages, result.PageShare{URL: s.Graph.URL(v), Share: equity[v]})
	}
	return pages
}

func topPages(pages []result.PageShare, estimated bool) ranking {
	v := ranking{Title: "Pages with the most link equity", Note: "Where a visitor who follows links at random spends the most time.", Estimated: estimated}
	for _, page := range pages {
		// Two digits, as in the table of pages.
		figure := strconv.FormatFloat(100*page.Share, 'f', max(0, 1-int(math.Floor(math.Log10(max(100*page.Share, 1e-6))))), 64) + "%"
		v.Bars = append(v.Bars, bar{URL: page.URL, Figure: figure, Chart: chart.Share(page.Share/pages[0].Share, 0)})
	}
	return v
}

func sectionEquity(r *findings.Run) ranking {
	e := r.Shape.Equity
	v := ranking{Title: "Link equity by section", Note: "Each section's share of the equity, above its share of the pages.", Estimated: e.Basis != "exact"}
	if len(e.Sections) < 2 {
		return v
	}
	for _, s := range prose.First(e.Sections, barsShown) {
		section := sectionOf(r, s.Pattern)
		pages := float64(section.Listed) / float64(r.Listed)
		v.Bars = append(v.Bars, bar{Name: patternName(r, s.Pattern), Figure: equityText(s.Share) + "; " + equityText(pages) + " of pages", Chart: chart.Pair(s.Share, pages)})
	}
	if e.Unlisted >= 0.005 {
		at := slices.IndexFunc(prose.First(e.Sections, barsShown), func(s result.SectionShare) bool { return s.Share < e.Unlisted })
		if at < 0 {
			at = len(v.Bars)
		}
		v.Bars = slices.Insert(v.Bars, at, bar{Name: "Unlisted URLs", Figure: equityText(e.Unlisted), Chart: chart.Share(e.Unlisted, 0)})
	}
	return v
}

// menu lists the URLs that a good part of the site links to.
func menu(r *findings.Run) ranking {
	v := ranking{Title: "The menu", Note: "The most linked URLs, with the listed pages that link to each."}
	isExact := true
	for _, linked := range r.Shape.LinkedFrom {
		if 20*linked.Likely.Low >= r.Listed {
			b := boundedBar(linked.Bounds, r.Listed)
			b.URL, isExact = linked.URL, isExact && linked.Certain.Exact()
			v.Bars = append(v.Bars, b)
		}
	}
	if !isExact {
		v.Note += paleBars
	}
	return v
}

func flows(r *findings.Run) ranking {
	v := ranking{Title: "Links between sections", Note: "The mean number of links from a page of one section to the pages of another.", Estimated: !r.Complete}
	between := slices.DeleteFunc(slices.Clone(r.Shape.Flows), func(f result.Flow) bool { return f.From == f.To || f.Links < 0.05 })
	for _, f := range prose.First(between, barsShown) {
		v.Bars = append(v.Bars, bar{Name: patternName(r, f.From) + " → " + patternName(r, f.To), Figure: fmt.Sprintf("%.1f", f.Links), Chart: chart.Share(f.Links/between[0].Links, 0)})
	}
	return v
}

func gateways(s *audit.Site) ranking {
	dominators := s.ChiefDominators()
	v := ranking{Title: "Pages that others hang from", Note: dominatorsText(dominators)}
	for _, d := range dominators {
		v.Bars = append(v.Bars, bar{URL: d.URL, Figure: prose.Counted(d.Dependants, "page"), Chart: chart.Share(float64(d.Dependants)/float64(dominators[0].Dependants), 0)})
	}
	return v
}

func (v *structureView) addBowTie(r *findings.Run) {
	tie := r.Shape.BowTie
	if !tie.Core.Certain.Exact() && saysLittle(tie.Core.Likely, r.Listed) {
		return
	}
	region := func(b result.Bounds) chart.Region {
		if b.Certain.Exact() {
			return chart.Region{Figure: prose.Number(b.Certain.Low), Empty: b.Certain.Low == 0}
		}
		return chart.Region{Figure: "≤ " + percent(b.Likely.High, r.Listed, math.Ceil), Empty: b.Likely.Low == 0}
	}
	core := region(tie.Core)
	v.BowTieNote = "The pages of the core all lead to one another. “In” only leads to the core, “out” only follows from it, and “detached” does neither."
	if !tie.Core.Certain.Exact() {
		core.Figure = "≥ " + percent(tie.Core.Likely.Low, r.Listed, math.Floor)
		v.BowTieNote += " The figures are likely bounds."
	}
	for page := range findings.Vertex(r.Listed) {
		if r.Graph.Allowed(page) {
			v.BowTieNote += " The parts include the pages that need no link, which are not counted as orphans."
			break
		}
	}
	v.BowTie = chart.BowTie(core, region(tie.In), region(tie.Out), region(tie.Detached))
}

func (v *structureView) addCrawlers(table *access.Table) {
	if table == nil || table.Listed == 0 {
		return
	}
	blocked := 0
	for _, row := range table.Crawlers {
		figure := "all"
		if row.Allowed < table.Listed {
			figure, blocked = prose.Number(row.Allowed)+" ("+shareOf(row.Allowed, table.Listed)+")", blocked+1
		}
		v.Crawlers = append(v.Crawlers, crawlerView{row, figure, chart.Share(float64(row.Allowed)/float64(table.Listed), 0)})
	}
	v.SomeBlocked = blocked > 0
	v.CrawlersNote = fmt.Sprintf("robots.txt lets all %d read every listed URL.", len(table.Crawlers))
	if v.SomeBlocked {
		v.CrawlersNote = fmt.Sprintf("robots.txt keeps %d of the %d from some of the %s.", blocked, len(table.Crawlers), prose.Counted(table.Listed, "listed URL"))
	}
}
