package main

import (
	"fmt"
	"math"
	"net/http"
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/linksonde/linksonde/internal/findings/answer"
	"github.com/linksonde/linksonde/internal/survey/catalog"
	"github.com/linksonde/linksonde/testers"
)

// ask runs test or estimate for JSON, with an edge list on standard input.
// The words of the command are parted by spaces.
func ask(t *testing.T, stdin, command string, more ...string) outcome {
	return invokeWith(t.Context(), t, stdin, slices.Concat(strings.Fields(command), more, []string{"--format", "json"})...)
}

// gives checks the verdict of a test, with its exit code.
func (o outcome) gives(want testers.Verdict) answer.Verdict {
	o.t.Helper()
	got := decode[answer.Verdict](o.exits(map[testers.Verdict]exitCode{testers.Reject: exitFailed, testers.Undecided: exitUndecided}[want]))
	if got.Verdict != want {
		o.t.Errorf("%q: %s, want %s", o.args, got.Verdict, want)
	}
	return got
}

// encloses checks that an estimate's interval holds the truth, to two decimals.
func (o outcome) encloses(truth float64) answer.Estimate {
	o.t.Helper()
	got := decode[answer.Estimate](o.exits(0))
	low, high := *got.Likely[0], math.Inf(1)
	if got.Likely[1] != nil {
		high = *got.Likely[1]
	}
	if truth < low-0.005 || truth > high+0.005 || got.Value < low || got.Value > high || got.Exact && low != high {
		o.t.Errorf("%q: %v, from %v to %v (exact: %v), but the truth is %v", o.args, got.Value, low, high, got.Exact, truth)
	}
	return got
}

func TestEveryKindOfSourceGivesTheSameAnswers(t *testing.T) {
	t.Parallel()
	// A triangle of mutual links, a dead end that hangs from it, and a pair apart.
	links := map[string]string{"index": "a b", "a": "index b", "b": "index a end", "end": "", "x": "y", "y": "x"}
	files, pages, list, edges := map[string]string{}, routes{}, []string{}, ""
	for page, targets := range links {
		for target := range strings.FieldsSeq(targets) {
			files[page+".html"] += anchors(target + ".html")
			edges += page + " " + target + "\n"
		}
		files[page+".html"] += "<p>"
		pages["/"+page+".html"], list = htmlPage(files[page+".html"]), append(list, "/"+page+".html")
	}
	pages["/sitemap.xml"] = sitemapOf(list...)
	start, cache := serve(t, pages).URL+"/index.html", newCache(t)
	crawlJSON(t, start, cache).exits(0)

	for name, source := range map[string][]string{
		"a URL":               {start, "--cache", newCache(t)},
		"a directory":         {writeFiles(t, files), "--cache", newCache(t)},
		"a cache":             {cache},
		"an edge list":        {writeFile(t, "edges", "# a comment\n"+edges)},
		"a gzipped edge list": {writeFile(t, "edges.txt.gz", deflate(edges))},
		"standard input":      {"-"},
	} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			source = append(source, "--seed", "1")
			for question, want := range map[string]testers.Verdict{
				"strong-connectivity": testers.Reject, "sink-free": testers.Reject, "3-star-free": testers.Reject,
				"connected": testers.Reject, "cycle-free": testers.Reject, "triangle-free": testers.Reject,
				"subgraph-free --pattern a>b,b>c,c>a":                 testers.Reject,
				"subgraph-free --pattern a>b,b>c,c>a --model congest": testers.Reject,
				"subgraph-free --pattern a>b,b>c,c>d,d>a":             testers.Accept,
			} {
				if got := ask(t, edges, "test "+question, source...).gives(want); got.Listed != 6 || got.Consulted > 6 {
					t.Errorf("%s: consulted %d of %d", question, got.Consulted, got.Listed)
				}
			}
			for question, want := range map[string]float64{
				"edges": 9, "linked": 6, "components --undirected mutual": 3, "average-degree --undirected mutual": 8.0 / 6,
			} {
				if got := ask(t, edges, "estimate "+question, source...).encloses(want); !got.Exact {
					t.Errorf("%s is not exact", question)
				}
			}
			if either := ask(t, edges, "estimate components --undirected either", source...); name == "a URL" {
				either.refuses("cache", "mutual")
			} else {
				either.encloses(2)
			}
		})
	}
}

