package report

import (
	"cmp"
	"slices"
	"strconv"

	"github.com/linksonde/linksonde/internal/report/audit"
	"github.com/linksonde/linksonde/internal/site/sitegraph"
)

// longestPath is the most steps of a path from the start that one row adds.
const longestPath = 200

// A pageTable is the data of the page's script, which documents its fields. It
// is held by column, as that encodes smallest.
type pageTable struct {
	Origin     string          `json:"origin"`
	DepthIs    audit.Precision `json:"depthIs"`
	InLinksAre audit.Precision `json:"inLinksAre"`
	Total      int             `json:"total"`
	LinksCut   bool            `json:"-"`
	Anchors    []string        `json:"anchors"`
	// Classes colours the flags that the map does.
	Classes map[string]string `json:"classes"`

	// These have the rows, and then the other URLs that rows refer to.
	Paths   []string `json:"paths"`
	Parents []int    `json:"parents"`

	Titles     []string   `json:"titles"`
	Answers    []string   `json:"answers"`
	Flags      [][]string `json:"flags"`
	Folders    []int      `json:"folders"`
	Depths     []int32    `json:"depths"`
	InCounts   []int      `json:"inCounts"`
	OutCounts  []int      `json:"outCounts"`
	Ranks      []float32  `json:"ranks"`
	Dependants []int32    `json:"dependants"`
	Sources    [][]int    `json:"sources"`
	Targets    [][]int    `json:"targets"`
	LinkTexts  [][]int    `json:"linkTexts"`

	places       map[audit.Vertex]int
	anchorPlaces map[string]int
}

// chooseRows returns all URLs if they fit. Otherwise it takes turns among the
// lists that the page shows, and then among the folders.
func chooseRows(s *audit.Site, page *webPage, root *audit.Folder, most int) []audit.Vertex {
	g, st := s.Graph, page.Structure
	var rows []audit.Vertex
	chosen := map[audit.Vertex]bool{}
	takeTurns := func(lists [][]audit.Vertex, upTo int) {
		for turn := 0; len(lists) > 0; turn++ {
			lists = slices.DeleteFunc(lists, func(list []audit.Vertex) bool { return turn >= len(list) })
			for _, list := range lists {
				if len(rows) >= upTo {
					return
				}
				if v := list[turn]; v != sitegraph.None && !chosen[v] {
					chosen[v], rows = true, append(rows, v)
				}
			}
		}
	}
	shown := [][]audit.Vertex{
		g.Home(),
		verticesOf(g, st.Dominators, func(d audit.Dominator) string { return d.URL }),
		verticesOf(g, st.PageRank, func(r audit.Ranked) string { return r.URL }),
	}
	for _, f := range page.Findings {
		var cases, carriers []audit.Vertex
		for _, group := range f.Groups {
			for _, c := range group.Cases {
				cases = append(cases, g.Find(c.URL))
				carriers = append(carriers, verticesOf(g, c.Carriers, func(c audit.Carrier) string { return c.URL })...)
			}
		}
		shown = append(shown, cases, carriers)
	}
	takeTurns(shown, (2*most+2)/3)
	var fetched, all [][]audit.Vertex
	for folder := range root.All() {
		all = append(all, folder.Pages)
		fetched = append(fetched, slices.DeleteFunc(slices.Clone(folder.Pages), func(v audit.Vertex) bool { return g.Page(v) == nil }))
	}
	takeTurns(fetched, most)
	takeTurns(all, most)
	slices.SortFunc(rows, s.ByDepth)
	return rows
}

func verticesOf[T any](g *sitegraph.Graph, items []T, url func(T) string) []audit.Vertex {
	vs := make([]audit.Vertex, len(items))
	for i, item := range items {
		vs[i] = g.Find(url(item))
	}
	return vs
}

func newPageTable(s *audit.Site, rows []audit.Vertex, root *audit.Folder, mostLinks int) (*pageTable, error) {
	t := &pageTable{
		DepthIs: s.DepthIs(), InLinksAre: s.InLinksAre(), Total: s.Graph.Len(),
		Paths: []string{}, Titles: []string{}, Folders: make([]int, len(rows)),
		places: map[audit.Vertex]int{}, anchorPlaces: map[string]int{},
	}
	t.Classes = map[string]string{}
	for _, mark := range s.Marks {
		t.Classes[mark.Name()] = markClass(mark)
	}
	if !s.Unpublished() {
		t.Origin = s.Result.Origin()
	}
	for _, v := range rows {
		t.place(s, v)
	}
	for _, v := range rows {
		if err := t.addRow(s, v, mostLinks); err != nil {
			return nil, err
		}
	}
	for folder := range root.All() {
		for _, v := range folder.Pages {
			if row := t.rowOf(v); row >= 0 {
				t.Folders[row] = folder.ID
			}
		}
	}
	return t, nil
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

// rowOf returns the row of v, or -1.
func (t *pageTable) rowOf(v audit.Vertex) int {
	if at, ok := t.places[v]; ok && at < len(t.Titles) {
		return at
	}
	return -1
}

func (t *pageTable) addRow(s *audit.Site, v audit.Vertex, mostLinks int) error {
	page, err := s.Page(v)
	if err != nil {
		return err
	}
	answer, outCount := s.Outcome(v), -1
	if s.Graph.Known(v) {
		answer, outCount = strconv.Itoa(s.Status(v)), len(s.Graph.Targets(v))
	}
	t.Titles, t.Answers = append(t.Titles, readable(cmp.Or(page.Title, page.Problem))), append(t.Answers, answer)
	t.Flags, t.Depths = append(t.Flags, append([]string{}, flagNames(s, v)...)), append(t.Depths, s.Paths.Depth[v])
	t.InCounts, t.OutCounts = append(t.InCounts, len(s.In.Targets(v))), append(t.OutCounts, outCount)
	if s.Whole != nil {
		t.Ranks = append(t.Ranks, float32(s.Whole.Ranks[v]))
	}
	if s.Dependants != nil {
		t.Dependants = append(t.Dependants, s.Dependants[v])
	}

	sources, targets, texts := []int{}, []int{}, []int{}
	for _, from := range first(s.In.Targets(v), mostLinks) {
		sources = append(sources, t.place(s, from))
	}
	for _, edge := range first(s.Edges(v, &page), mostLinks) {
		if edge.Link == nil {
			edge.Anchor = "(redirect)"
		}
		targets, texts = append(targets, t.place(s, edge.To)), append(texts, t.placeAnchor(edge.Anchor))
	}
	t.Sources, t.Targets, t.LinkTexts = append(t.Sources, sources), append(t.Targets, targets), append(t.LinkTexts, texts)
	t.LinksCut = t.LinksCut || max(len(s.In.Targets(v)), outCount) > mostLinks

	for steps := 0; steps < longestPath && s.Paths.Depth[v] > 0 && t.Parents[t.places[v]] < 0; steps++ {
		parent := t.place(s, s.Paths.Parent[v])
		t.Parents[t.places[v]], v = parent, s.Paths.Parent[v]
	}
	return nil
}

func (t *pageTable) placeAnchor(anchor string) int {
	at, ok := t.anchorPlaces[anchor]
	if !ok {
		at, t.anchorPlaces[anchor] = len(t.Anchors), len(t.Anchors)
		t.Anchors = append(t.Anchors, Plain(anchor))
	}
	return at
}
