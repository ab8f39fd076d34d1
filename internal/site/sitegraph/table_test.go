package sitegraph

import (
	"math/rand/v2"
	"strconv"
	"strings"
	"sync"
	"testing"

	"github.com/linksonde/linksonde/crawl"
)

const testOrigin = "http://site.invalid"

// someURL is on the origin, on a host whose name starts like it, or long enough to fill chunks.
func someURL(i int) string {
	name := strconv.Itoa(i)
	switch i % 100 {
	case 0:
		return testOrigin + ".other/" + name
	case 1:
		return testOrigin + "/" + name + strings.Repeat("x", 8000)
	}
	return testOrigin + "/" + name
}

func TestTableAgreesWithAMap(t *testing.T) {
	urls, model, random := newTable(testOrigin), map[string]Vertex{}, rand.New(rand.NewPCG(1, 2))
	for range 60_000 {
		url := someURL(random.IntN(30_000))
		want, known := model[url]
		if got, ok := urls.find(url); ok != known || known && got != want {
			t.Fatalf("find(%.40q) = %d, %v; want %d, %v", url, got, ok, want, known)
		}
		if !known {
			model[url] = urls.add(url)
		}
	}
	for url, v := range model {
		if got := urls.url(v); got != url {
			t.Fatalf("vertex %d is %.40q, want %.40q", v, got, url)
		}
	}
}

func TestLinksAreFoundWhileTheTableGrows(t *testing.T) {
	const early, all = 100, 20_000
	urls := newTable(testOrigin)
	links := make([]crawl.Link, all)
	for i := range links {
		if links[i].URL = someURL(i); i < early {
			urls.add(links[i].URL)
		}
	}
	var adder sync.WaitGroup
	defer adder.Wait()
	adder.Go(func() {
		for _, link := range links[early:] {
			urls.add(link.URL)
		}
	})
	for last := None; last == None; {
		found := urls.findLinks(nil, links)
		for i, v := range found {
			if v != Vertex(i) && (v != None || i < early) {
				t.Fatalf("link %d leads to vertex %d", i, v)
			}
		}
		last = found[all-1]
	}
}
