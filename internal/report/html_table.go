package report

import (
	"cmp"
	"context"
	"slices"
	"strconv"

	"github.com/linksonde/linksonde/internal/judge/rules"
	"github.com/linksonde/linksonde/internal/prose"
	"github.com/linksonde/linksonde/internal/report/audit"
	"github.com/linksonde/linksonde/internal/site/sitegraph"
)

// longestPath is the most steps of a path from the start that one row adds.
const longestPath = 200

// A pageTable is the data of the page's script, which documents its fields. It
// is held by column, as that encodes smallest.
type pageTable struct {
	Origin       string          `json:"origin"`
	DepthIs      audit.Precision `json:"depthIs"`
	InLinksAre   audit.Precision `json:"inLinksAre"`
	Total        int             `json:"total"`
	ListsCut     bool            `json:"-"`
	Texts        []string        `json:"texts"`
	Tags         []tag           `json:"tags"`
	SectionNames [][2]string     `json:"sectionNames"`

	// These have the rows, and then the other URLs that rows refer to.
	Paths   []string `json:"paths"`
	Parents []int    `json:"parents"`

	Titles     []string   `json:"titles"`
	Answers    []string   `json:"answers"`
	Tagged     [][]int    `json:"tagged"`
	Faults     [][][5]int `json:"faults"`
	MoreFaults []int      `json:"moreFaults"`
	Sections   []int      `json:"sections"`
	Depths     []int32    `json:"depths"`
	InCounts   []int      `json:"inCounts"`
	OutCounts  []int      `json:"outCounts"`
	Equity     []float32  `json:"equity"`
	Visits     []int      `json:"visits"`
	Dependants []int32    `json:"dependants"`
	Sources    [][]int    `json:"sources"`
	Targets    [][]int    `json:"targets"`
	LinkTexts  [][]int    `json:"linkTexts"`

	places     map[audit.Vertex]int
	textPlaces map[string]int
}

// chooseRows returns all URLs if they fit. Otherwise it takes turns among the lists
// that the page names and the tags, and then adds other pages that were read.
func chooseRows(s *audit.Site, named [][]string, tags []tag, most int) []audit.Vertex {
	g := s.Graph
	if g.Len() <= most {
		return slices.SortedFunc(s.Vertices(), s.Result.ByDepth)
	}
	var rows []audit.Vertex
	chosen := map[audit.Vertex]bool{}
	choose := func(v audit.Vertex) {
		if v != sitegraph.None && !chosen[v] && len(rows) < most {
			chosen[v], rows = true, append(rows, v)
		}
	}
	lists := [][]audit.Vertex{g.Home()}
	for _, urls := range named {
		list := make([]audit.Vertex, len(urls))
		for i, url := range urls {
			list[i] = g.Find(url)
		}
		lists = append(lists, list)
	}
	for _, t := range tags {
		lists = append(lists, t.pages)
	}
	for turn := 0; len(lists) > 0 && len(rows) < most; turn++ {
		lists = slices.DeleteFunc(lists, func(list []audit.Vertex) bool { return turn >= len(list) })
		for _, list := range lists {
			choose(list[turn])
		}
	}
	for _, p := range g.Pages() {
		choose(p.Vertex)
	}
	slices.SortFunc(rows, s.Result.ByDepth)
	return rows
}

// newPageTable stops early if ctx is done.
func newPageTable(ctx context.Context, s *audit.Site, rows []audit.Vertex, tags []tag, equity []float64, space room) *pageTable {
	r := s.Result
	t := &pageTable{
		DepthIs: s.DepthIs(), InLinksAre: s.InLinksAre(), Total: s.Graph.Len(),
		Paths: []string{}, Titles: []string{}, Tags: append([]tag{}, tags...), SectionNames: [][2]string{},
		places: map[audit.Vertex]int{}, textPlaces: map[string]int{},
	}
	if !r.Unpublished() {
		t.Origin = r.Origin()
	}
	if r.Kinds != nil {
		for _, section := range r.Kinds.All {
			t.SectionNames = append(t.SectionNames, [2]string{Plain(section.Pattern), sectionName(r, section)})
		}
	}
	for _, v := range rows {
		t.place(s, v)
	}
	faults, words := t.faultsByRow(s, len(rows), space.links), newFixWords(r, clip)
	for row, v := range rows {
		if ctx.Err() != nil {
			break
		}
		t.addRow(s, v, space.links)
		t.addFaults(words, v, faults[row], space.links)
		if equity != nil {
			t.Equity = append(t.Equity, float32(equity[v]))
		}
	}
	return t
}

// place returns the index of v in Paths, adding it if need be.
func (t *pageTable) place(s *audit.Site, v audit.Vertex) int {
	at, ok := t.places[v]
	if !ok {
		at, t.places[v] = len(t.Paths), len(t.Paths)
		t.Paths, t.Parents = append(t.Paths, Plain(s.Graph.Path(v))), append(t.Parents, -1)
	}
	return at
}

