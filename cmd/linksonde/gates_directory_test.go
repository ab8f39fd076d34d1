package main

import (
	"fmt"
	"testing"

	"github.com/linksonde/linksonde/crawl/result"
)

func TestAFailedGateDoesNotCutADirectoryShort(t *testing.T) {
	t.Parallel()
	const pages = 30
	files := map[string]string{"index.html": anchors("0.html")}
	for i := range pages {
		files[fmt.Sprint(i, ".html")] = anchors(fmt.Sprint("gone", i), fmt.Sprint((i+1)%pages, ".html"))
	}
	cache := newCache(t)
	crawled := crawlJSON(t, writeFiles(t, files), cache, "--fail-on", "broken-links>0").exits(exitFailed)
	if found := crawled.result().Measures["broken-links"].Certain; found != (result.Interval{Low: pages, High: pages}) {
		t.Errorf("broken links: %v, want %d", found, pages)
	}
	replayJSON(t, cache).exits(exitFailed).sameAs(crawled)
}
