package report

import (
	"cmp"
	"fmt"
	"html/template"
	"strconv"
	"strings"

	"github.com/linksonde/linksonde/internal/report/audit"
	"github.com/linksonde/linksonde/internal/report/chart"
)

// mapView is the site by folder.
type mapView struct {
	Treemap template.HTML
	Root    folderView
}

type folderView struct {
	ID   int
	Name string
	URLs int
	// Loose is the number of its URLs that are in none of its folders.
	Loose   int
	Faults  []markView
	Stack   template.HTML
	Folders []folderView
}

func newMapView(s *audit.Site, root *audit.Folder) mapView {
	v := mapView{Root: newFolderView(s, root)}
	if tiles := tilesOf(s, root, root.URLs); len(tiles) > 1 {
		v.Treemap = chart.Treemap(tiles)
	}
	return v
}

func newFolderView(s *audit.Site, folder *audit.Folder) folderView {
	v := folderView{ID: folder.ID, Name: folderName(folder), URLs: folder.URLs, Loose: len(folder.Pages)}
	v.Stack = chart.Stack(folder.URLs, partsOf(s, folder.Tally))
	for i, mark := range s.Marks {
		if count := folder.Marked[i]; count > 0 {
			v.Faults = append(v.Faults, markView{markTitle(mark), markClass(mark), count})
		}
	}
	for _, inner := range folder.Folders {
		v.Folders = append(v.Folders, newFolderView(s, inner))
	}
	return v
}

func folderName(folder *audit.Folder) string {
	if folder.Prefix == "" || strings.HasSuffix(folder.Prefix, "/") {
		return readable(cmp.Or(folder.Prefix, "All"))
	}
	return readable(folder.Prefix) + "…"
}

type markView struct {
	Title, Class string
	Count        int
}

func markTitle(m audit.Mark) string {
	if m.Rule == nil {
		return "Suspects"
	}
	return m.Rule.Title
}

// markClass gives each measure a colour, by its place among them.
func markClass(m audit.Mark) string {
	if m.Rule == nil {
		return "mark suspect"
	}
	return "mark m" + strconv.Itoa(m.Rule.Measure)
}

func partsOf(s *audit.Site, t audit.Tally) []chart.Part {
	var parts []chart.Part
	for i, mark := range s.Marks {
		if t.Marked[i] > 0 {
			parts = append(parts, chart.Part{Class: markClass(mark), Count: t.Marked[i]})
		}
	}
	return parts
}

// tilesOf splits each folder that would take up a third of the map.
func tilesOf(s *audit.Site, folder *audit.Folder, whole int) []chart.Tile {
	tile := func(name string, t audit.Tally) []chart.Tile {
		return []chart.Tile{{Name: name, Target: "folder-" + strconv.Itoa(folder.ID), URLs: t.URLs, Parts: partsOf(s, t)}}
	}
	if len(folder.Folders) == 0 || 3*folder.URLs < whole {
		return tile(folderName(folder), folder.Tally)
	}
	var tiles []chart.Tile
	for _, inner := range folder.Folders {
		tiles = append(tiles, tilesOf(s, inner, whole)...)
	}
	if len(folder.Pages) > 0 {
		tiles = append(tiles, tile("others in "+folderName(folder), s.Tally(folder.Pages))...)
	}
	return tiles
}

// structureView is how the site is built.
type structureView struct {
	audit.Structure
	Histograms   []figure
	Shape        template.HTML
	ShapeNote    string
	ShownLinks   []audit.NewLink
	NewLinksText string
	// DominatorsText and Incomplete stand in for what a partial crawl lacks.
	DominatorsText, Incomplete string
}

func newStructureView(s *audit.Site, st audit.Structure) structureView {
	v := structureView{
		Structure:    st,
		NewLinksText: newLinksText(s, st.NewLinks), DominatorsText: dominatorsText(st.Dominators), Incomplete: needsCompleteCrawl,
	}
	histogram := func(title, note string, d audit.Distribution) figure {
		if d.Precision != audit.Exactly {
			title += " (" + string(d.Precision) + ")"
		}
		return figure{title, note, chart.Histogram(title, d.Counts)}
	}
	depthNote := "URLs by clicks from the start."
	if pathless := st.URLs - len(s.Paths.Order); pathless > 0 {
		depthNote += " Left out: " + number(pathless) + " with no known path."
	}
	v.Histograms = []figure{
		histogram("Click depth", depthNote, st.Depth),
		histogram("Links in", "URLs by the number of pages that link to them.", st.InLinks),
		histogram("Links out", "Fetched pages by the number of URLs that they link to.", st.OutLinks),
	}
	if b := st.BowTie; b != nil {
		v.Shape = chart.BowTie(b.Core, b.In, b.Out, b.Detached)
		v.ShapeNote = fmt.Sprintf("The core is the largest of %s: its URLs all reach one another. “In” only leads to it, “out” only follows from it, and “detached” does neither.",
			counted(st.Components.Count, "strong component"))
	}
	return v
}

// Share is a PageRank as a percentage.
func (structureView) Share(rank float64) string {
	return strconv.FormatFloat(100*rank, 'f', 3, 64) + "%"
}
