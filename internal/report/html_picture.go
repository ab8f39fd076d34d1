package report

import (
	"cmp"
	"html/template"
	"math"
	"slices"
	"strings"

	"github.com/linksonde/linksonde/internal/prose"
	"github.com/linksonde/linksonde/internal/report/audit"
	"github.com/linksonde/linksonde/internal/report/chart"
	"github.com/linksonde/linksonde/internal/site/sitegraph"
)

const (
	// The picture has room for so many sections, layers of depth and lesser flows.
	sectionsDrawn, depthsDrawn, lesserFlows = 11, 6, 6
	// leastWay is the least share of a section's pages for which a second way in is drawn.
	leastWay = 0.3
)

// pictureView is the site as a diagram, and what that shows in a few sentences.
type pictureView struct {
	Wide, Narrow template.HTML
	Story        []string
	// These say what the legend must explain.
	HasLesser, HasOnlyLink bool
}

type picture struct {
	*audit.Site
	*audit.Outline
	drawn map[*audit.Node]*chart.Node
	// parents is the tree in which each node hangs from its chief way in, and steps has each node's level in it.
	parents map[*audit.Node]*audit.Node
	steps   map[*audit.Node]int
}

func newPictureView(s *audit.Site, tags []tag) (v pictureView) {
	p := picture{Site: s, Outline: s.Outline(sectionsDrawn), drawn: map[*audit.Node]*chart.Node{}}
	if len(p.Nodes) < 2 || p.Nodes[0].Kind != audit.HomePage {
		return v
	}
	p.growTree()
	marks := p.marks(tags)
	for _, n := range p.Nodes {
		p.drawn[n] = p.node(n, marks[n])
	}
	v.Story = p.story()
	d := chart.Diagram{Label: Plain("The site's sections by their distance from home. " + strings.Join(v.Story, " ")), Layers: p.layers(), Flows: p.ways()}
	v.Narrow = d.Narrow() // a phone has no room for the lesser flows
	lesser := p.lesser()
	v.HasLesser, v.HasOnlyLink = len(lesser) > 0, slices.ContainsFunc(d.Flows, func(f chart.Flow) bool { return f.Class == "only" })
	d.Flows = append(lesser, d.Flows...)
	v.Wide = d.Wide()
	return v
}

func (p picture) name(n *audit.Node) string {
	switch {
	case n.Kind == audit.HomePage:
		return "home"
	case n.Kind == audit.OtherSections:
		return prose.Counted(n.Sections, "other section")
	case n.Kind == audit.Unlisted:
		return "unlisted pages"
	case n.Kind == audit.Pagination && n.Section == nil:
		return "pagination"
	case n.Kind == audit.Pagination:
		return "pagination of " + readable(n.Section.Pattern)
	}
	return sectionName(p.Result, n.Section)
}

// marks names the two gravest faults of each node. A fault that nearly all pages have says nothing of where to look.
func (p picture) marks(tags []tag) map[*audit.Node][]chart.Note {
	marks := map[*audit.Node][]chart.Note{}
	isAboutPaths := func(t tag) bool { return t.rule == nil || t.rule.ByPaths && t.isFault() }
	for _, paths := range []bool{true, false} {
		for _, t := range tags {
			if isAboutPaths(t) != paths || !paths && (!t.isFault() || 10*len(t.pages) > 9*len(p.Graph.Pages())) {
				continue
			}
			counts := map[*audit.Node]int{}
			for _, v := range t.pages {
				counts[p.NodeOf(v)]++
			}
			for n, count := range counts {
				marks[n] = prose.First(append(marks[n], chart.Note{Text: p.markText(t, count), Class: t.Class}), 2)
			}
		}
	}
	return marks
}

func (p picture) markText(t tag, count int) string {
	figure := prose.Number(count)
	if t.rule != nil && !t.rule.ByPaths && !p.Result.Whole() {
		figure += "+"
	}
	if rest, ok := strings.CutPrefix(t.Title, "Pages "); ok {
		return figure + " " + rest
	}
	return t.Title + ": " + figure
}

func (p picture) node(n *audit.Node, marks []chart.Note) *chart.Node {
	drawn := &chart.Node{Name: p.name(n), Size: n.Pages, Class: [...]string{audit.CutOff: "error", audit.Suspected: "suspect", audit.NotChecked: "unchecked"}[n.Reach]}
	size := prose.Counted(n.Pages, "page")
	isListed := p.Result.Kinds != nil && (n.Kind == audit.OneSection || n.Kind == audit.OtherSections)
	if !isListed && !p.Graph.Complete() {
		size += " found"
	}
	switch n.Kind {
	case audit.HomePage:
		drawn.Class, size = "home", readable(p.Result.Short(p.Result.Start))
	case audit.Pagination, audit.Unlisted:
		drawn.Class += " unlisted"
	case audit.OneSection:
		if isListed {
			drawn.Link = pagesLink(n.Section.Pattern, "")
		}
		if n.Section.Name != "" && !strings.Contains(n.Section.Pattern, n.Section.Name) {
			size = readable(n.Section.Name) + ": " + size
		}
	}
	drawn.Notes = append([]chart.Note{{Text: size}}, marks...)
	return drawn
}

