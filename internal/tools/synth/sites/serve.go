package sites

import (
	"bufio"
	"bytes"
	"fmt"
	"html"
	"net/http"
	"slices"
	"strconv"
	"strings"

	"github.com/linksonde/linksonde/crawl"
)

// perSitemap is the most URLs that the sitemap protocol allows in one file.
const perSitemap = 50_000

// ServeHTTP serves the site, with a robots.txt that names its sitemap index.
func (s *Site) ServeHTTP(w http.ResponseWriter, r *http.Request) {
	origin := "http://" + r.Host
	path := r.URL.RequestURI()
	if part, ok := numberAfter(strings.TrimSuffix(path, ".xml"), "/sitemap-"); ok && part*perSitemap < s.Listed {
		s.serveSitemap(w, origin, part)
		return
	}
	switch path {
	case "/robots.txt":
		_, _ = fmt.Fprintf(w, "User-agent: *\nAllow: /\nSitemap: %s/sitemap.xml\n", origin)
	case "/sitemap.xml":
		s.serveIndex(w, origin)
	default:
		servePage(w, s.Page(path))
	}
}

func (s *Site) serveIndex(w http.ResponseWriter, origin string) {
	writeXML(w, "sitemapindex", func(out *bufio.Writer) {
		for part := range ceilDiv(s.Listed, perSitemap) {
			_, _ = fmt.Fprintf(out, "<sitemap><loc>%s/sitemap-%d.xml</loc></sitemap>\n", html.EscapeString(origin), part)
		}
	})
}

func (s *Site) serveSitemap(w http.ResponseWriter, origin string, part int) {
	writeXML(w, "urlset", func(out *bufio.Writer) {
		for i := part * perSitemap; i < min((part+1)*perSitemap, s.Listed); i++ {
			_, _ = out.WriteString("<url><loc>" + html.EscapeString(origin+s.ListedPath(i)) + "</loc></url>\n")
		}
	})
}

// writeXML ignores write errors, as all handlers here do: they mean that the client has gone.
func writeXML(w http.ResponseWriter, root string, entries func(*bufio.Writer)) {
	w.Header().Set("Content-Type", "application/xml")
	out := bufio.NewWriterSize(w, 1<<16)
	_, _ = fmt.Fprintf(out, "<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n<%s xmlns=\"http://www.sitemaps.org/schemas/sitemap/0.9\">\n", root)
	entries(out)
	_, _ = fmt.Fprintf(out, "</%s>\n", root)
	_ = out.Flush()
}

func servePage(w http.ResponseWriter, page crawl.Page) {
	if page.Outcome != crawl.HTML {
		if page.Location != "" {
			w.Header().Set("Location", page.Location)
		}
		w.WriteHeader(page.Status)
		return
	}
	var body bytes.Buffer
	body.Grow(256 + 80*len(page.Links))
	write := func(parts ...string) {
		for _, part := range parts {
			body.WriteString(part)
		}
	}
	title := html.EscapeString(page.Title)
	write("<!DOCTYPE html>\n<html lang=\"en\"><meta charset=\"utf-8\"><title>", title, "</title>\n")
	write("<meta name=\"description\" content=\"", title, "\">\n<h1>", title, "</h1>\n")
	open := ""
	for _, link := range page.Links {
		if nav := navTag(page, link); nav != open {
			if open != "" {
				write("</nav>\n")
			}
			write(nav)
			open = nav
		}
		write(`<a href="`, html.EscapeString(link.URL), `"`)
		if link.Rel != "" {
			write(` rel="`, html.EscapeString(link.Rel), `"`)
		}
		write(">", html.EscapeString(link.Anchor), "</a>\n")
	}
	if open != "" {
		write("</nav>\n")
	}
	w.Header().Set("Content-Type", "text/html; charset=utf-8")
	w.Header().Set("Content-Length", strconv.Itoa(body.Len()))
	_, _ = w.Write(body.Bytes())
}

// navTag is the start tag of the nav element that holds a link, if one does.
func navTag(page crawl.Page, link crawl.Link) string {
	switch {
	case link.Region != crawl.RegionNav:
		return ""
	case page.Details != nil && slices.Contains(page.Details.Breadcrumbs, link.URL):
		return "<nav aria-label=\"Breadcrumb\">\n"
	}
	return "<nav>\n"
}
