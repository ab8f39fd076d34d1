package sitestudy

import (
	"context"
	"fmt"
	"net/http"
	"net/http/httptest"
	"os"
	"path/filepath"
	"strings"
	"time"

	"github.com/linksonde/linksonde/crawl"
	"github.com/linksonde/linksonde/internal/input/edgelist"
	"github.com/linksonde/linksonde/internal/tools/synth/sites"
)

// wikispeedia reads that data set's links as a site, which starts at its best-linked article.
func wikispeedia(dataDir string) (*sites.Site, error) {
	file, err := os.Open(filepath.Join(dataDir, "graphs", "wikispeedia-links.tsv.gz"))
	if err != nil {
		return nil, err
	}
	defer func() { _ = file.Close() }() // only read
	links, err := edgelist.Read(file)
	if err != nil {
		return nil, err
	}
	return sites.FromGraph("Wikispeedia", links.Names, links.Memory, "United_States"), nil
}

// readDirectory reads a directory of HTML files whole, through a web server on loopback.
// It starts at /index.html and lists every HTML file.
func readDirectory(ctx context.Context, name, dir string) (*sites.Site, error) {
	server := httptest.NewServer(staticServer(dir))
	defer server.Close()
	crawler, err := crawl.New(server.URL+"/index.html", crawl.Options{})
	if err != nil {
		return nil, err
	}
	defer func() { _ = crawler.Close() }() // only read
	if _, _, err := crawler.Locate(ctx, 1); err != nil {
		return nil, err
	}
	listed, err := htmlFiles(ctx, dir)
	if err != nil {
		return nil, err
	}

	pages := map[string]crawl.Page{}
	for queue := listed[:len(listed):len(listed)]; len(queue) > 0; queue = queue[1:] {
		if _, read := pages[queue[0]]; read {
			continue
		}
		page, err := crawler.Fetch(ctx, server.URL+queue[0], nil)
		if err != nil {
			return nil, err
		}
		if page.Outcome == crawl.Unknown {
			return nil, fmt.Errorf("%s%s: %s", name, queue[0], page.Problem)
		}
		page = relative(page, server.URL)
		pages[page.URL] = page
		for _, link := range append([]crawl.Link{{URL: page.Location}}, page.Links...) {
			if _, read := pages[link.URL]; !read && link.URL != "" {
				queue = append(queue, link.URL)
			}
		}
	}
	return sites.FromPages(name, "/index.html", listed, pages), nil
}

// relative returns a page with paths for URLs, and without links to other origins.
func relative(page crawl.Page, origin string) crawl.Page {
	path := func(url string) string {
		if rest, ok := strings.CutPrefix(url, origin); ok {
			return rest
		}
		return ""
	}
	links := page.Links
	page.URL, page.Location, page.Canonical, page.Links = path(page.URL), path(page.Location), "", nil
	for _, link := range links {
		if link.URL = path(link.URL); link.URL != "" {
			page.Links = append(page.Links, link)
		}
	}
	if page.Details != nil {
		trail := page.Details.Breadcrumbs
		page.Details = &crawl.Details{}
		for _, url := range trail {
			if path(url) != "" {
				page.Details.Breadcrumbs = append(page.Details.Breadcrumbs, path(url))
			}
		}
	}
	return page
}

func htmlFiles(ctx context.Context, dir string) ([]string, error) {
	folder, err := crawl.New(dir, crawl.Options{BaseURL: sites.Origin + "/"})
	if err != nil {
		return nil, err
	}
	defer func() { _ = folder.Close() }() // only read
	if _, _, err := folder.Locate(ctx, 1); err != nil {
		return nil, err
	}
	var paths []string
	_, err = folder.List(ctx, nil, func(url string) { paths = append(paths, strings.TrimPrefix(url, sites.Origin)) })
	return paths, err
}

// staticServer is like [http.FileServer], but does not redirect from index.html.
func staticServer(dir string) http.HandlerFunc {
	return func(w http.ResponseWriter, r *http.Request) {
		path := r.URL.Path
		if strings.HasSuffix(path, "/") {
			path += "index.html"
		}
		file, err := http.Dir(dir).Open(path)
		if err != nil {
			http.NotFound(w, r)
			return
		}
		defer func() { _ = file.Close() }() // only read
		if info, err := file.Stat(); err == nil && info.IsDir() {
			http.Redirect(w, r, r.URL.Path+"/", http.StatusMovedPermanently)
			return
		}
		http.ServeContent(w, r, path, time.Time{}, file)
	}
}