func TestTinyGraphs(t *testing.T) {
	t.Parallel()
	for _, command := range []string{"test strong-connectivity -", "estimate edges -"} {
		ask(t, "# no vertex\n", command).exits(exitCannotRun)
	}
	for _, c := range []struct {
		edges             string
		rejected          string
		links, components float64
	}{
		{edges: "a\n", components: 1},
		{edges: "a a\n", components: 1},
		{edges: "a\nb\n", rejected: "strong-connectivity sink-free connected", components: 2},
		{edges: "a b\na b\nb b\n", rejected: "strong-connectivity sink-free", links: 1, components: 1},
		{edges: "a b\nb a\n", links: 2, components: 1},
	} {
		for _, property := range catalog.Properties() {
			want, flags := testers.Accept, []string{"-", "--seed", "1"}
			if slices.Contains(strings.Fields(c.rejected), property.Name) {
				want = testers.Reject
			}
			if property.NeedsPattern {
				flags = append(flags, "--pattern", "a>b,b>c")
			}
			t.Run(fmt.Sprintf("%s of %q", property.Name, c.edges), func(t *testing.T) { ask(t, c.edges, "test "+property.Name, flags...).gives(want) })
		}
		t.Run(fmt.Sprintf("estimates of %q", c.edges), func(t *testing.T) {
			ask(t, c.edges, "estimate edges -").encloses(c.links)
			ask(t, c.edges, "estimate components -").encloses(c.components)
			ask(t, c.edges, "estimate linked -").encloses(c.links)
			ask(t, c.edges, "estimate average-degree -").encloses(min(c.links, 1))
		})
	}
}

func TestBadQuestions(t *testing.T) {
	t.Parallel()
	const triangle = "a b\nb c\nc a\n"
	for _, c := range []struct{ edges, command, words string }{
		{triangle, "test connected", "PROPERTY SOURCE"},
		{triangle, "test planar -", "planar strong-connectivity"},
		{triangle, "estimate girth -", "girth components"},
		{triangle, "test connected - --epsilon 1.5", "epsilon 1.5"},
		{triangle, "test connected - --epsilon 0", "epsilon 0"},
		{triangle, "test connected - --epsilon NaN", "epsilon NaN"},
		{triangle, "test connected - --confidence 1", "confidence 1"},
		{triangle, "test connected - --degree -3", "degree -3"},
		{triangle, "test connected - --budget 0", "budget"},
		{triangle, "test connected - --mode fast", "fast paper"},
		{triangle, "test connected - --undirected both", "both mutual"},
		{triangle, "test connected - --pattern a>b", "subgraph-free"},
		{triangle, "test connected - --continue", "--continue"},
		{triangle, "test subgraph-free -", "--pattern"},
		{triangle, "test subgraph-free - --pattern a>>b", "a>>b"},
		{triangle, "test subgraph-free - --pattern a>b --model local", "local congest"},
		{triangle, "test connected no-such-file.txt", "no-such-file.txt"},
		{triangle, "test connected graphs/web", "graphs/web"},
		{"a b\nb c 1 2 3\n", "test connected -", "line 2"},
		{"a b 1\nb c 1\nc d heavy\n", "estimate mst-weight -", "line 3 heavy"},
		{"a b 1\nb c 0\n", "estimate mst-weight -", "line 2"},
		{"a b 1\nc d 1\n", "estimate mst-weight -", "connected"},
		{"<!DOCTYPE html>\n<p>", "test connected -", "HTML"},
	} {
		t.Run(c.command, func(t *testing.T) { ask(t, c.edges, c.command).refuses(strings.Fields(c.words)...) })
	}
}

func TestFlagsThatCannotApplyAreNamed(t *testing.T) {
	t.Parallel()
	cache := newCache(t)
	crawlJSON(t, writeFiles(t, map[string]string{"index.html": "<p>"}), cache).exits(0)
	for flag, source := range map[string]string{"--exclude": cache, "--allow": "-"} {
		if o := ask(t, "a b\n", "test connected", source, flag, "/a").exits(0); !strings.Contains(o.stderr, flag) {
			t.Errorf("%s was dropped in silence", flag)
		}
	}
}