// text returns the index of a text in Texts, adding it if need be.
func (t *pageTable) text(text string) int {
	at, ok := t.textPlaces[text]
	if !ok {
		at, t.textPlaces[text] = len(t.Texts), len(t.Texts)
		t.Texts = append(t.Texts, Plain(text))
	}
	return at
}

// rowOf returns the row of v, or -1.
func (t *pageTable) rowOf(v audit.Vertex) int {
	if at, ok := t.places[v]; ok && at < len(t.Titles) {
		return at
	}
	return -1
}

func (t *pageTable) addRow(s *audit.Site, v audit.Vertex, mostLinks int) {
	page := s.Result.Details.Page(v)
	answer, outCount := "not checked", -1
	if s.Graph.Known(v) {
		answer, outCount = strconv.Itoa(s.Status(v)), len(s.Graph.Targets(v))
	} else if s.Graph.Page(v) != nil {
		answer = "could not be read"
	}
	tagged, section := []int{}, -1
	for i, tag := range t.Tags {
		if tag.has(v) {
			tagged = append(tagged, i)
		}
	}
	if of := s.SectionOf(v); of != nil {
		section = of.ID
	}
	t.Titles, t.Answers = append(t.Titles, readable(cmp.Or(page.Title, page.Problem))), append(t.Answers, answer)
	t.Tagged, t.Sections, t.Depths = append(t.Tagged, tagged), append(t.Sections, section), append(t.Depths, s.Paths.Depth[v])
	t.InCounts, t.OutCounts = append(t.InCounts, len(s.In.Targets(v))), append(t.OutCounts, outCount)
	if s.Result.Traffic != nil {
		t.Visits = append(t.Visits, s.Result.Visits(v))
	}
	if s.Dependants != nil {
		t.Dependants = append(t.Dependants, s.Dependants[v])
	}

	sources, targets, texts := []int{}, []int{}, []int{}
	for _, from := range prose.First(s.In.Targets(v), mostLinks) {
		sources = append(sources, t.place(s, from))
	}
	for _, edge := range prose.First(s.Edges(v, page), mostLinks) {
		if edge.Link == nil {
			edge.Anchor = "(redirect)"
		}
		targets, texts = append(targets, t.place(s, edge.To)), append(texts, t.text(clip(edge.Anchor)))
	}
	t.Sources, t.Targets, t.LinkTexts = append(t.Sources, sources), append(t.Targets, targets), append(t.LinkTexts, texts)
	t.ListsCut = t.ListsCut || max(len(s.In.Targets(v)), outCount) > mostLinks

	for steps := 0; steps < longestPath && s.Paths.Depth[v] > 0 && t.Parents[t.places[v]] < 0; steps++ {
		parent := t.place(s, s.Paths.Parent[v])
		t.Parents[t.places[v]], v = parent, s.Paths.Parent[v]
	}
}

// rowFaults are the first faults of a page, and the number of the others.
type rowFaults struct {
	first []ownFault
	more  int
}

// An ownFault is a fault of a page, with the words of its fix.
type ownFault struct {
	do    string
	rule  *rules.Rule
	fault *rules.Fault
}

// faultsByRow goes through the fixes, so that each page has its most important faults first.
func (t *pageTable) faultsByRow(s *audit.Site, rows, most int) []rowFaults {
	byRow := make([]rowFaults, rows)
	add := func(v audit.Vertex, f ownFault) {
		row, ok := t.places[v]
		if ok && len(byRow[row].first) < most {
			byRow[row].first = append(byRow[row].first, f)
		} else if ok {
			byRow[row].more++
		}
	}
	for _, fix := range s.Result.Fixes {
		for _, c := range fix.Clears {
			for _, v := range c.Pages {
				add(v, ownFault{fix.Do, c.Rule, nil})
			}
			for i, fault := range c.Targets {
				for _, v := range pagesWith(fault) {
					add(v, ownFault{fix.Do, c.Rule, &c.Targets[i]})
				}
			}
		}
	}
	return byRow
}

// addFaults gives the latest row an entry for each place at which its page is at fault.
func (t *pageTable) addFaults(words fixWords, v audit.Vertex, faults rowFaults, most int) {
	r, entries := words.Run, [][5]int{}
	for _, own := range faults.first {
		fault := cmp.Or(own.fault, &r.OwnFaults([]audit.Vertex{v})[0])
		for _, place := range r.PlacesIn(v, *fault, r.Details.Evidence(own.rule, *fault, v)) {
			view := words.place(place, *fault)
			what := joinSentences(r.Short(view.Target), view.Detail)
			if fault.Vertex != v {
				what = joinSentences(r.Short(fault.URL)+prose.Bracketed(faultDetail(r, *fault)), what)
			}
			if place.Sheet != "" {
				view.Where = r.Short(place.Sheet) + ", " + view.Where
			}
			entries = append(entries, [5]int{t.text(own.do), t.text(own.rule.Title), t.text(clip(what)), t.text(clip(view.Anchor)), t.text(clip(view.Where))})
		}
	}
	more := faults.more + max(0, len(entries)-most)
	t.Faults, t.MoreFaults, t.ListsCut = append(t.Faults, prose.First(entries, most)), append(t.MoreFaults, more), t.ListsCut || more > 0
}
