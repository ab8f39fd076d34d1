package report

import (
	"fmt"
	"slices"
	"strings"

	"github.com/linksonde/linksonde/crawl/result"
	"github.com/linksonde/linksonde/internal/findings"
	"github.com/linksonde/linksonde/internal/judge/rules"
	"github.com/linksonde/linksonde/internal/prose"
	"github.com/linksonde/linksonde/internal/site/sitegraph"
	"github.com/linksonde/linksonde/testers"
)

// verdictLines gives the verdicts that a gate asks about, and any that shows a
// fault that no finding does. The JSON has all.
func verdictLines(r *findings.Run, short func(string) string) []string {
	var lines []string
	for _, name := range rules.Tests() {
		t, ok := r.Tests[name]
		gated := slices.ContainsFunc(r.Gates, func(g result.GateResult) bool { return strings.Contains(g.Gate, name) })
		if !ok || !gated && !showsLargeDeadEnd(name, t, r.Graph) {
			continue
		}
		line := verdictText(name, t, func(url string) string { return clip(short(url)) })
		for _, assumption := range t.Assumes {
			line += " Assuming: " + strings.TrimSuffix(assumption, ".") + "."
		}
		lines = append(lines, line)
	}
	return lines
}

// showsLargeDeadEnd reports whether a witness is a part of the site that
// no link leaves, and too large to count as a dead end.
func showsLargeDeadEnd(name string, t result.Test, g *sitegraph.Graph) bool {
	if name != rules.StrongConnectivity || t.Witness == nil || len(t.Witness.Vertices) <= sitegraph.DeadEndSize {
		return false
	}
	return !slices.ContainsFunc(t.Witness.Vertices, func(url string) bool { v := g.Find(url); return v == sitegraph.None || g.IsHome(v) })
}

// verdictText is a test's verdict in one or two sentences.
func verdictText(name string, t result.Test, short func(string) string) string {
	if t.Verdict == testers.Undecided {
		return map[string]string{
			rules.StrongConnectivity: "Whether every page can reach every other is undecided.",
			rules.Sequences:          "No fork has been found in the rel=next sequences, but none is ruled out.",
			rules.ThreeStarFree:      "Whether any page has three neighbours (a 3-star) is undecided.",
		}[name]
	}
	switch name {
	case rules.StrongConnectivity:
		return connectivityText(t, short)
	case rules.Sequences:
		switch {
		case t.Witness != nil:
			return "A rel=next sequence forks or merges at " + short(t.Witness.Vertices[0]) + "."
		case t.Verdict == testers.Reject:
			return "The rel=next sequences fork or merge. " + t.Reason
		case t.Basis == testers.Exact:
			return "No rel=next sequence forks or merges."
		}
		return "The rel=next sequences have few forks, if any: it is not so that " + t.Far + "."
	}
	switch {
	case t.Witness != nil:
		return "Not 3-star-free: " + short(t.Witness.Vertices[0]) + " has three neighbours, as any page with a menu does."
	case t.Verdict == testers.Reject:
		return "Not 3-star-free. " + t.Reason
	case t.Basis == testers.Exact:
		return "3-star-free: no page has more than two neighbours."
	}
	return "Not far from 3-star-free: it is not so that " + t.Far + "."
}

func connectivityText(t result.Test, short func(string) string) string {
	switch {
	case t.Witness != nil && len(t.Witness.Vertices) == 1 && len(t.Witness.Edges) == 0:
		return "Not strongly connected: no link leads out of " + short(t.Witness.Vertices[0]) + "."
	case t.Witness != nil:
		return fmt.Sprintf("Not strongly connected: links from %s lead to only %s.",
			short(t.Witness.Vertices[0]), prose.Counted(len(t.Witness.Vertices)-1, "other URL"))
	case t.Verdict == testers.Reject && t.Basis == testers.Statistical:
		return "Likely not strongly connected. " + t.Reason
	case t.Verdict == testers.Reject:
		return "Not strongly connected. " + t.Reason
	case t.Basis == testers.Exact:
		return "Strongly connected: every listed page can reach every other."
	}
	return "Likely close to strongly connected. " + t.Reason
}
