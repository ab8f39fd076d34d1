package main

import (
	"context"
	"fmt"
	"net/url"
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"sync"
	"testing"
	"time"

	"github.com/chromedp/cdproto/log"
	cdpnetwork "github.com/chromedp/cdproto/network"
	cdpruntime "github.com/chromedp/cdproto/runtime"
	"github.com/chromedp/chromedp"
	"github.com/chromedp/chromedp/kb"
	"github.com/linksonde/linksonde/internal/fetch/render"
)

// A reader is someone who has a report open in a browser.
type reader struct {
	t   *testing.T
	tab context.Context
	// address is that of the report's file.
	address string
}

// openReport loads a report from a file. When the test ends, the page must
// have made no request, and have written nothing to the console.
func openReport(browser context.Context, t *testing.T, cache string) reader {
	t.Helper()
	path := filepath.Join(t.TempDir(), "report.html")
	invoke(t, "report", cache, "--output", path).exits(0)
	address := (&url.URL{Scheme: "file", Path: filepath.ToSlash(path)}).String()
	tab, closeTab := chromedp.NewContext(browser)
	var mu sync.Mutex
	var events []string
	must(t, chromedp.Listen(tab, func(event any) {
		mu.Lock()
		defer mu.Unlock()
		switch event := event.(type) {
		case *cdpnetwork.EventRequestWillBeSent:
			events = append(events, event.Request.URL)
		case *cdpruntime.EventExceptionThrown:
			events = append(events, event.ExceptionDetails.Exception.Description)
		case *cdpruntime.EventConsoleAPICalled:
			events = append(events, fmt.Sprint("console.", event.Type))
		case *log.EventEntryAdded:
			events = append(events, event.Entry.Text)
		}
	}))
	t.Cleanup(func() {
		closeTab()
		mu.Lock()
		defer mu.Unlock()
		if len(events) == 0 || slices.ContainsFunc(events, func(event string) bool { return !strings.HasPrefix(event, "file:") }) {
			t.Errorf("want only requests for the file, have %q", events)
		}
	})
	r := reader{t, tab, address}
	r.does(chromedp.EmulateViewport(1200, 900), chromedp.Navigate(address))
	return r
}

func (r reader) does(steps ...chromedp.Action[chromedp.Void]) {
	r.t.Helper()
	must(r.t, chromedp.Do(r.tab, steps...))
}

// sees returns the text of each element that a selector matches.
func (r reader) sees(selector string) []string {
	r.t.Helper()
	texts, err := chromedp.Run(r.tab, chromedp.Evaluate[[]string](fmt.Sprintf("[...document.querySelectorAll(%q)].map(e => e.textContent)", selector)))
	must(r.t, err)
	return texts
}

func (r reader) clicks(selector string) { r.t.Helper(); r.does(chromedp.Click(chromedp.CSS(selector))) }

func (r reader) types(selector, keys string) {
	r.t.Helper()
	r.does(chromedp.SendKeys(chromedp.CSS(selector), keys))
}

func (r reader) awaits(selector string) {
	r.t.Helper()
	r.does(chromedp.WaitReady(chromedp.CSS(selector)))
}

// runs returns the value of an expression, as text.
func (r reader) runs(expression string) string {
	r.t.Helper()
	text, err := chromedp.Run(r.tab, chromedp.Evaluate[string]("String("+expression+")"))
	must(r.t, err)
	return text
}

// finds waits until an expression has a value. The page may be loading meanwhile.
func (r reader) finds(expression, want string) {
	r.t.Helper()
	var got string
	var err error
	for range 500 {
		if got, err = chromedp.Run(r.tab, chromedp.Evaluate[string]("String("+expression+")")); err == nil && got == want {
			return
		}
		time.Sleep(20 * time.Millisecond)
	}
	r.t.Fatalf("%s is %q, want %q (%v)", expression, got, want, err)
}

// visits loads an address anew, as someone does who was sent it.
func (r reader) visits(hash string) {
	r.t.Helper()
	r.does(chromedp.Navigate("about:blank"), chromedp.Navigate(r.address+hash))
}

func startReportBrowser(t *testing.T) context.Context {
	program, err := render.Find("")
	if err != nil {
		t.Skip("needs Chromium or Chrome")
	}
	ctx, cancel := context.WithTimeout(context.Background(), 5*time.Minute)
	allocator, release := chromedp.NewExecAllocator(ctx, append(slices.Clone(chromedp.DefaultExecAllocatorOptions[:]),
		chromedp.ExecPath(program), chromedp.WSURLReadTimeout(2*time.Minute), chromedp.Flag("no-sandbox", os.Geteuid() == 0),
		chromedp.Flag("host-resolver-rules", "MAP * ~NOTFOUND"))...)
	browser, closeBrowser := chromedp.NewContext(allocator)
	t.Cleanup(func() {
		closeBrowser()
		release()
		cancel()
	})
	must(t, chromedp.Do(browser))
	return browser
}

