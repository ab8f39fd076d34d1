package report

import (
	"fmt"
	"slices"
	"strings"

	"github.com/dustin/go-humanize/english"

	"github.com/linksonde/linksonde/internal/findings"
	"github.com/linksonde/linksonde/internal/prose"
	"github.com/linksonde/linksonde/internal/report/audit"
	"github.com/linksonde/linksonde/internal/site/sitegraph"
)

// story says how the largest parts are reached, what is cut off, and what hangs from one link.
func (p picture) story() (lines []string) {
	const waysTold = 2
	var ways []*audit.Node
	byWay, byReach := map[*audit.Node][]*audit.Node{}, map[audit.Reach][]*audit.Node{}
	var hanging []*audit.Node
	for _, n := range p.Nodes {
		byReach[n.Reach] = append(byReach[n.Reach], n)
		way := p.chiefWay(n)
		isCircular := slices.Contains(byWay[n], way)
		if n.Kind == audit.OneSection && !isCircular && 2*n.Ways[way]*float64(n.Pages-n.Orphans) > float64(n.Pages) {
			if byWay[way] == nil {
				ways = append(ways, way)
			}
			byWay[way] = append(byWay[way], n)
		}
		if n.OnlyLink != sitegraph.None {
			hanging = append(hanging, n)
		}
	}
	for _, way := range prose.First(ways, waysTold) {
		lines = append(lines, p.wayText(way, byWay[way]))
	}
	if len(lines) > 0 && !p.Graph.Closed() {
		lines[0] = "As far as the pages read show, " + findings.MidSentence(lines[0])
	}
	if nodes := byReach[audit.CutOff]; len(nodes) > 0 {
		lines = append(lines, p.cutOffText(nodes))
	}
	if nodes := byReach[audit.Suspected]; len(nodes) > 0 {
		lines = append(lines, "No path was found to the sampled pages of "+p.names(nodes)+".")
	}
	return append(lines, p.onlyLinks(hanging)...)
}

func (p picture) cutOffText(nodes []*audit.Node) string {
	orphans, pages := 0, 0
	for _, n := range nodes {
		orphans, pages = orphans+n.Orphans, pages+n.Pages
	}
	if orphans < pages {
		return fmt.Sprintf("Nothing leads to %s of the %s in %s.", prose.Number(orphans), prose.Counted(pages, "page"), p.names(nodes))
	}
	return "Nothing leads to " + p.names(nodes) + "."
}

func (p picture) wayText(way *audit.Node, nodes []*audit.Node) string {
	hub, through := nodes[0].Hub, "through "+p.names([]*audit.Node{way})
	switch {
	case way.Kind == audit.HomePage:
		through = "from home, through no other section"
	case hub != sitegraph.None && !slices.ContainsFunc(nodes, func(n *audit.Node) bool { return n.Hub != hub }):
		through = "through " + clip(p.Graph.Path(hub))
	}
	return fmt.Sprintf("Most pages of %s are reached %s.", p.names(nodes), through)
}

func (p picture) onlyLinks(hanging []*audit.Node) (lines []string) {
	const linksTold = 2
	path := func(v findings.Vertex) string { return clip(p.Graph.Path(v)) }
	for len(hanging) > 0 && len(lines) < linksTold {
		n := hanging[0]
		isAlike := func(other *audit.Node) bool { return other.Gateway == n.Gateway }
		alike := slices.DeleteFunc(slices.Clone(hanging), func(other *audit.Node) bool { return !isAlike(other) })
		lines = append(lines, fmt.Sprintf("The only way into %s is one link, from %s to %s.", p.names(alike), path(n.OnlyLink), path(n.Gateway)))
		hanging = slices.DeleteFunc(hanging, isAlike)
	}
	return lines
}

func (p picture) names(nodes []*audit.Node) string {
	const named = 3
	var names []string
	for _, n := range prose.First(nodes, named) {
		names = append(names, strings.Replace(p.name(n), "rest of", "the rest of", 1))
	}
	if more := len(nodes) - named; more > 0 {
		names = append(names, prose.Counted(more, "more section"))
	}
	return english.WordSeries(names, "and")
}
