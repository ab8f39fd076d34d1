// Package findingstest builds finished runs by hand, with no crawl and no cache.
package findingstest

import (
	"encoding/json"
	"iter"
	"maps"
	"slices"
	"testing"

	"github.com/linksonde/linksonde/crawl"
	"github.com/linksonde/linksonde/crawl/result"
	"github.com/linksonde/linksonde/internal/findings"
	"github.com/linksonde/linksonde/internal/findings/fixes"
	"github.com/linksonde/linksonde/internal/judge/rules"
	"github.com/linksonde/linksonde/internal/site/sitegraph"
)

// Origin is where the pages of a run are.
const Origin = "https://site.invalid"

// Run returns a complete run of a site, given the paths that each page links to. All pages
// are listed, and "/" is the start. The run has checked one rule, which the faulty paths break on line 7.
func Run(t testing.TB, links map[string][]string, rule *rules.Rule, faulty ...string) *findings.Run {
	t.Helper()
	scope := &crawl.Scope{}
	if err := json.Unmarshal([]byte(`{"Start": ["`+Origin+`/"], "Root": "`+Origin+`/"}`), scope); err != nil {
		t.Fatal(err)
	}
	g := &sitegraph.Builder{Graph: sitegraph.New(sitegraph.Options{Start: scope.Start, Root: scope.Root, Scope: scope, View: sitegraph.All})}
	paths, list := slices.Sorted(maps.Keys(links)), sitegraph.NewLister(g.Graph, len(links))
	for _, path := range paths {
		list.AddVertex(Origin + path)
	}
	list.Flush()
	g.AdmitHome(Origin + "/")
	g.EndHome(true)
	stored := details{graph: g.Graph, pages: map[string]*crawl.Page{}, faulty: faulty}
	for v, path := range paths {
		page := &crawl.Page{URL: Origin + path, Outcome: crawl.HTML, Status: 200, Title: path}
		for _, to := range links[path] {
			page.Links = append(page.Links, crawl.Link{URL: Origin + to, Anchor: to})
		}
		stored.pages[page.URL] = page
		g.Add(sitegraph.Vertex(v), page, g.FindLinks(page.Links))
	}

	count := result.Interval{Low: len(faulty), High: len(faulty)}
	check, measure := &findings.Check{Rule: rule}, result.Measure{Severity: rule.Severity, Bounds: result.Bounds{Certain: count, Likely: count}}
	for _, path := range faulty {
		check.Pages, measure.URLs = append(check.Pages, g.Find(Origin+path)), append(measure.URLs, Origin+path)
	}
	none := map[string]result.Bounds{rules.BrokenLinks.Name: {}} // every run has this measure
	r := &findings.Run{
		Result: result.Result{
			Format: result.Format, Start: Origin + "/", Links: string(sitegraph.All), Confidence: 0.95, Complete: true,
			Listed: len(paths), Consulted: len(paths), Sampled: len(paths), Found: len(paths), Rules: map[string]result.Measure{rule.Name: measure},
		},
		Root: scope.Root, Scope: scope, Graph: g.Graph, Checks: []*findings.Check{check}, Details: stored,
		ListName: "the sitemap", Revision: rules.CurrentRevision, ReadsAll: true, History: []result.Snapshot{{Consulted: len(paths), Measures: none}},
	}
	if err := fixes.Fold(r); err != nil {
		t.Fatal(err)
	}
	return r
}

type details struct {
	graph  *sitegraph.Graph
	pages  map[string]*crawl.Page
	faulty []string
}

func (d details) Page(v findings.Vertex) *crawl.Page { return d.Stored(d.graph.URL(v)) }

func (d details) Stored(url string) *crawl.Page {
	if page, ok := d.pages[url]; ok {
		return page
	}
	return &crawl.Page{}
}

func (details) Since(*rules.Rule, rules.Fault) rules.Revision { return 0 }

func (details) Evidence(*rules.Rule, rules.Fault, findings.Vertex) []rules.Evidence {
	return []rules.Evidence{{Position: crawl.Position{Line: 7, Column: 1}}}
}

func (d details) Truth(_ *rules.Rule, url string) rules.Truth {
	if slices.ContainsFunc(d.faulty, func(path string) bool { return Origin+path == url }) {
		return rules.Yes
	}
	return rules.No
}

func (d details) Truths(rule *rules.Rule) func(findings.Vertex) rules.Truth {
	return func(v findings.Vertex) rules.Truth { return d.Truth(rule, d.graph.URL(v)) }
}

func (details) Unsettled(*rules.Rule) iter.Seq[string] { return func(func(string) bool) {} }

func (details) Err() error { return nil }
