package main

import (
	"encoding/xml"
	"fmt"
	"maps"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/japanese"
	"golang.org/x/text/encoding/unicode"

	"github.com/linksonde/linksonde/crawl/result"
)

// A workflowCommand is a line of output as GitHub's runner reads it.
type workflowCommand struct {
	name, message string
	properties    map[string]string
}

func (c workflowCommand) place() string {
	return c.properties["file"] + ":" + c.properties["line"] + ":" + c.properties["col"]
}

// commandsIn fails the test on any command that is no annotation, and on more than GitHub shows.
func commandsIn(o outcome) []workflowCommand {
	o.t.Helper()
	unescape := strings.NewReplacer("%0D", "\r", "%0A", "\n", "%3A", ":", "%2C", ",", "%25", "%").Replace
	var commands []workflowCommand
	counts := map[string]int{}
	for _, line := range regexp.MustCompile("[\r\n]").Split(o.stdout+o.stderr, -1) {
		rest, isCommand := strings.CutPrefix(strings.TrimSpace(line), "::")
		if !isCommand {
			if strings.Contains(line, "##[") {
				o.t.Errorf("a command in the older form: %q", line)
			}
			continue
		}
		head, message, _ := strings.Cut(rest, "::")
		name, properties, _ := strings.Cut(head, " ")
		c := workflowCommand{name, unescape(message), map[string]string{}}
		for property := range strings.SplitSeq(properties, ",") {
			key, value, _ := strings.Cut(property, "=")
			if c.properties[key] = unescape(value); !slices.Contains([]string{"file", "line", "col", "title"}, key) {
				o.t.Errorf("the property %q in %q", key, line)
			}
		}
		if counts[name]++; counts[name] > 10 || len(c.message) > 4096 || !slices.Contains([]string{"error", "warning", "notice"}, name) {
			o.t.Errorf("GitHub would not show %q", line)
		}
		commands = append(commands, c)
	}
	return commands
}

// errorPlaces returns file:line:col of each error annotation, sorted.
func errorPlaces(o outcome) []string {
	o.t.Helper()
	var places []string
	for _, c := range commandsIn(o) {
		if c.name == "error" {
			places = append(places, c.place())
		}
	}
	slices.Sort(places)
	return places
}

type testCase struct {
	Class   string  `xml:"classname,attr"`
	Name    string  `xml:"name,attr"`
	File    string  `xml:"file,attr"`
	Line    int     `xml:"line,attr"`
	Failure *string `xml:"failure"`
}

// failuresIn returns the failed cases of a JUnit report, by class and name, which GitLab needs to be unique.
func failuresIn(t *testing.T, report string) map[string]testCase {
	t.Helper()
	var suites struct {
		Tests    int        `xml:"tests,attr"`
		Failures int        `xml:"failures,attr"`
		Cases    []testCase `xml:"testsuite>testcase"`
	}
	must(t, xml.Unmarshal([]byte(report), &suites))
	cases := map[string]testCase{}
	for _, c := range suites.Cases {
		cases[c.Class+" "+c.Name] = c
	}
	unique := len(cases)
	maps.DeleteFunc(cases, func(_ string, c testCase) bool { return c.Failure == nil })
	if unique == 0 || unique != len(suites.Cases) || unique != suites.Tests || len(cases) != suites.Failures {
		t.Errorf("%d cases with %d names and %d failures, but the report counts %d and %d", len(suites.Cases), unique, len(cases), suites.Tests, suites.Failures)
	}
	return cases
}

// invokeIn runs the command in a working directory.
func invokeIn(t *testing.T, dir string, args ...string) outcome {
	t.Helper()
	p := newProcess(t, args...)
	p.Dir = dir
	return p.start().wait()
}