// rings serves n listed pages in rings of a size. A page links to the next, and if mutual to the last too.
func rings(t *testing.T, n, size int, mutual bool) *site {
	list := make([]string, n)
	for i := range list {
		list[i] = fmt.Sprint("/", i)
	}
	return serve(t, routes{"/robots.txt": http.NotFoundHandler(), "/sitemap.xml": sitemapOf(list...), "*": http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		i, err := strconv.Atoi(r.URL.Path[1:])
		step := func(by int) string { return list[i-i%size+(i+by)%size] }
		switch {
		case err != nil:
			http.NotFound(w, r)
		case mutual:
			linksTo(step(1), step(size-1)).ServeHTTP(w, r)
		default:
			linksTo(step(1)).ServeHTTP(w, r)
		}
	})})
}

func TestQueriesAreTheRequestsOfALiveSite(t *testing.T) {
	t.Parallel()
	for _, c := range []struct {
		command string
		size    int
		mutual  bool
		verdict testers.Verdict
		truth   float64
	}{
		{command: "test 3-star-free --connected --degree 3 --epsilon 0.05 --budget 2000", size: 10_000, verdict: testers.Accept},
		{command: "test strong-connectivity --budget 500", size: 4, verdict: testers.Reject},
		{command: "test 3-star-free --budget 20", size: 10_000, verdict: testers.Undecided},
		{command: "test connected --budget 500", size: 4, mutual: true, verdict: testers.Reject},
		{command: "test connected --epsilon 0.3 --budget 2000", size: 10_000, mutual: true, verdict: testers.Accept},
		{command: "estimate components --budget 400", size: 4, mutual: true, truth: 2500},
	} {
		t.Run(c.command, func(t *testing.T) {
			t.Parallel()
			s, cache := rings(t, 10_000, c.size, c.mutual), newCache(t)
			live := ask(t, "", c.command, s.URL+"/0", "--cache", cache, "--seed", "1")
			if c.verdict == "" {
				live.encloses(c.truth)
			} else if got := live.gives(c.verdict); c.verdict == testers.Undecided && got.Needs <= got.Consulted {
				t.Errorf("it is said to need a budget of %d", got.Needs)
			}
			asked := s.takePages()
			if consulted := decode[answer.Common](live).Consulted; consulted != len(asked) || consulted != len(slices.Compact(asked)) {
				t.Errorf("consulted %d, and made %d requests", consulted, len(asked))
			}
			s.Close()
			ask(t, "", c.command, cache).sameAs(live)
		})
	}
}

func TestAnUndecidedTestContinues(t *testing.T) {
	t.Parallel()
	s, cache := rings(t, 300, 300, false), newCache(t)
	question := []string{"test", "3-star-free", s.URL + "/0", "--seed", "1", "--format", "json", "--cache"}
	needs := invoke(t, append(question, cache, "--budget", "10")...).gives(testers.Undecided).Needs
	asked := len(s.takePages())
	continued := invoke(t, append(question, cache, "--continue", "--budget", fmt.Sprint(needs))...)
	if consulted := continued.gives(testers.Accept).Consulted; asked+len(s.takePages()) != consulted {
		t.Errorf("the requests do not add up to the %d consulted", consulted)
	}
	continued.sameAs(invoke(t, append(question, newCache(t), "--budget", fmt.Sprint(needs))...))
}

func TestInterruptedEstimatePrintsWhatIsKnown(t *testing.T) {
	t.Parallel()
	generated, s, cache := shop(1000), serve(t, routes{}), newCache(t)
	question := []string{"estimate", "edges", s.URL, "--budget", "200", "--seed", "1", "--format", "json", "--cache"}
	if known := decode[answer.Estimate](interrupt(t, s, generated, 100, append(question, cache)...)); known.Exact || known.Consulted >= 200 {
		t.Errorf("after Ctrl-C: %+v", known)
	}
	resumed := invoke(t, append(question, cache)...).exits(0)
	resumed.sameAs(invoke(t, append(question, newCache(t))...))
	if run := decode[answer.Common](resumed).Run; run.Number != 1 || run.Reused == 0 {
		t.Errorf("run %d reused %d pages", run.Number, run.Reused)
	}
}