func TestTheReportWorksInABrowser(t *testing.T) {
	t.Parallel()
	browser := startReportBrowser(t)
	t.Run("a partial crawl", func(t *testing.T) {
		cache := crawled(t, serveHandler(t, shop(1000)).URL, "--budget", "150", "--seed", "1")
		r := openReport(browser, t, cache)
		holdsAll(t, strings.Join(r.sees("#table th"), ","), "Depth (at most)", "Links in (at least)")
		r.explores(cache, "/c/")
	})
	t.Run("a real site", func(t *testing.T) {
		dirs := filepath.SplitList(os.Getenv("LINKSONDE_SITES"))
		if len(dirs) == 0 {
			t.Skip("needs LINKSONDE_SITES")
		}
		cache := crawled(t, dirs[0])
		openReport(browser, t, cache).explores(cache, "create")
	})
	manual := crawled(t, writeFiles(t, faultyManual()))
	for name, test := range map[string]func(reader){
		"the address holds the view": reader.sharesAView, "Back": reader.goesBack, "search": reader.searches,
		"a page's own faults": reader.readsAPagesFaults, "sections": reader.sortsSections, "one vocabulary": reader.readsTags,
		"focus": reader.keepsFocus, "a phone": reader.usesAPhone,
	} {
		t.Run(name, func(t *testing.T) { test(openReport(browser, t, manual)) })
	}
	t.Run("an address outlasts a crawl", func(t *testing.T) {
		r := openReport(browser, t, manual)
		r.visits("#at=pages&q=/docs/guide/7.html")
		r.clicks("#table tbody a")
		page, fix := r.runs("location.hash"), r.runs(`document.querySelector("[data-rule=broken-links]").id`)
		files := faultyManual()
		files["a.html"], files["index.html"] = anchors("/")+`<img alt="" src="gone.png">`, files["index.html"]+anchors("a.html")
		r = openReport(browser, t, crawled(t, writeFiles(t, files)))
		r.visits(page)
		r.finds(`document.querySelector("dialog[open] h2").textContent`, "/docs/guide/7.html")
		r.visits("#" + fix)
		r.finds(`document.querySelector(".fix[open]").dataset.rule`, "broken-links")
		r.visits("#page=/no-more.html")
		holdsAll(t, r.sees("dialog[open]")[0], "did not find this page")
	})
	t.Run("awkward text", func(t *testing.T) {
		r := openReport(browser, t, crawlAwkwardSite(t))
		r.visits("#page=/trap")
		r.awaits("dialog[open]")
		for _, selector := range []string{"#table td p", "#detail-body .sources .muted"} {
			if got := r.sees(selector); got[0] != awkwardShown || len(r.sees("img")) > 0 {
				t.Errorf("%s reads %q, or has become markup", selector, got)
			}
		}
	})
}

// explores searches, sorts and opens a page, and compares what shows with the CSV.
func (r reader) explores(cache, word string) {
	t := r.t
	count := func(text string) int {
		n, err := strconv.Atoi(strings.ReplaceAll(text, ",", ""))
		must(t, err)
		return n
	}
	pages, inLinks := map[string]map[string]string{}, []int{}
	for _, page := range reportTable(t, cache, "pages") {
		if pages[page["path"]] = page; strings.Contains(strings.ToLower(page["path"]+" "+page["title"]), word) {
			inLinks = append(inLinks, count(page["in_links"]))
		}
	}
	r.types("#search", strings.ToUpper(word))
	if got := r.sees("#count")[0]; !strings.HasSuffix(got, fmt.Sprint(" of ", len(inLinks))) {
		t.Fatalf("the search finds %q, want %d", got, len(inLinks))
	}
	slices.Sort(inLinks)
	for range 2 {
		r.types("#table th:nth-child(4) button", kb.Enter)
		for i, cell := range r.sees("#table td:nth-child(4)") {
			if count(cell) != inLinks[i] {
				t.Fatalf("row %d has %s links in, want those of %v", i, cell, inLinks)
			}
		}
		slices.Reverse(inLinks)
	}

	r.types("#table tbody a", kb.Enter)
	r.awaits("dialog[open]")
	page, path := pages[r.sees("#table tbody a")[0]], r.sees("#detail-body .path .url")
	got := []int{len(path) - 1, len(r.sees("#detail-body .sources .url")), len(r.sees("#detail-body .targets .url"))}
	if want := []int{count(page["depth"]), count(page["in_links"]), count(page["out_links"])}; !slices.Equal(got, want) || path[len(path)-1] != page["path"] {
		t.Errorf("%s shows the path %q, and %v steps, links in and links out; want %v", page["path"], path, got, want)
	}
	r.does(chromedp.KeyEvent(kb.Escape))
	r.awaits("dialog:not([open])")
}