func TestPlacesAreCountedAsAnEditorCountsThem(t *testing.T) {
	t.Parallel()
	for _, c := range []struct {
		charset, word, lineEnd string
		encoding               encoding.Encoding
	}{
		{"utf-8", "naïve 𝄞\t語", "\n", unicode.UTF8},
		{"utf-8", "naïve", "\r\n", unicode.UTF8BOM},
		{"windows-1251", "ссылка", "\r", charmap.Windows1251},
		{"shift_jis", "日本語", "\r\n", japanese.ShiftJIS},
		{"utf-16", "naïve 𝄞", "\r\n", unicode.UTF16(unicode.LittleEndian, unicode.UseBOM)},
		{"utf-16", "語", "\n", unicode.UTF16(unicode.BigEndian, unicode.UseBOM)},
	} {
		lines := []string{
			fmt.Sprintf(`<meta charset=%s><title>%s</title><a href="gone.html">%[2]s &amp;</a>`, c.charset, c.word),
			"", "<!-- " + c.word, `--><p>` + c.word + ` &eacute; <img alt="` + c.word + `"`,
			"\tsrc='gone.png'>" + c.word + `<a href=#nowhere>x</a><link rel=stylesheet href=a.css>`,
		}
		sheet := []string{"/* é */", "p { background: url(lost.png) }"}
		page, err := c.encoding.NewEncoder().String(strings.Join(lines, c.lineEnd))
		must(t, err)
		var want []string
		for file, text := range map[string][]string{"index.html": lines, "a.css": sheet} {
			for i, line := range text {
				for _, at := range regexp.MustCompile(`gone\.|#nowhere|lost\.`).FindAllStringIndex(line, -1) {
					want = append(want, fmt.Sprintf("site/%s:%d:%d", file, i+1, len([]rune(line[:at[0]]))+1))
				}
			}
		}
		slices.Sort(want)
		dir := writeFiles(t, map[string]string{"site/index.html": page, "site/a.css": strings.Join(sheet, c.lineEnd)})
		crawled := invokeIn(t, dir, "crawl", "site", "--format", "github", "--fail-on", "broken-links>0,broken-assets>0,broken-fragments>0")
		if got := errorPlaces(crawled.exits(exitFailed)); !slices.Equal(got, want) {
			t.Errorf("%s with %q: the places are %v, want %v", c.charset, c.lineEnd, got, want)
		}
	}
}

func TestEveryCommandNamesFilesFromTheTopOfTheRepository(t *testing.T) {
	t.Parallel()
	top := writeFiles(t, map[string]string{".git/HEAD": "", "web/out/index.html": anchors("caf%C3%A9, 100%25.html"), "web/out/café, 100%.html": anchors("/")})
	dir := filepath.Join(top, "web")
	invokeIn(t, dir, "crawl", "out", "--write-baseline", "known").exits(0)
	must(t, os.WriteFile(filepath.Join(dir, "out", "café, 100%.html"), []byte(anchors("/", "gone")), 0o644))
	for _, command := range []string{
		"crawl out --baseline known --fail-on new", "replay out.linksonde --baseline known", "report out.linksonde --baseline known",
		"diff out.linksonde --fail-on new", "diff out.linksonde",
	} {
		if got := errorPlaces(invokeIn(t, dir, append(strings.Fields(command), "--format", "github")...)); fmt.Sprint(got) != "[web/out/café, 100%.html:2:10]" {
			t.Errorf("%s: the errors are at %q", command, got)
		}
		command = strings.Replace(command, "crawl out", "crawl out --cache other.linksonde", 1)
		failures := failuresIn(t, invokeIn(t, dir, append(strings.Fields(command), "--format", "junit")...).stdout)
		delete(failures, "linksonde.run gate new")
		if got := failures["linksonde.broken-links /gone"]; len(failures) != 1 || got.File != "web/out/café, 100%.html" || !strings.Contains(*got.Failure, ".html:2:10") {
			t.Errorf("%s: the failures are %+v", command, failures)
		}
	}
	holdsAll(t, invokeIn(t, dir, "replay", "out.linksonde", "--baseline", "known").stdout, " out/café, 100%.html:2:10: ")
}

func TestASitesTextStaysTextInCIFormats(t *testing.T) {
	t.Parallel()
	const odd = "x\n::warning::a\r::debug::b ##[error]c %0A,line=7::d <&]]> \x01[[ATTACHMENT|e]]"
	dir := writeFiles(t, map[string]string{
		"index.html": `<a href="#` + odd + `">a</a><a href="###[error]f">b</a>`, "::notice::g.html": anchors("gone"), odd + ".html": anchors("gone"),
	})
	flags := []string{"crawl", ".", "--cache", newCache(t), "--skip-rule", "all", "--format"}
	files := map[string]bool{}
	for _, c := range commandsIn(invokeIn(t, dir, append(flags, "github")...).exits(0)) {
		if files[c.properties["file"]] = true; c.properties["title"] == "" {
			t.Errorf("the site has made the annotation %+v", c)
		}
	}
	if !files[odd+".html"] || !files["::notice::g.html"] || !files["index.html"] {
		t.Errorf("the files are %v", files)
	}
	report := invokeIn(t, dir, append(flags, "junit")...).exits(0).stdout
	for name, c := range failuresIn(t, report) {
		if strings.Contains(*c.Failure, "[[ATTACHMENT|") {
			t.Errorf("%s has an attachment", name)
		}
	}
}

