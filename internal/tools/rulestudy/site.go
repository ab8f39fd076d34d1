package main

import (
	"bytes"
	"fmt"
	"html"
	"net/http"
	"strconv"
	"strings"

	"github.com/cespare/xxhash/v2"
	"github.com/linksonde/linksonde/crawl"
	"github.com/linksonde/linksonde/internal/tools/synth/sites"
)

const (
	// faultySection holds a tenth of the site, and has sectionFault on every page.
	faultySection, sectionFault = "/guide/", "h1-missing"
	// brands is the number of small sections, in which chance can mimic a fault.
	// Over 100 directories would be taken for one kind of page.
	brands = 90
	// usualShare is that of a fault that shares does not name.
	usualShare = 0.02
	perSitemap = 50_000
)

var shares = map[string]float64{"noindex": 0.12, "title-missing": 0.04, "description-missing": 0.3, sectionFault: 0.1, "page-too-large": 0.001}

// plantings are the faults that one piece of markup makes. A star stands for the page's URL.
var plantings = []struct{ rule, head, body string }{
	{"noindex", `<meta name=robots content=noindex>`, ""},
	{"canonical-elsewhere", `<link rel=canonical href="/">`, ""},
	{"canonical-broken", `<link rel=canonical href="*?gone">`, ""},
	{"canonical-chain", `<link rel=canonical href="*?moved">`, ""},
	{"canonical-conflict", `<link rel=canonical href="*"><link rel=canonical href="/">`, ""},
	{"hreflang-invalid", `<link rel=alternate hreflang=en-UK href="*">`, ""},
	{"hreflang-broken", `<link rel=alternate hreflang=de href="*?gone">`, ""},
	{"hreflang-no-return", `<link rel=alternate hreflang=fr href="*?french">`, ""},
	{"structured-data-invalid", `<script type=application/ld+json>{"name": "x",}</script>`, ""},
	{"mixed-content", `<script src=http://cdn.invalid/app.js></script>`, ""},
	{"nofollow-internal", `<meta name=robots content=nofollow>`, ""},
	{"expired", `<meta name=robots content="unavailable_after: 2020-01-01">`, ""},
	{"sharing-image-broken", `<meta property=og:image content=/gone-card.png>`, ""},
	{"address-invalid", "", `<a href="http://[oops/">More</a>`},
	{"anchor-text-missing", "", `<a href="/"><svg></svg></a>`},
	{"links-to-local-host", "", `<a href=http://localhost:3000/>Preview</a>`},
	{"alt-missing", "", `<img src="data:,">`},
	{"has-broken-asset", "", `<img src=/gone.png alt="">`},
	{"has-broken-fragment", "", `<a href=#nowhere>More</a>`},
	{"page-too-large", "", "<!--" + strings.Repeat(" ", 2<<20) + "-->"},
}

// A site is a shop whose products lie in many sections, and have faults planted by a hash of their path.
type site struct {
	shop *sites.Site
	// even spreads sectionFault like any other.
	even bool
}

func newSite(pages int, even bool) site {
	return site{sites.Shop(sites.ShopPlan{
		Pages: pages, Orphans: 0.02, Broken: 0.01, Redirected: 0.005, Related: 4, PerPage: 25, Window: 4, Sorted: true, Seed: 7,
	}), even}
}

func draw(text string) float64 { return float64(xxhash.Sum64String(text)>>11) / (1 << 53) }

func (s site) has(rule, path string) bool {
	if rule == sectionFault && !s.even {
		return strings.HasPrefix(path, faultySection)
	}
	share, ok := shares[rule]
	if !ok {
		share = usualShare
	}
	return path != "/" && !strings.Contains(path, "?") && draw(rule+path) < share
}

// placed moves half of the shop's products to other sections.
func placed(path string) string {
	name, ok := strings.CutPrefix(path, "/p/")
	switch x := draw(name); {
	case ok && x < 0.1:
		return faultySection + name
	case ok && x < 0.5:
		return fmt.Sprintf("/brand-%d/%s", int((x-0.1)/0.4*brands), name)
	}
	return path
}

