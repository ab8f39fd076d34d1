package crawl

import (
	"regexp"
	"slices"
	"strings"

	"github.com/linksonde/linksonde/internal/weburl"
)

var errorPage = regexp.MustCompile(`/(?:40[0-9]|410|50[0-9x])(?:\.html?|/index\.html)$`)

// withOwnBase reads the base of an error page's URLs as the page's own directory. Such a page is served
// at any depth, so it alone of a build's pages must name the path at which the build is published.
//
// The site's own error page is left as it is if the site's address is known, as a wrong base is then a fault.
func (c *Crawler) withOwnBase(p Page) Page {
	if !errorPage.MatchString(p.URL[max(0, len(p.URL)-len("/404/index.html")):]) {
		return p
	}
	p = p.withOwnFragments()
	own := errorPage.ReplaceAllString(p.URL, "/")
	base := c.baseOfErrorPage(p, own)
	if base == "" || own == c.folder.At() && (own != defaultMount || c.options.BaseURL != "") {
		return p
	}
	isElsewhere := !c.hasFile(base)
	return p.respelled(func(url string) string {
		if url == p.Details.Base && strings.HasSuffix(own, "/"+strings.TrimPrefix(url, base)+"/") {
			return own // the base names the page's directory, but lacks its final slash
		}
		rest, under := strings.CutPrefix(url, base)
		if under && url != p.URL && !c.hasFile(url) && (isElsewhere || c.hasFile(own+rest)) {
			return own + rest
		}
		return url
	})
}

func (c *Crawler) hasFile(url string) bool { return c.folder.Has(c.scope.withoutAlias(url)) }

// baseOfErrorPage returns the directory of its base element, or else that under which it asks for the files of own.
func (c *Crawler) baseOfErrorPage(p Page, own string) string {
	if base := p.Details.Base; base != "" {
		return weburl.Origin(base) + weburl.Dir(base)
	}
	for _, asset := range p.Details.Assets {
		url := withoutQuery(asset.URL)
		if weburl.Origin(url) != weburl.Origin(own) || c.hasFile(url) {
			continue
		}
		for at := len(weburl.Origin(url)); at < len(url); at++ {
			if url[at] == '/' && at+1 < len(url) && c.hasFile(own+url[at+1:]) {
				return url[:at+1]
			}
		}
	}
	return ""
}

// withOwnFragments keeps a page's links to its own headings in the page, though its base element leads them out.
func (p Page) withOwnFragments() Page {
	d := *p.Details
	p.Details, d.FragmentLinks = &d, slices.Clone(d.FragmentLinks)
	for i, link := range d.FragmentLinks {
		if link.URL == d.Base && slices.Contains(d.Targets, link.Fragment) {
			d.FragmentLinks[i].URL = p.URL
		}
	}
	return p
}
