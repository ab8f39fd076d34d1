package main

import (
	"fmt"
	"slices"
	"strings"
	"testing"

	"github.com/PuerkitoBio/goquery"
	"github.com/chromedp/chromedp"
	"github.com/chromedp/chromedp/kb"
)

// faultyManual has 60 sound posts, 40 guides of which 19 have a broken link and one
// a broken fragment, 25 pages that hang from one link, and 22 that nothing leads to.
func faultyManual() map[string]string {
	files := map[string]string{"index.html": anchors("/docs/guide/0.html", "/blog/0.html")}
	for folder, count := range map[string]int{"blog": 60, "docs/guide": 40, "shop": 25, "help": 22} {
		for i := range count {
			name := fmt.Sprintf("%s/%d.html", folder, i)
			files[name] += `<html lang="en"><title>` + name + `</title><h1>` + name + `</h1>` + anchors("/")
			files[folder+"/0.html"] += anchors("/" + name)
		}
	}
	for i := 1; i <= 19; i++ {
		files[fmt.Sprintf("docs/guide/%d.html", i)] += fmt.Sprintf("\n\n"+`<a href="/gone-%d">Old news</a>`, i)
	}
	files["docs/guide/7.html"] += "\n" + `<a href="1.html#nowhere">Details</a>` + "\n" + `<a href="/gone-7">Again</a>`
	files["blog/3.html"] += anchors("/shop/0.html")
	return files
}

const (
	countShown = `document.querySelector("#count").textContent`
	// viewShown is all that the table of pages and its controls show.
	viewShown = `[["search", "section", "filter"].map(id => document.getElementById(id).value), document.querySelector("#table").innerHTML, ` + countShown + `]`
	// chosenFilter is its name, and focused the text of what has the focus.
	chosenFilter = `document.querySelector("#filter").value`
	focused      = `document.activeElement.textContent`
)

func (r reader) sharesAView() {
	r.types("#search", "guide")
	r.types("#filter", "Pages with a broken l")
	r.clicks("#table th:first-child button")
	r.clicks("#table th:first-child button")
	r.clicks("#next")
	r.finds(countShown, "16 to 19 of 19")
	r.finds(`document.querySelector("#table tbody tr:last-child a").textContent`, "/docs/guide/1.html")
	view, hash := r.runs(viewShown), r.runs("location.hash")
	r.does(chromedp.Reload())
	r.finds(viewShown, view)
	r.visits(hash)
	r.finds(viewShown, view)
	r.clicks(`nav a[href="#fixes"]`)
	r.does(chromedp.Reload())
	r.finds(viewShown, view)
}

func (r reader) goesBack() {
	all := r.runs(viewShown)
	r.types("#filter", "O")
	r.finds(countShown, "1 to 15 of 22")
	orphans := r.runs(viewShown)
	r.clicks("#table tbody a")
	r.awaits("dialog[open]")
	r.runs("history.back()")
	r.finds(`document.querySelector("dialog").open`, "false")
	r.does(chromedp.Navigate("about:blank"))
	r.runs("history.back()")
	r.finds(viewShown, orphans)
	r.runs("history.back()")
	r.finds(viewShown, all)
}

func (r reader) searches() {
	for query, want := range map[string]string{
		"https://example.com/docs/guide/1.html#top": "1 to 1 of 1",
		"https://example.com/":                      "1 to 1 of 1",
		"/docs/guide/*":                             "1 to 15 of 40",
		"https://example.com/help/*":                "1 to 15 of 22",
		"/*/2*.html":                                "1 to 15 of 31",
		"/guide/*":                                  "No page in this table matches.",
		"SHOP 24":                                   "1 to 1 of 1",
	} {
		r.visits("")
		r.types("#search", query)
		r.finds(countShown, want)
	}
}

func (r reader) readsAPagesFaults() {
	r.visits("#page=/docs/guide/7.html")
	holdsAll(r.t, strings.Join(r.sees("dialog[open] .own li"), "\n"),
		"Broken links /gone-7 (404) as Old news line 4", "Broken links /gone-7 (404) as Again line 6", "Broken fragments /docs/guide/1.html#nowhere", "as Details line 5")
}

func (r reader) sortsSections() {
	const firstThree = `[...document.querySelectorAll("#matrix tbody th a")].slice(0, 3).map(a => a.textContent)`
	r.finds(`document.querySelector("#matrix tbody th a").textContent`, "/help/*")
	r.clicks("#matrix [data-name=pages] button")
	r.finds(firstThree, "/blog/*,/docs/guide/*,/shop/*")
	r.does(chromedp.Reload())
	r.finds(firstThree, "/blog/*,/docs/guide/*,/shop/*")
	r.clicks(`#matrix a[href$="show=has-broken-link"]`)
	r.finds(countShown, "1 to 15 of 19")
	r.finds(chosenFilter, "has-broken-link")
}

