package references_test

import (
	"fmt"
	"strings"
	"testing"

	"github.com/linksonde/linksonde/configs"
	"github.com/linksonde/linksonde/internal/findings"
	"github.com/linksonde/linksonde/internal/survey/surveytest"
)

var links = surveytest.Links

func expect(t *testing.T, run *findings.Run, rule, want string) {
	t.Helper()
	if got := surveytest.Faults(t, run, rule); got != want {
		t.Errorf("%s: got %q, want %q", rule, got, want)
	}
}

func TestEveryPlaceIsNamed(t *testing.T) {
	run := surveytest.Pages{"/": `<a href=gone>one</a><a href=#no>two</a><img src=a.png>
<a href=gone>three</a><a href=#no>four</a><img src=a.png>`}.Survey(t)
	for rule, want := range map[string]string{"broken-links": "1:9 one,2:9 three,", "broken-fragments": "1:29 two,2:31 four,", "broken-assets": "1:49 ,2:52 ,"} {
		got, check := "", run.Check(rule)
		fault := run.Faults(check)[0]
		for _, e := range run.Details.Evidence(check.Rule, fault, fault.Pages[0]) {
			got += fmt.Sprintf("%d:%d %s,", e.Position.Line, e.Position.Column, e.Anchor)
		}
		if got != want {
			t.Errorf("%s: got %q, want %q", rule, got, want)
		}
	}
}

func TestARedirectsOwnFragmentReplacesTheLinks(t *testing.T) {
	run := surveytest.Pages{
		"/": links("/a#old", "/b", "/c#kept", "/d#old"), "/new": `<p id=here>`,
		"/a": "301 /new#here", "/b": "301 /new#gone", "/c": "301 /new", "/d": "301 /new#",
	}.Survey(t)
	expect(t, run, "broken-fragments", "/new#gone /new#kept")
}

func TestRangesOfLinesAndShadowRoots(t *testing.T) {
	run := surveytest.Pages{
		"/":  links("/a#1-3", "/a#1-9", "/a#L4-L5", "/a#L4-5", "/a#inner"),
		"/a": `<p id=1><p id=3><p id=L4><p id=L5><div><template shadowrootmode=open><p id=inner></template></div>`,
	}.Survey(t)
	expect(t, run, "broken-fragments", "/a#1-9 /a#inner")
}

func TestMixedContentInAnImportedSheet(t *testing.T) {
	dir := surveytest.Files{
		"index.html": `<link rel=stylesheet href=a.css>` + links("b.html"), "b.html": `<title>B</title><link rel=stylesheet href=sound.css>`,
		"a.css": `@import "b.css";`, "b.css": `@import "a.css"; p { background: url(http://images.invalid/a.png) }`, "sound.css": "",
	}.Write(t)
	expect(t, surveytest.Survey(t, dir, nil, func(s *configs.Settings) { s.BaseURL = "https://site.invalid/" }), "mixed-content", "/index.html")
}

func TestARedirectToADeadPageElsewhere(t *testing.T) {
	other := surveytest.Pages{}.Serve(t)
	site := surveytest.Pages{"/": links("/go"), "/go": "302 " + other + "/closed"}.Serve(t)
	expect(t, surveytest.Survey(t, site, nil, func(s *configs.Settings) { s.Checks = "external" }), "broken-external", other+"/closed")
}

func numbered(format string, n int) string {
	var text strings.Builder
	for i := range n {
		fmt.Fprintf(&text, format, i)
	}
	return text.String()
}

// BenchmarkGrowth crawls a site and places all its faults. Ten times the size should cost at most 15 times as much.
func BenchmarkGrowth(b *testing.B) {
	sites := []struct {
		name, rule string
		files      func(n int) surveytest.Files
	}{
		{"fragments", "broken-fragments", func(n int) surveytest.Files {
			return surveytest.Files{"index.html": numbered("<a href=a.html#old-%d>x</a>", n), "a.html": numbered("<p id=new-%d>", n)}
		}},
		{"images", "broken-assets", func(n int) surveytest.Files { return surveytest.Files{"index.html": numbered("<img src=%d.png>", n)} }},
		{"links", "broken-links", func(n int) surveytest.Files { return surveytest.Files{"index.html": numbered("<a href=%d>x</a>", n)} }},
		{"sheet", "broken-assets", func(n int) surveytest.Files {
			files := surveytest.Files{"index.html": numbered("<a href=%d.html>x</a>", n/5), "s.css": numbered("p{background:url(%d.png)}", n/25)}
			for i := range n / 5 {
				files[fmt.Sprint(i, ".html")] = "<link rel=stylesheet href=s.css>"
			}
			return files
		}},
	}
	for _, site := range sites {
		for _, times := range []int{1, 10} {
			b.Run(fmt.Sprintf("%s/%dx", site.name, times), func(b *testing.B) {
				dir := site.files(1000 * times).Write(b)
				for b.Loop() {
					run := surveytest.Survey(b, dir, nil)
					check := run.Check(site.rule)
					for _, fault := range run.Faults(check) {
						fault.Pages = fault.Pages[:1] // naming every page of every fault is more output, and so more work
						run.Place(check.Rule, fault, nil)
					}
				}
			})
		}
	}
}