func TestQuestionsToAPartialCacheClaimNoMore(t *testing.T) {
	t.Parallel()
	s, cache := rings(t, 1000, 1000, true), newCache(t)
	crawlJSON(t, s.URL+"/0", cache, "--budget", "30", "--seed", "1").exits(0)
	s.Close()
	if got := ask(t, "", "test connected --budget all", cache).gives(testers.Undecided); got.Run.Missing == 0 {
		t.Error("no page was missing")
	}
	for question, truth := range map[string]float64{"components": 1, "edges": 2000, "average-degree": 2, "linked": 1000, "mst-weight": 999} {
		for _, budget := range []string{"30", "all"} {
			if ask(t, "", "estimate "+question, cache, "--budget", budget).encloses(truth).Exact {
				t.Errorf("%s is exact", question)
			}
		}
	}
	ask(t, "", "estimate components --undirected either", cache).refuses("complete", "--budget all")
}

func TestWithoutAListOnlyAWitnessDecides(t *testing.T) {
	t.Parallel()
	s := serve(t, routes{"/": linksTo("/a"), "/a": linksTo("/")})
	ask(t, "", "test strong-connectivity", s.URL, "--cache", newCache(t)).gives(testers.Undecided)
	s.set("/a", linksTo())
	if got := ask(t, "", "test strong-connectivity", s.URL, "--cache", newCache(t)).gives(testers.Reject); got.Witness.Vertices[0] != s.URL+"/a" {
		t.Errorf("witness %+v", got.Witness)
	}
}

func TestPaperModeTellsItsCostFirst(t *testing.T) {
	t.Parallel()
	s, cache := rings(t, 1000, 4, false), newCache(t)
	const question = "test sink-free --mode paper --degree 2 --epsilon 0.2"
	ask(t, "", question, s.URL+"/0", "--cache", cache, "--budget", "2").refuses("expects", "--budget")
	samePaths(t, "requests", s.takePages(), "", "/0")

	o := ask(t, "", question, s.URL+"/0", "--cache", cache, "--budget", "all")
	if o.gives(testers.Reject); strings.Count(o.stderr, "expects to consult") != 1 {
		t.Errorf("stderr: %q", o.stderr)
	}
}

func TestWeights(t *testing.T) {
	t.Parallel()
	// The lightest tree has a link in the content, one in navigation and one in a footer.
	dir := writeFiles(t, map[string]string{
		"index.html": `<nav>` + anchors("a.html", "b.html") + `</nav>` + anchors("a.html") + `<footer>` + anchors("c.html") + `</footer>`,
		"a.html":     anchors("/"), "b.html": `<nav>` + anchors("/") + `</nav>`, "c.html": `<footer>` + anchors("/") + `</footer>`,
	})
	for _, o := range []outcome{ask(t, "", "estimate mst-weight", dir, "--cache", newCache(t)), ask(t, "a b 1\nb c 2\nc d 3\na d 9\n", "estimate mst-weight -")} {
		if !o.encloses(6).Exact {
			t.Errorf("%q is not exact", o.args)
		}
	}
}

func TestWikispeedia(t *testing.T) {
	t.Parallel()
	data := os.Getenv("LINKSONDE_TESTDATA")
	if data == "" {
		t.Skip("needs LINKSONDE_TESTDATA")
	}
	file := filepath.Join(data, "graphs", "wikispeedia-links.tsv.gz")
	// The figures are igraph's.
	for question, truth := range map[string]float64{
		"average-degree": 46.43, "components --undirected mutual": 905, "edges": 119_769, "linked": 4589 - 461,
	} {
		if got := ask(t, "", "estimate "+question, file, "--seed", "1").encloses(truth); got.Listed != 4589 {
			t.Errorf("%d vertices", got.Listed)
		}
	}
	ask(t, "", "test strong-connectivity --seed 1", file).gives(testers.Reject)
	ask(t, "", "test connected --seed 1", file).gives(testers.Accept)
}