func (r reader) readsTags() {
	filters, headings := r.sees("#filter option"), r.sees("#matrix thead th")
	holdsAll(r.t, strings.Join(filters, "\n"), "Orphans (22 pages)", "Pages with a broken link (19 pages)", "Pages with a broken fragment (1 page)")
	r.visits("#q=/docs/guide/7.html")
	for _, tag := range r.sees("#table .tag") {
		if !slices.Contains(headings, tag) || !slices.ContainsFunc(filters, func(filter string) bool { return strings.HasPrefix(filter, tag+" (") }) {
			r.t.Errorf("the tag %q is not among the filters %q, or the headings %q", tag, filters, headings)
		}
	}
	if all := strings.Join(filters, "\n"); strings.Count(all, "fragment") != 1 || strings.Contains(all, "-") {
		r.t.Errorf("the filters repeat a fault, or have a name for programs:\n%s", all)
	}
}

func (r reader) keepsFocus() {
	link := r.sees("#table tbody a")[2]
	r.types("#table tbody tr:nth-child(3) a", kb.Enter)
	r.types("dialog[open] .path a", kb.Enter)
	r.finds(focused, "/index.html")
	r.does(chromedp.KeyEvent(kb.Escape))
	r.finds(`location.hash.includes("page=")`, "false")
	r.finds(focused, link)
	r.visits("#page=/blog/1.html")
	r.does(chromedp.KeyEvent(kb.Escape))
	r.finds("document.activeElement.id", "search")
}

func (r reader) usesAPhone() {
	r.does(chromedp.EmulateViewport(320, 640))
	r.runs(`document.querySelectorAll("details").forEach(fold => { fold.open = true })`)
	r.finds("document.documentElement.scrollWidth", "320")
	r.finds(`[...document.querySelectorAll("nav a")].every(a => a.getBoundingClientRect().right <= 320 && document.querySelector(a.hash))`, "true")
	r.finds(`[...document.querySelectorAll(".diagram")].filter(svg => svg.checkVisibility()).map(svg => svg.classList[1])`, "narrow")
	r.finds(`[...document.querySelectorAll(".narrow .node text")].every(text => text.getBoundingClientRect().height >= 10)`, "true")
}

// drawnNodes returns the name and the notes of each node of the picture.
func drawnNodes(page *goquery.Document) string {
	return strings.Join(page.Find(".diagram.wide .node title").Map(func(_ int, title *goquery.Selection) string {
		return strings.ReplaceAll(title.Text(), "\n", "; ")
	}), "\n")
}

func TestThePictureShowsWhatIsCutOffAndWhatHangsFromOneLink(t *testing.T) {
	t.Parallel()
	page := reportPage(t, crawled(t, writeFiles(t, faultyManual())))
	holdsAll(t, page.Find(".story").Text(), "Nothing leads to /help/*.", "The only way into /blog/* and /shop/* is one link, from /index.html to /blog/0.html.")
	holdsAll(t, drawnNodes(page), "/help/*; 22 pages; Orphans: 22", "/docs/guide/*; 40 pages; 19 with a broken link")
	if headings := page.Find(".diagram.wide .heading").Text(); headings != "Start2 clicks4 clicksNo way in" || page.Find(".diagram.wide .flow.only").Length() != 2 {
		t.Errorf("the layers are %q, or the only links in are not marked", headings)
	}
}

func TestThePictureOfAPartialCrawlShowsPaginationAndBlamesNoUncheckedPage(t *testing.T) {
	t.Parallel()
	const pages = 600
	site, listed := routes{"/": linksTo("/c/all")}, []string{"/", "/c/all"}
	var pagers []string
	for number := 2; number <= pages/20; number++ {
		pagers = append(pagers, fmt.Sprint("/c/all/page/", number))
	}
	site["/c/all"] = linksTo(append([]string{"/"}, pagers...)...)
	for i, pager := range pagers {
		var products []string
		for j := range 20 {
			product := fmt.Sprint("/p/", 20*i+j)
			site[product], products = linksTo("/"), append(products, product)
		}
		site[pager], listed = linksTo(append(products, "/")...), append(listed, products...)
	}
	site["/sitemap.xml"] = sitemapOf(listed...)
	page := reportPage(t, crawled(t, serve(t, site).URL, "--budget", "120", "--seed", "1"))
	holdsAll(t, page.Find(".story").Text(), "As far as the pages read show, most pages of /p/* are reached through pagination")
	holdsAll(t, drawnNodes(page), "29 pages found", "/p/*; 580 pages")
	if page.Find("#picture .error").Length() > 0 {
		t.Errorf("a sound site is drawn as faulty:\n%s", drawnNodes(page))
	}
}
