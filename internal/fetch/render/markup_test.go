package render

import (
	"context"
	"fmt"
	"io"
	"net/http"
	"os/exec"
	"regexp"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/linksonde/linksonde/crawl"
	"github.com/linksonde/linksonde/internal/survey/surveytest"
	"github.com/linksonde/linksonde/internal/weburl"
)

// These tests hold the reading of markup to what Chromium does with it.

// browse loads a page of a test's server in a plain browser, and returns what its script wrote in the title.
func browse(t *testing.T, url string) string {
	program, err := Find("")
	if err != nil {
		t.Skip("there is no browser")
	}
	ctx, cancel := context.WithTimeout(t.Context(), 2*time.Minute)
	defer cancel()
	dom, err := exec.CommandContext(ctx, program, "--headless", "--no-sandbox", "--no-first-run", "--user-data-dir="+t.TempDir(),
		"--disable-background-networking", "--no-proxy-server", "--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1",
		"--enable-blink-features=ComputedAccessibilityInfo", "--virtual-time-budget=2000", "--dump-dom", url).Output()
	title := regexp.MustCompile(`<title>(.*?)</title>`).FindSubmatch(dom)
	if err != nil || title == nil {
		t.Fatalf("the browser gave %.200q: %v", dom, err)
	}
	return string(title[1])
}

func TestBrokenAssetsAreThoseThatChromiumAsksFor(t *testing.T) {
	const page = `<!doctype html><title>t</title><link rel=icon href="data:,">
		<link rel=stylesheet href=/a/defines.css><link rel=stylesheet href=/b/uses.css>
		<svg><use href="/sprite.svg#i"/><use xlink:href="/old-sprite.svg#i"/><use href="#own"/><script href="/svg.js"/></svg>
		<svg><style>.quoted{background:url(&quot;/quoted.png&quot;)}</style><style><![CDATA[.cdata{background:url(/cdata.png)}]]></style></svg>
		<style type="text/less">@import "less.css";</style>
		<picture><source src=/source.webp><img alt="" src=/picture.png></picture>
		<p class=quoted>x<p class=cdata>x<p class=sheet>x<p class=own>x<p class=font>x
		<p class=page style="--page: url(page.png); --unused: url(unused.png)">x`
	sheets := map[string]string{
		"/a/defines.css": `html { --sheet: url(sheet.png); --own: url("own.png") } .own { background: var(--own) }
			@font-face { font-family: f; src: url(f.eot); src: url(f.eot?#iefix) format("embedded-opentype"), url(f.woff), url(f.svg#f) format("svg") }`,
		"/b/uses.css": `.sheet { background: red var(--sheet) } .page { background-image: var( --page, none) } .font { font-family: f }`,
	}
	s := newSite(t, map[string]string{"/": page}, func(w http.ResponseWriter, r *http.Request) {
		if css, ok := sheets[r.URL.Path]; ok {
			w.Header().Set("Content-Type", "text/css")
			_, _ = io.WriteString(w, css)
		} else {
			http.NotFound(w, r)
		}
	})
	browse(t, s.URL+"/")
	missing := slices.DeleteFunc(slices.Compact(strings.Fields(s.paths())), func(path string) bool { return path == "/" || sheets[path] != "" })
	got := strings.Fields(surveytest.Faults(t, surveytest.Survey(t, s.URL, nil), "broken-assets"))
	if slices.Sort(got); len(missing) < 8 || !slices.Equal(got, missing) {
		t.Errorf("\nbroken   %s\nChromium %s", got, missing)
	}
}

func TestLinksHaveTheNamesThatChromiumGives(t *testing.T) {
	links := []string{
		`></a>`, `>text</a>`, `><span aria-hidden=true>icon</span></a>`, `><span hidden>x</span></a>`, `><i style="Display : none">x</i></a>`,
		`><i style="visibility:hidden">x</i></a>`, `><span aria-hidden=true>icon</span> text</a>`, `><img alt=x src="data:,"></a>`,
		`><img alt=x aria-hidden=true src="data:,"></a>`, `><svg><title>x</title></svg></a>`, `><svg aria-hidden=true><title>x</title></svg></a>`,
		`><i role=img aria-label=x></i></a>`, `><i aria-hidden=true aria-label=x></i></a>`, `><input type=image alt=x src="data:,"></a>`,
		`><input type=button value=x></a>`, `title=x></a>`, `aria-labelledby=nothing></a>`, `aria-labelledby=nothing>text</a>`,
		`aria-labelledby="nothing label"></a>`, `aria-labelledby=blank></a>`, `aria-labelledby=concealed></a>`, `aria-labelledby=nested></a>`,
	}
	page := `<!doctype html><title>t</title><div id=blank><div> </div></div><p id=label>x<p id=concealed hidden>x</p><div id=nested><div></div><b>x</b></div>`
	for i, rest := range links {
		page += fmt.Sprintf(`<p><a href=/%d %s</p>`, i, rest)
	}
	page += `<script>document.title = [...document.links].filter(a => !a.computedName?.trim()).map(a => a.pathname).join(" ")</script>`
	s := newSite(t, map[string]string{"/": page}, nil)
	want := browse(t, s.URL+"/")
	if len(strings.Fields(want)) == len(links) {
		t.Skip("this browser does not tell scripts the names")
	}
	read, err := crawl.ReadPage(s.URL+"/", []byte(page), "")
	var got []string
	for _, mark := range read.Details.UnnamedLinks {
		got = append(got, weburl.Path(mark.Text))
	}
	if err != nil || strings.Join(got, " ") != want {
		t.Errorf("\nunnamed  %s\nChromium %s, %v", got, want, err)
	}
}
