//go:build linux

package main

import (
	"context"
	_ "embed"
	"fmt"
	"os"
	"path/filepath"
	"strconv"

	"github.com/dustin/go-humanize"
)

const connections = 16

//go:embed spider.py
var spider []byte

// peers has each crawler follow every link of a site that nginx serves.
func (b *bench) peers(ctx context.Context, dir string) error {
	server, err := b.startNginx(ctx, dir)
	if err != nil {
		return err
	}
	defer server.stop()
	if err := os.WriteFile(filepath.Join(b.scratch, "spider.py"), spider, 0o644); err != nil {
		return err
	}
	const wgetMetBrokenLink = 8
	start, cache := server.origin+"/index.html", ""
	contenders := []struct {
		name string
		runs int // the quick ones run several times, and the median counts
		run  func() (cost, error)
	}{
		{"linksonde", 5, func() (c cost, err error) {
			c, cache, err = b.crawl(ctx, start, "--budget", "all", "--check", "none", "--skip-rule", "all", "--concurrency", strconv.Itoa(connections))
			return c, err
		}},
		{"floor: download and tokenise a known list", 5, func() (cost, error) { return b.measure(ctx, 0, b.self, "run-floor", server.list) }},
		{"wget", 1, func() (cost, error) {
			return b.measure(ctx, wgetMetBrokenLink, "wget", "-q", "-r", "-l", "inf", "--follow-tags=a", "--delete-after", "--max-redirect=0", start)
		}},
		{"a plain colly and goquery loop", 1, func() (cost, error) { return b.measure(ctx, 0, b.self, "run-colly", start) }},
		{"that loop with its own set of seen URLs", 1, func() (cost, error) { return b.measure(ctx, 0, b.self, "run-colly-with-set", start) }},
		{"Scrapy", 1, func() (cost, error) {
			return b.measure(ctx, 0, "scrapy", "runspider", "spider.py", "-a", "start="+start, "-s", "CONCURRENT_REQUESTS_PER_DOMAIN="+strconv.Itoa(connections))
		}},
	}

	heading(fmt.Sprintf("A full crawl of %s of HTML from nginx", mebibytes(server.html)),
		"Crawler", "Requests", "Wall time", "Against linksonde", "CPU time", "Peak memory")
	var ours cost
	for i, contender := range contenders {
		costs, requests := make([]cost, contender.runs), 0
		for run := range costs {
			if costs[run], err = contender.run(); err != nil {
				return err
			}
			if requests, err = server.requests(); err != nil {
				return err
			}
		}
		c := median(costs)
		if i == 0 {
			ours = c
		}
		row(contender.name, humanize.Comma(int64(requests)), seconds(c.wall), times(c.wall, ours.wall), seconds(c.cpu), mebibytes(c.peak))
	}
	info, err := os.Stat(cache)
	if err != nil {
		return err
	}
	fmt.Printf("\nThe cache is %s, or %.1f%% of the HTML.\n", mebibytes(info.Size()), 100*float64(info.Size())/float64(server.html))
	return nil
}