// inShop is the inverse of placed.
func inShop(path string) string {
	if product := "/p" + path[strings.LastIndexByte(path, '/'):]; placed(product) == path {
		return product
	}
	return path
}

func (s site) ServeHTTP(w http.ResponseWriter, r *http.Request) {
	origin, path, body := "https://"+r.Host, r.URL.RequestURI(), &bytes.Buffer{}
	switch query := r.URL.RawQuery; {
	case path == "/robots.txt":
		body.WriteString("User-agent: *\nDisallow: /private/\n")
		for from := 0; from < s.shop.Listed; from += perSitemap {
			fmt.Fprintf(body, "Sitemap: %s/sitemap.xml?%d\n", origin, from)
		}
	case r.URL.Path == "/sitemap.xml":
		from, _ := strconv.Atoi(query) // the first, if it is no number
		s.writeSitemap(body, origin, max(from, 0))
	case query == "moved":
		http.Redirect(w, r, r.URL.Path, http.StatusMovedPermanently)
	case query == "french":
		body.WriteString("<!DOCTYPE html><html lang=fr><title>Bonjour</title>")
	case query == "copy":
		fmt.Fprintf(body, "<!DOCTYPE html><link rel=canonical href=%q><a href=\"/\">Home</a>", html.EscapeString(r.URL.Path))
	default:
		switch page := s.shop.Page(inShop(path)); page.Outcome {
		case crawl.HTML:
			s.writePage(body, origin, path, page.Links)
		case crawl.Redirect:
			http.Redirect(w, r, placed(page.Location), page.Status)
		default:
			w.WriteHeader(page.Status)
		}
	}
	_, _ = body.WriteTo(w) // the client may have left
}

func (s site) writeSitemap(out *bytes.Buffer, origin string, from int) {
	out.WriteString(`<urlset xmlns="http://www.sitemaps.org/schemas/sitemap/0.9">`)
	for i := from; i < min(from+perSitemap, s.shop.Listed); i++ {
		path := placed(s.shop.ListedPath(i))
		if i == s.shop.Listed-1 {
			path = "/private" + path
		}
		out.WriteString("<url><loc>" + origin + path + "</loc></url>")
	}
	out.WriteString("</urlset>")
}

func (s site) writePage(out *bytes.Buffer, origin, path string, links []crawl.Link) {
	unless := func(rule, sound, faulty string) string {
		if s.has(rule, path) {
			return faulty
		}
		return sound
	}
	name := html.EscapeString(path)
	head := "<!DOCTYPE html><html" + unless("lang-missing", " lang=en>", ">") +
		unless("title-missing", "<title>"+unless("title-duplicate", name, "Untitled")+"</title>", "") +
		unless("description-missing", `<meta name=description content="`+unless("description-duplicate", name, "A shop")+`">`, "")
	body := unless(sectionFault, "<h1>"+name+"</h1>", "") + "<main>" + unless("content-duplicate", name, "Coming soon") + "</main>" +
		unless(priceRule.Name, "<p class=price>9.99</p>", "")
	for _, p := range plantings {
		if s.has(p.rule, path) {
			head, body = head+strings.ReplaceAll(p.head, "*", origin+name), body+p.body
		}
	}
	out.WriteString(head + body)
	for _, link := range links {
		to := placed(link.URL)
		if link.URL != to && s.has("linked-through-copy", to) {
			to += "?copy"
		}
		anchor := fmt.Sprintf(`<a href="%s" rel="%s">%s</a>`, to, link.Rel, link.Anchor)
		switch {
		case link.Region == crawl.RegionNav && strings.HasPrefix(to, "/c/"):
			anchor = "<nav class=breadcrumb>" + anchor + "</nav>"
		case link.Region == crawl.RegionNav:
			anchor = "<nav>" + anchor + "</nav>"
		}
		out.WriteString(anchor)
	}
}
