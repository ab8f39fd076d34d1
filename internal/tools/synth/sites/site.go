// Package sites generates web sites whose truth is known, to serve on loopback
// or to survey without a network.
package sites

import (
	"github.com/linksonde/linksonde/crawl"
)

// Truth is the exact count of each measure.
type Truth struct {
	Unreachable, Trapped, Broken, Redirected int
}

// A Site is a generated site. All URLs in it are paths.
type Site struct {
	Name  string
	Start string
	Truth Truth
	// Listed is the number of URLs in its sitemap, and ListedPath gives each.
	Listed     int
	ListedPath func(i int) string
	// Page returns what a path answers.
	Page func(path string) crawl.Page
}

func notFound(path string) crawl.Page {
	return crawl.Page{URL: path, Outcome: crawl.Broken, Status: 404}
}

func movedTo(path, target string) crawl.Page {
	return crawl.Page{URL: path, Outcome: crawl.Redirect, Status: 301, Location: target}
}

// A draft is an HTML page being written.
type draft struct{ crawl.Page }

func newDraft(path, title string) *draft {
	return &draft{crawl.Page{URL: path, Outcome: crawl.HTML, Status: 200, Title: title}}
}

func (d *draft) add(link crawl.Link) {
	if link.URL != d.URL {
		d.Links = append(d.Links, link)
	}
}

func (d *draft) link(path, anchor string) { d.add(crawl.Link{URL: path, Anchor: anchor}) }

func (d *draft) nav(path, anchor string) {
	d.add(crawl.Link{URL: path, Anchor: anchor, Region: crawl.RegionNav})
}

func (d *draft) next(path, anchor string) { d.add(crawl.Link{URL: path, Anchor: anchor, Rel: "next"}) }

// breadcrumb adds a link to the page's trail.
func (d *draft) breadcrumb(path, anchor string) {
	d.nav(path, anchor)
	if d.Details == nil {
		d.Details = &crawl.Details{}
	}
	d.Details.Breadcrumbs = append(d.Details.Breadcrumbs, path)
}
