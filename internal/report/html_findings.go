package report

import (
	"context"
	"html/template"
	"slices"

	"github.com/linksonde/linksonde/internal/report/audit"
	"github.com/linksonde/linksonde/internal/report/chart"
)

const (
	// groupsInPage is how many groups a finding has, before one of all the others.
	groupsInPage = 30
	// suspectsInPage is how many of the likeliest suspects are grouped.
	suspectsInPage = 1000
	// openCases is how many cases of a group show before it is unfolded.
	openCases = 4
	// drawnCases is how many witnesses of a finding are drawn, and drawnNodes how many URLs of each.
	drawnCases = 60
	drawnNodes = 12
	// namedNodes is how many more of its URLs are named.
	namedNodes = 100
)

type findingView struct {
	*audit.Finding
	Extent, Estimate string
	// Preview has the first groups.
	Preview []groupLine
	Groups  []groupView
}

// A groupView has no name if it is a run of groups of one case each.
type groupView struct {
	groupLine
	Cases []caseView
}

func (g groupView) Open() []caseView {
	if g.Name == "" {
		return g.Cases
	}
	return first(g.Cases, openCases)
}

func (g groupView) Folded() []caseView { return g.Cases[len(g.Open()):] }

type caseView struct {
	audit.Case
	// Where introduces the pages that refer to the URL, if those are the ones affected.
	Where   string
	Drawing template.HTML
	// Caption says what a witness shows, and Named has the first of its Undrawn URLs.
	Caption string
	Undrawn int
	Named   []string
}

func newFindingView(ctx context.Context, s *audit.Site, f *audit.Finding, limits audit.Limits) (*findingView, error) {
	words := wording{Run: s.Run, quote: readable}
	v := &findingView{Finding: f, Extent: extentText(f), Estimate: estimateText(f, s.Result)}
	groups, rest := s.Groups(f, groupsInPage)
	preview, _ := s.PreviewOf(f, groups, rest, groupsShown)
	for _, g := range preview {
		v.Preview = append(v.Preview, words.group(f, g))
	}
	cases, err := s.Cases(ctx, f, limits, append(groups, rest)...)
	if err != nil {
		return nil, err
	}
	drawn := 0
	for i, g := range append(groups, rest) {
		line := groupLine{Name: "Others"}
		if i < len(groups) {
			line = words.group(f, g)
		}
		if g.Count <= 1 {
			line = groupLine{}
		}
		if last := len(v.Groups) - 1; g.Count > 1 || g.Count == 1 && (last < 0 || v.Groups[last].Name != "") {
			v.Groups = append(v.Groups, groupView{groupLine: line})
		}
		for _, c := range cases[i] {
			view := caseView{Case: c}
			if f.ByLink {
				view.Where = carriersText(g.Source, c.Pages)
			} else if c.Witness != nil {
				drawn++
				view.showWitness(f.Rule.Edges != nil, drawn <= drawnCases, s.Short)
			}
			last := &v.Groups[len(v.Groups)-1]
			last.Cases = append(last.Cases, view)
		}
	}
	return v, nil
}

func (c *caseView) showWitness(isFork bool, draw bool, short func(string) string) {
	drawn := 1
	if draw {
		drawn = min(drawnNodes, len(c.Witness.Vertices))
		c.Drawing = drawWitness(isFork, c.Case, drawn, short)
	}
	rest := c.Witness.Vertices[drawn:]
	c.Caption, c.Undrawn, c.Named = witnessCaption(isFork, c.Case), len(rest), first(rest, namedNodes)
}

// Shown is the number of cases that the page has.
func (v *findingView) Shown() (count int) {
	for _, g := range v.Groups {
		count += len(g.Cases)
	}
	return count
}

// halve leaves out half of each list.
func (v *findingView) halve() {
	for i := range v.Groups {
		g := &v.Groups[i]
		g.Cases = first(g.Cases, half(len(g.Cases)))
		for j := range g.Cases {
			c := &g.Cases[j]
			c.Carriers, c.Evidence, c.Named = first(c.Carriers, half(len(c.Carriers))), first(c.Evidence, half(len(c.Evidence))), first(c.Named, half(len(c.Named)))
		}
	}
}

func witnessCaption(isFork bool, c audit.Case) string {
	switch others := len(c.Witness.Vertices) - 1; {
	case isFork:
		return "Has " + number(others) + " neighbours by rel=next."
	case others == 0:
		return "It links to no other URL."
	default:
		return "It leads to only " + counted(others, "other URL") + "."
	}
}

// drawWitness draws the first URLs of a witness under the ways into it, or of a
// fork between the pages that lead to it and those that follow.
func drawWitness(isFork bool, c audit.Case, drawn int, short func(string) string) template.HTML {
	var before []string
	edges, urls := slices.Clone(c.Witness.Edges), slices.Clone(c.Witness.Vertices[:drawn])
	for _, carrier := range c.Carriers {
		before, edges = append(before, carrier.URL), append(edges, [2]string{carrier.URL, c.URL})
	}
	if isFork {
		urls = slices.DeleteFunc(urls, func(url string) bool {
			leads := slices.Contains(edges, [2]string{url, c.URL})
			if leads {
				before = append(before, url)
			}
			return leads
		})
	}
	urls = append(before, urls...)
	nodes := make([]chart.Node, len(urls))
	for i, url := range urls {
		nodes[i] = chart.Node{Name: readable(short(url)), Faulty: url == c.URL || !isFork && i > len(before)}
	}
	var arcs [][2]int
	label := "Links:"
	for _, edge := range edges {
		if from, to := slices.Index(urls, edge[0]), slices.Index(urls, edge[1]); from >= 0 && to >= 0 {
			arcs, label = append(arcs, [2]int{from, to}), label+" "+nodes[from].Name+" to "+nodes[to].Name+";"
		}
	}
	if len(arcs) == 0 {
		return ""
	}
	return chart.Arcs(clip(label), nodes, arcs)
}
