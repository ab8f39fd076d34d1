package sitegraph_test

import (
	"maps"
	"slices"
	"strings"
	"testing"

	"github.com/linksonde/linksonde/configs"
	"github.com/linksonde/linksonde/internal/findings"
	"github.com/linksonde/linksonde/internal/judge/rules"
	"github.com/linksonde/linksonde/internal/survey/surveytest"
)

var (
	page  = surveytest.Page
	links = surveytest.Links
)

// expect compares the faults of some rules, in any order.
func expect(t *testing.T, name string, run *findings.Run, want map[string]string) {
	t.Helper()
	for rule, paths := range want {
		got := strings.Fields(surveytest.Faults(t, run, rule))
		if slices.Sort(got); strings.Join(got, " ") != paths {
			t.Errorf("%s: %s: got %q, want %q", name, rule, got, paths)
		}
	}
}

// manual has two versions, of which the start leads to the second. Each page has the picker.
func manual(picker string, more surveytest.Files) surveytest.Files {
	files := surveytest.Files{"index.html": `<meta http-equiv=refresh content="0;url=v2/">`}
	for _, dir := range []string{"v1/", "v2/"} {
		files[dir+"index.html"] = page("Start", links("a.html")+picker)
		files[dir+"a.html"] = page("A", links("./")+picker)
		files[dir+"lost.html"] = page("Lost", links("./")+picker)
	}
	maps.Copy(files, more)
	return files
}

func TestAPickerIsAWayIn(t *testing.T) {
	for name, files := range map[string]surveytest.Files{
		"a list beside them": manual("", surveytest.Files{"versions.json": `[{"version": "v1"}, {"version": "v2"}]`}),
		"a loaded list":      manual(`<script src=/js/all-versions.js></script>`, surveytest.Files{"js/all-versions.js": `show("v1", "v2")`}),
		"paths in options":   manual(`<select><option value="/v1/a.html"><option value="/v2/a.html"></select>`, nil),
		"names in options":   manual(`<select><option value=v1><option value=v2></select>`, nil),
	} {
		expect(t, name, files.Survey(t), map[string]string{"unreachable": "/v1/lost.html /v2/lost.html", "trapped": "", "title-duplicate": "", "content-duplicate": ""})
	}
}

func TestAServedListOfVersionsIsAWayIn(t *testing.T) {
	site := surveytest.Pages{
		"/": "302 /v2/", "/versions.json": `["v1", "v2"]`,
		"/v1/": page("Start", links("a")), "/v1/a": page("A", links("./")), "/v2/": page("Start", links("a")), "/v2/a": page("A", links("./")),
	}
	expect(t, "served", site.Survey(t, "/v1/", "/v1/a", "/v2/", "/v2/a"), map[string]string{"unreachable": "", "trapped": "", "title-duplicate": ""})
}

func TestAnEditionWithNoPickerIsOrphaned(t *testing.T) {
	files := manual("", surveytest.Files{"v2/twin.html": page("A", links("./"))})
	run := files.Survey(t)
	expect(t, "no picker", run, map[string]string{
		"unreachable": "/v1/a.html /v1/index.html /v1/lost.html /v2/lost.html /v2/twin.html", "trapped": "", "title-duplicate": "/v2/a.html /v2/twin.html",
	})
	if old, _ := run.Graph.Editions().Of(run.Root + "v1/"); old == nil || run.Graph.IsOffered(old) {
		t.Errorf("the old edition is %+v", old)
	}
	asSpelled := surveytest.Survey(t, files.Write(t), nil, func(s *configs.Settings) { s.AsSpelled = true })
	expect(t, "as spelled", asSpelled, map[string]string{"trapped": "/v1/a.html /v1/index.html /v1/lost.html"})
}

func TestAnOldVersionMayBeCanonicalToTheNewest(t *testing.T) {
	files := manual("", surveytest.Files{
		"v1/a.html": `<link rel=canonical href=/v2/a.html>` + page("A", links("./")),
		"CNAME":     "site.invalid", "v2/a.html": `<link rel=canonical href="https://no_such_user.github.io/project/stable/a.html">` + page("A", links("./")),
		"v2/lost.html": `<link rel=canonical href=/v2/a.html>` + page("Lost", links("./")),
	})
	expect(t, "canonicals", files.Survey(t), map[string]string{"canonical-elsewhere": "/v2/lost.html"})
}

