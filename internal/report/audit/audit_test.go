package audit

import (
	"fmt"
	"math"
	"os"
	"slices"
	"strings"
	"testing"

	"github.com/linksonde/linksonde/crawl/result"
	"github.com/linksonde/linksonde/internal/findings"
	"github.com/linksonde/linksonde/internal/judge/rules"
	"github.com/linksonde/linksonde/internal/survey/surveytest"
)

type files = surveytest.Files

var links = surveytest.Links

func must(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

// blog has a home page that links to so many posts, which link back.
func blog(posts int, body func(post int) string) files {
	site := files{}
	for i := range posts {
		name := fmt.Sprintf("posts/%d/index.html", i)
		site["index.html"] += links("/" + name)
		site[name] = links("/") + "\n" + body(i)
	}
	return site
}

func audited(t *testing.T, site files, list ...string) (*Site, []*Finding) {
	t.Helper()
	s, err := New(t.Context(), site.Survey(t, list...))
	must(t, err)
	findings, err := s.Findings(math.MaxInt)
	must(t, err)
	return s, findings
}

func ofKind(t *testing.T, findings []*Finding, kind Kind) *Finding {
	t.Helper()
	i := slices.IndexFunc(findings, func(f *Finding) bool { return f.Kind == kind })
	if i < 0 {
		t.Fatalf("no finding is of the kind %s", kind)
	}
	return findings[i]
}

func TestFaultyTargetsAreGroupedByTheirSource(t *testing.T) {
	var fifty []string
	for i := range 50 {
		fifty = append(fifty, fmt.Sprintf("/gone-%d.html", i))
	}
	always := func(html string) func(int) string { return func(int) string { return html } }
	for name, c := range map[string]struct {
		kind Kind
		body func(post int) string
		want []string
	}{
		"fifty links in a footer": {"broken-links", always("<footer>" + links(fifty...) + "</footer>"), []string{`50 on 40 "" footer`}},
		"a header and a menu": {"broken-links", always("<header>" + links("/a", "/b") + "</header><nav>" + links("/c") + "</nav>"),
			[]string{`2 on 40 "" header`, `1 on 40 "" navigation`}},
		"a logo, and an image of one post": {"broken-assets", func(i int) string {
			return `<img src="/img/logo.png">` + map[int]string{7: `<img src="/img/cat.png">`}[i]
		}, []string{`1 on 40 "" template`, `1 on 1 "" `}},
		"one page":                 {"broken-links", func(i int) string { return map[int]string{3: links(fifty...)}[i] }, []string{`50 on 1 "" `}},
		"a pattern":                {"broken-links", func(i int) string { return links(fmt.Sprint("/brand/", i/2)) }, []string{`20 on 40 "/brand/*" `}},
		"a relative image":         {"broken-assets", always(`<img src="logo.png">`), []string{`40 on 40 "*/logo.png" `}},
		"a fragment of every page": {"broken-fragments", always(links("#content")), []string{`40 on 40 "*#content" `}},
		"the headers of three articles": {"broken-links", func(i int) string {
			return map[int]string{0: "<header>" + links("/a") + "</header>"}[i/3]
		}, []string{`1 on 3 "" `}},
	} {
		t.Run(name, func(t *testing.T) {
			s, findings := audited(t, blog(40, c.body))
			groups, rest := s.Groups(ofKind(t, findings, c.kind), 10)
			var got []string
			for _, g := range groups {
				got = append(got, fmt.Sprintf("%d on %d %q %s", g.Count, g.Pages, g.Pattern, g.Source.Part))
				if g.Source.Line != 2 || !strings.HasSuffix(g.Source.Page, "/"+g.Source.File) {
					t.Errorf("the source is %+v, want line 2 of a file", g.Source)
				}
			}
			if !slices.Equal(got, c.want) || rest.Count > 0 {
				t.Errorf("groups %q and %d more, want %q", got, rest.Count, c.want)
			}
		})
	}
}

func TestAPreviewNamesPagesThatHaveNoPattern(t *testing.T) {
	site := files{"index.html": ""}
	for _, name := range strings.Fields("a b c d e") {
		site[name+".html"] = links("/")
	}
	s, findings := audited(t, site)
	groups, rest := s.Preview(ofKind(t, findings, "orphans"), 3)
	var got []string
	for _, g := range groups {
		got = append(got, s.Short(g.Examples[0]))
	}
	if want := []string{"/a.html", "/b.html", "/c.html"}; !slices.Equal(got, want) || rest.Count != 2 {
		t.Errorf("groups %q and %d more, want %q and 2", got, rest.Count, want)
	}
}

func TestGroupsAndLimitsLoseNoCount(t *testing.T) {
	s, findings := audited(t, blog(30, func(i int) string { return links(fmt.Sprint("/gone-", i), fmt.Sprint("/old/", i%5, "/", i)) }))
	for _, f := range findings {
		groups, rest := s.Groups(f, 2)
		groups = append(groups, rest)
		cases, err := s.Cases(t.Context(), f, Limits{Cases: 9, Places: 1}, groups...)
		must(t, err)
		count, shown := 0, 0
		for i, g := range groups {
			if count, shown = count+g.Count, shown+len(cases[i]); g.Count > 0 && cases[i][0].URL != g.Examples[0] {
				t.Errorf("%s: a group of %v has the cases %v", f.Kind, g.Examples, cases[i])
			}
		}
		if count != f.Count || shown > 9 {
			t.Errorf("%s has %d cases, its groups %d, and %d are shown", f.Kind, f.Count, count, shown)
		}
	}
}

func TestAFaultThatIsNoVertexFlagsThePagesThatCarryIt(t *testing.T) {
	s, findings := audited(t, files{"index.html": links("a.html"), "a.html": links("/") + "\n\n" + `<img src="gone.png">`})
	f := ofKind(t, findings, "broken-assets")
	cases, err := s.Cases(t.Context(), f, NoLimits(), f.All())
	must(t, err)
	if c := cases[0][0]; s.Short(c.URL) != "/gone.png" || c.Carriers[0].File != "a.html" || c.Carriers[0].Line != 3 {
		t.Errorf("the case is %+v", c)
	}
	for v := range s.Vertices() {
		if got := slices.Contains(s.Flags(v), "broken-assets"); got != (s.Graph.Path(v) == "/a.html") || s.Faulty(v) {
			t.Errorf("%s has the flags %q", s.Graph.Path(v), s.Flags(v))
		}
	}
	if restated := ofKind(t, findings, "has-broken-asset"); !restated.Restates || f.Share != restated.Share {
		t.Errorf("the pages with a broken asset are a finding apart: %+v", restated)
	}
}

func TestPagesThatLeadOnlyToOneAnotherAreOneCase(t *testing.T) {
	s, findings := audited(t, files{
		"index.html": links("b.html", "c.html"), "a.html": links("b.html"), "b.html": links("a.html"), "c.html": "",
	})
	f := ofKind(t, findings, "traps")
	cases, err := s.Cases(t.Context(), f, NoLimits(), f.All())
	must(t, err)
	var got []string
	for _, c := range cases[0] {
		got = append(got, strings.ReplaceAll(fmt.Sprint(c.Witness.Vertices, len(c.Witness.Edges), len(c.Carriers)), "http://dir.invalid", ""))
	}
	if want := []string{"[/b.html /a.html] 2 1", "[/c.html] 0 1"}; f.Pages != 3 || !slices.Equal(got, want) {
		t.Errorf("%d pages in %q, want 3 in %q", f.Pages, got, want)
	}
}

func TestTheGravestFindingsComeFirst(t *testing.T) {
	site := blog(20, func(int) string { return links("#gone") })
	site["orphan.html"] = links("/", "/gone")
	_, findings := audited(t, site)
	order := map[result.Severity]int{result.Error: 0, result.Warning: 1, result.Notice: 2}
	at := func(kind Kind) int { return slices.Index(findings, ofKind(t, findings, kind)) }
	if !slices.IsSortedFunc(findings, func(a, b *Finding) int { return order[a.Severity] - order[b.Severity] }) || at("orphans") > at("broken-fragments") {
		t.Errorf("one orphan is at %d, and twenty fragments at %d", at("orphans"), at("broken-fragments"))
	}
}

func TestTheFirstGroupsReadFewPages(t *testing.T) {
	r := blog(300, func(i int) string { return links(fmt.Sprint("/gone-", i)) + `<img src="/logo.png">` }).Survey(t)
	watched := &watchedDetails{Details: r.Details}
	r.Details = watched
	run := NewRun(r)
	findings, err := run.Findings(100)
	must(t, err)
	for _, kind := range []Kind{"broken-links", "broken-assets"} {
		run.Groups(ofKind(t, findings, kind), 3)
	}
	if reads := watched.reads; reads == 0 || reads > 12 {
		t.Errorf("%d pages were read", reads)
	}
}

func TestAPageThatCannotBeReadIsAnError(t *testing.T) {
	s, findings := audited(t, blog(5, func(int) string { return links("/gone") }))
	s.Result.Details = &watchedDetails{Details: s.Result.Details, err: os.ErrClosed}
	f := ofKind(t, findings, "broken-links")
	if _, err := s.Cases(t.Context(), f, NoLimits(), f.All()); err == nil {
		t.Error("evidence was given from no page")
	}
}

type watchedDetails struct {
	findings.Details
	reads int
	err   error
}

func (d *watchedDetails) Evidence(rule *rules.Rule, f rules.Fault, page Vertex) []rules.Evidence {
	d.reads++
	return d.Details.Evidence(rule, f, page)
}

func (d *watchedDetails) Err() error { return d.err }