// growTree starts from home, and each time adds the node with the strongest way in from the tree so far.
func (p *picture) growTree() {
	p.parents, p.steps = map[*audit.Node]*audit.Node{}, map[*audit.Node]int{p.Nodes[0]: 0}
	for {
		var parent, child *audit.Node
		for _, from := range p.Nodes {
			for _, to := range p.Nodes {
				_, hasFrom := p.steps[from]
				_, hasTo := p.steps[to]
				if hasFrom && !hasTo && to.Reach == audit.Reached && (child == nil || to.Ways[from] > child.Ways[parent]) {
					parent, child = from, to
				}
			}
		}
		if child == nil {
			return
		}
		p.parents[child], p.steps[child] = parent, p.steps[parent]+1
	}
}

// layers puts each node one layer beyond the node that it hangs from, and last those with no known path.
func (p picture) layers() (layers []chart.Layer) {
	pathless := map[audit.Reach][]*chart.Node{}
	for _, n := range p.Nodes[1:] {
		if n.Reach != audit.Reached {
			pathless[n.Reach] = append(pathless[n.Reach], p.drawn[n])
		}
	}
	var levels [][]*audit.Node
	for level := p.Nodes[:1]; len(level) > 0; level = p.children(level) {
		if len(levels) < depthsDrawn {
			levels = append(levels, nil)
		}
		levels[len(levels)-1] = append(levels[len(levels)-1], level...)
	}
	for _, level := range levels {
		layers = append(layers, p.layer(level))
	}
	cutOff := "No way in"
	if slices.ContainsFunc(p.Nodes, func(n *audit.Node) bool { return n.Reach == audit.CutOff && n.Depth > 0 }) {
		cutOff = "Mostly no way in"
	}
	for reach, title := range [...]string{audit.CutOff: cutOff, audit.Suspected: "No path found", audit.NotChecked: "Not checked"} {
		if nodes := pathless[audit.Reach(reach)]; len(nodes) > 0 {
			layers = append(layers, chart.Layer{Title: title, Nodes: nodes})
		}
	}
	return layers
}

// children keeps the order of the parents, so that their arrows do not cross.
func (p picture) children(parents []*audit.Node) (children []*audit.Node) {
	for _, parent := range parents {
		own := slices.DeleteFunc(slices.Clone(p.Nodes), func(n *audit.Node) bool { return p.parents[n] != parent })
		slices.SortStableFunc(own, byDepth)
		children = append(children, own...)
	}
	return children
}

func byDepth(a, b *audit.Node) int { return a.Depth - b.Depth }

// layer is headed by the depth of its nodes. If they differ in that, each gives its own.
func (p picture) layer(nodes []*audit.Node) chart.Layer {
	least, most := slices.MinFunc(nodes, byDepth).Depth, slices.MaxFunc(nodes, byDepth).Depth
	differ := least < most
	// A section may lead on from its nearest pages. Its median alone would then seem to lie beyond the next layer.
	for _, child := range p.children(nodes) {
		if parent := p.parents[child]; child.Depth < parent.Depth {
			least = min(least, parent.Nearest)
		}
	}
	layer := chart.Layer{Title: p.clicks(most)}
	if most == 0 {
		layer.Title = "Start"
	} else if least < most {
		layer.Title = strings.Replace(layer.Title, prose.Number(most), prose.Number(least)+" to "+prose.Number(most), 1)
	}
	for _, n := range nodes {
		if differ {
			p.drawn[n].Notes[0].Text += ", " + prose.Counted(n.Depth, "click")
		}
		layer.Nodes = append(layer.Nodes, p.drawn[n])
	}
	return layer
}

func (p picture) clicks(depth int) string {
	if p.Graph.Closed() {
		return prose.Counted(depth, "click")
	}
	return "about " + prose.Counted(depth, "click")
}

// chiefWay returns the node through which most of a node's pages are reached, or nil.
func (p picture) chiefWay(n *audit.Node) (chief *audit.Node) {
	for _, from := range p.Nodes {
		if n.Reach == audit.Reached && n.Ways[from] > n.Ways[chief] {
			chief = from
		}
	}
	return chief
}

func (p picture) isWay(from, to *audit.Node) bool {
	return to.Reach == audit.Reached && to.Ways[from] >= leastWay || from == p.parents[to] && to.Ways[from] > 0
}

func (p picture) ways() (flows []chart.Flow) {
	for _, to := range p.Nodes {
		for _, from := range p.Nodes {
			if !p.isWay(from, to) {
				continue
			}
			// Sums of shares differ in their last digits.
			flow := chart.Flow{From: p.drawn[from], To: p.drawn[to], Weight: math.Round(100*to.Ways[from]) / 100 * 0.7, Class: "way"}
			if to.OnlyLink != sitegraph.None && p.NodeOf(to.OnlyLink) == from {
				flow.Class, flow.Weight = "only", 0.3
			}
			flows = append(flows, flow)
		}
	}
	return flows
}

// lesser returns the strongest of the other flows. Nearly every page links home, so those links are left out.
func (p picture) lesser() (flows []chart.Flow) {
	for _, from := range p.Nodes {
		for _, to := range p.Nodes {
			spansLayers := from.Reach == audit.Reached && p.steps[to] > 0 && p.steps[from] != p.steps[to]
			if from.Links[to] >= 1 && spansLayers && !p.isWay(from, to) && !p.isWay(to, from) {
				flows = append(flows, chart.Flow{From: p.drawn[from], To: p.drawn[to], Weight: from.Links[to] * float64(from.Pages), Class: "lesser"})
			}
		}
	}
	slices.SortStableFunc(flows, func(a, b chart.Flow) int { return cmp.Compare(b.Weight, a.Weight) })
	for i := range flows {
		flows[i].Weight = 0
	}
	return prose.First(flows, lesserFlows)
}