func TestAWikiThatNoPlatformDescribes(t *testing.T) {
	const noindex = `<meta name=robots content="noindex">`
	tools := links("/Start?cmd=edit", "/Start?cmd=history", "/Start?cmd=everything", "/Contents", "/TitleIndex", "/")
	site := surveytest.Pages{
		"/": page("Start", tools+links("/A")+`<a class=new href=/Fresh>x</a>`),
		"/A": page("A", tools+`<a class="wiki missing" href=/Wanted>x</a><a class=createlink href="/Unborn?cmd=edit">x</a>`) +
			`<nav><a class=new href="/Talk?cmd=edit">x</a></nav>`,
		"/Fresh": page("Fresh", tools), "/Lost": page("Lost", tools), "/Wanted": noindex + page("Wanted", tools),
		"/Start?cmd=everything": links("/Lost"), "/TitleIndex": links("/Lost"),
		"/Contents": `<meta name=robots content="noindex,nofollow">` + links("/Lost"),
	}
	run := site.Survey(t, "/", "/A", "/Fresh", "/Lost")
	expect(t, "wiki", run, map[string]string{"unreachable": "/Lost", "broken-links": "/Unborn /Wanted", "broken": ""})
	if len(run.Faults(run.Check("unreachable"))) == 0 || !run.Graph.MayHaveLostPath(run.Faults(run.Check("unreachable"))[0].Vertex) {
		t.Errorf("the orphan is not marked as one that only revision %d finds", rules.SecondRevision)
	}

	site["/"] = page("Start", links("/A", "/Contents", "/Fresh"))
	expect(t, "no wiki", site.Survey(t, "/", "/A", "/Fresh", "/Lost"), map[string]string{"unreachable": ""})
}

func TestAnIgnoredCanonicalHidesNoOrphan(t *testing.T) {
	for canonical, want := range map[string]string{
		`<link rel=canonical href=/b>`: "", `<p>Text<link rel=canonical href=/b>`: "/b", `<link rel=canonical media=print href=/b>`: "/b",
	} {
		site := surveytest.Pages{"/": links("/a"), "/a": canonical + links("/"), "/b": links("/")}
		expect(t, canonical, site.Survey(t, "/", "/a", "/b"), map[string]string{"unreachable": want})
	}
}

func TestFilesOfABuildThatAreNoOrphans(t *testing.T) {
	files := surveytest.Files{
		"index.html": page("Home", links("linked.html", "api/")+`<script src=js/menu.js></script><script src=js/app.js></script><link rel=stylesheet href=a.css>`),
		"js/menu.js": `show("../one/", '<a href="../two.html">')`, "js/app.js": `routes("../lost.html")`, "a.css": "",
		"one/index.html": page("One", links("/")), "two.html": page("Two", links("/")), "lost.html": page("Lost", links("/")),
		"linked.html": links("/"), "parts/menu.html": links("{{ url }}"), "node_modules/x/demo.html": page("Demo", links("gone")),
		"404.html":     `<base href="/book/">` + page("Gone", `<link rel=stylesheet href=a.css><img alt="" src=lost.png><p id=h>`+links("#h", "two.html")),
		"one/404.html": page("Gone", `<script src=/elsewhere/own.js></script>`), "one/own.js": "",
		"api/index.html": page("API", links("/")+"<script></script>"), "api/toc.html": links("type.html"), "api/type.html": page("Type", links("/")),
		"slides/package.json": "{}", "slides/test/a.html": page("Test", ""), "parts/example.html": "<h2>Example</h2>",
	}
	expect(t, "build", files.Survey(t), map[string]string{
		"unreachable": "/lost.html", "title-missing": "/linked.html", "broken-links": "", "broken-assets": "/lost.png", "broken-fragments": "",
	})
}