func TestAnnotationsStayWithinGitHubsLimitsAndTheLogHasAll(t *testing.T) {
	t.Parallel()
	pages, links := routes{}, []string{}
	for i := range 40 {
		links = append(links, fmt.Sprint("/gone-", i, strings.Repeat("x", 5000*(i%2))))
	}
	pages["/"] = htmlPage(anchors(links...) + `<img alt="" src="/logo.png">`)
	s := serve(t, pages)
	crawled := invoke(t, "crawl", s.URL, "--cache", newCache(t), "--format", "github").exits(0)
	var messages string
	for _, c := range commandsIn(crawled) {
		if messages += c.message + "\n"; c.properties["file"] != "" {
			t.Errorf("a site has no file: %+v", c)
		}
	}
	// The one broken image is not crowded out.
	holdsAll(t, messages, `/:1:10: broken-links /gone-0 "link".`, "/:41:18: broken-assets /logo.png", "The step's log has")
	if logged := strings.Count(crawled.stdout, "\n/:"); logged < 41 {
		t.Errorf("the log has %d faults", logged)
	}
}

func TestARulePassesNoCaseWhileNewFaultsGoUnlisted(t *testing.T) {
	t.Parallel()
	baseline, links := filepath.Join(t.TempDir(), "known"), anchors("#lost")
	crawlJSON(t, writeFiles(t, map[string]string{"index.html": "<p>"}), newCache(t), "--write-baseline", baseline).exits(0)
	for i := range result.MaxURLs {
		links += anchors(fmt.Sprint("gone", i))
	}
	dir := writeFiles(t, map[string]string{"index.html": links})
	report := invoke(t, "crawl", dir, "--cache", newCache(t), "--baseline", baseline, "--fail-on", "new", "--format", "junit").exits(exitFailed).stdout
	holdsAll(t, report, `name="broken-fragments" tests="1" failures="0" errors="0" skipped="1"`, "first 1,000 of 1,001 new faults")
}

func TestOnlyWhatFailsAGateIsAnErrorOrAFailure(t *testing.T) {
	t.Parallel()
	cache := crawled(t, writeFiles(t, map[string]string{"index.html": anchors("gone"), "orphan.html": anchors("/")}))
	for gates, want := range map[string]string{
		"broken-links>5":               "[]",
		"broken-links>5,unreachable>0": "[linksonde.run gate unreachable>0 linksonde.unreachable /orphan.html]",
		"strong-connectivity":          "[linksonde.run gate strong-connectivity]",
	} {
		failures := failuresIn(t, invoke(t, "replay", cache, "--fail-on", gates, "--format", "junit").stdout)
		errors := errorPlaces(invoke(t, "replay", cache, "--fail-on", gates, "--format", "github"))
		if got := fmt.Sprint(slices.Sorted(maps.Keys(failures))); got != want || len(errors) != min(len(failures), 1) {
			t.Errorf("%s: failures %s, and errors at %v", gates, got, errors)
		}
	}
}

func TestAFaultIsAnnotatedOnce(t *testing.T) {
	t.Parallel()
	cache := crawled(t, writeFiles(t, map[string]string{"index.html": anchors("gone") + `<img alt="" src="gone.png">`}))
	for gates, want := range map[string]int{"": 1, "has-broken-link>0": 2} {
		shown := commandsIn(invoke(t, "replay", cache, "--fail-on", gates, "--format", "github"))
		if shown = slices.DeleteFunc(shown, func(c workflowCommand) bool { return !strings.HasSuffix(c.place(), ":1:10") }); len(shown) != want {
			t.Errorf("with the gates %q the link has %+v", gates, shown)
		}
	}
}
