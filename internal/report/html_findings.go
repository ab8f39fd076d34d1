package report

import (
	"html/template"
	"slices"

	"github.com/linksonde/linksonde/internal/report/audit"
	"github.com/linksonde/linksonde/internal/report/chart"
	"github.com/linksonde/linksonde/internal/survey"
)

const (
	// openCases is how many cases of a finding show before it is unfolded.
	openCases = 6
	// drawnCases is how many traps or forks are drawn, and drawnNodes how many URLs of each.
	drawnCases = 60
	drawnNodes = 12
	// namedNodes is how many more of its URLs are named.
	namedNodes = 100
)

type findingView struct {
	audit.Finding
	advice
	Open, Folded []caseView
}

type caseView struct {
	audit.Case
	ByLink  bool
	Drawing template.HTML
	// Caption says what a witness shows, and Named has the first of its Undrawn URLs.
	Caption string
	Undrawn int
	Named   []string
}

func newFindingView(f audit.Finding, r *survey.Result) findingView {
	v := findingView{Finding: f, advice: adviceOn(f, r)}
	cases := make([]caseView, len(f.Cases))
	for i, c := range f.Cases {
		cases[i] = caseView{Case: c, ByLink: v.ByLink}
		if c.Witness == nil {
			continue
		}
		drawn := 1
		if i < drawnCases {
			drawn = min(drawnNodes, len(c.Witness.Vertices))
			cases[i].Drawing = drawWitness(f.Kind, c, drawn, shortener(r))
		}
		rest := c.Witness.Vertices[drawn:]
		cases[i].Caption, cases[i].Undrawn, cases[i].Named = witnessCaption(f.Kind, c), len(rest), first(rest, namedNodes)
	}
	v.Open = first(cases, openCases)
	v.Folded = cases[len(v.Open):]
	return v
}

func witnessCaption(kind audit.Kind, c audit.Case) string {
	switch others := len(c.Witness.Vertices) - 1; {
	case kind == audit.Forks:
		return "Has " + number(others) + " neighbours by rel=next."
	case others == 0:
		return "No link leads out of it."
	default:
		return "Shut in with " + counted(others, "other URL") + "."
	}
}

// drawWitness draws the first URLs of a trap under the ways into it, or of a
// fork between the pages that lead to it and those that follow.
func drawWitness(kind audit.Kind, c audit.Case, drawn int, short func(string) string) template.HTML {
	var before []string
	edges, urls := slices.Clone(c.Witness.Edges), slices.Clone(c.Witness.Vertices[:drawn])
	for _, carrier := range c.Carriers {
		before, edges = append(before, carrier.URL), append(edges, [2]string{carrier.URL, c.URL})
	}
	if kind == audit.Forks {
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
		nodes[i] = chart.Node{Name: readable(short(url)), Faulty: url == c.URL || kind == audit.Traps && i > len(before)}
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
