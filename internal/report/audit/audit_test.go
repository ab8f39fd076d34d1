package audit

import (
	"fmt"
	"os"
	"slices"
	"strings"
	"testing"

	"github.com/linksonde/linksonde/crawl/result"
	"github.com/linksonde/linksonde/internal/findings"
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

func audited(t *testing.T, site files) (*Site, []*Finding) {
	t.Helper()
	s, err := New(t.Context(), site.Survey(t))
	must(t, err)
	findings, err := s.Findings()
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

func TestFaultyTargetsAreGroupedByTheirFix(t *testing.T) {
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
		"fifty links in a footer": {"broken-links", always("<footer>" + links(fifty...) + "</footer>"), slices.Repeat([]string{`1 on 40 "" footer`}, 50)},
		"a header and a menu": {"broken-links", always("<header>" + links("/a", "/b") + "</header><nav>" + links("/c") + "</nav>"),
			[]string{`1 on 40 "" header`, `1 on 40 "" header`, `1 on 40 "" navigation`}},
		"a logo, and an image of one post": {"broken-assets", func(i int) string {
			return `<img src="/img/logo.png">` + map[int]string{7: `<img src="/img/cat.png">`}[i]
		}, []string{`1 on 40 "" template`, `1 on 1 "" `}},
		"one page":                 {"broken-links", func(i int) string { return map[int]string{3: links(fifty...)}[i] }, []string{`50 on 1 "" `}},
		"a pattern":                {"broken-links", func(i int) string { return links(fmt.Sprint("/brand/", i/2)) }, []string{`20 on 40 "/brand/*" `}},
		"a relative image":         {"broken-assets", always(`<img src="logo.png">`), []string{`40 on 40 "*/logo.png" template`}},
		"a fragment of every page": {"broken-fragments", always(links("#content")), []string{`40 on 40 "*#content" template`}},
		"the headers of three articles": {"broken-links", func(i int) string {
			return map[int]string{0: "<header>" + links("/a") + "</header>"}[i/3]
		}, []string{`1 on 3 "" `}},
	} {
		t.Run(name, func(t *testing.T) {
			s, findings := audited(t, blog(40, c.body))
			groups := s.Groups(ofKind(t, findings, c.kind))
			var got []string
			for _, g := range groups {
				got = append(got, fmt.Sprintf("%d on %d %q %s", g.Count, g.Pages, g.Pattern, g.Source.Part))
				if g.Source.Line != 2 || !strings.HasSuffix(g.Source.Page, "/"+g.Source.File) {
					t.Errorf("the source is %+v, want line 2 of a file", g.Source)
				}
			}
			if !slices.Equal(got, c.want) {
				t.Errorf("groups %q, want %q", got, c.want)
			}
		})
	}
}

func TestFindingsAgreeWithTheMeasuresAndTheFixes(t *testing.T) {
	site := blog(30, func(i int) string {
		return links(fmt.Sprint("/gone-", i), fmt.Sprint("/old/", i%5, "/", i), "#top-"+fmt.Sprint(i%2)) + `<footer><img src="/logo.png"></footer>`
	})
	site["index.html"] += links("/end-1.html")
	site["end-1.html"], site["end-2.html"], site["orphan.html"] = links("end-2.html"), links("end-1.html"), links("/")
	s, all := audited(t, site)
	for _, f := range all {
		counted, cleared, fixes := f.Count, 0, 0
		if f.Rule.Pages != nil {
			counted = f.Pages
		}
		for _, fix := range s.Result.Fixes {
			if i := slices.IndexFunc(fix.Clears, func(c *findings.Check) bool { return c.Rule == f.Rule }); i >= 0 {
				cleared, fixes = cleared+fix.Clears[i].Len(), fixes+1
			}
		}
		groups, inGroups := s.Groups(f), 0
		for _, g := range groups {
			inGroups += g.Count
		}
		if measured := s.Result.Rule(f.Rule.Name).Certain.Low; counted != measured || inGroups != f.Count {
			t.Errorf("%s counts %d and its measure %d; it has %d cases and its groups %d", f.Kind, counted, measured, f.Count, inGroups)
		}
		if f.Rule.Carries == nil && (cleared != counted || len(groups) != fixes) {
			t.Errorf("%s counts %d in %d groups, and %d fixes clear %d", f.Kind, counted, len(groups), fixes, cleared)
		}
	}
	if len(all) < 6 {
		t.Errorf("the site has only %d findings", len(all))
	}
}

func TestAFaultThatIsNoVertexFlagsThePagesThatCarryIt(t *testing.T) {
	s, findings := audited(t, files{"index.html": links("a.html"), "a.html": links("/") + "\n\n" + `<img src="gone.png">`})
	f := ofKind(t, findings, "broken-assets")
	cases, err := s.Cases(t.Context(), f, f.All())
	must(t, err)
	if c := cases[0][0]; s.Result.Short(c.URL) != "/gone.png" || c.Carriers[0].File != "a.html" || c.Carriers[0].Line != 3 {
		t.Errorf("the case is %+v", c)
	}
	for v := range s.Vertices() {
		if got := slices.Contains(s.Flags(v), "broken-assets"); got != (s.Graph.Path(v) == "/a.html") || s.Faulty(v) {
			t.Errorf("%s has the flags %q", s.Graph.Path(v), s.Flags(v))
		}
	}
	if restated := ofKind(t, findings, "has-broken-asset"); f.Share != restated.Share {
		t.Errorf("the pages with a broken asset are a finding apart: %+v", restated)
	}
}

func TestPagesThatLeadOnlyToOneAnotherAreOneCase(t *testing.T) {
	s, findings := audited(t, files{
		"index.html": links("b.html", "c.html"), "a.html": links("b.html"), "b.html": links("a.html"), "c.html": "",
	})
	f := ofKind(t, findings, "traps")
	cases, err := s.Cases(t.Context(), f, f.All())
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

func TestAPageThatCannotBeReadIsAnError(t *testing.T) {
	s, findings := audited(t, blog(5, func(int) string { return links("/gone") }))
	s.Result.Details = closedDetails{s.Result.Details}
	f := ofKind(t, findings, "broken-links")
	if _, err := s.Cases(t.Context(), f, f.All()); err == nil {
		t.Error("evidence was given from no page")
	}
}

type closedDetails struct{ findings.Details }

func (closedDetails) Err() error { return os.ErrClosed }
