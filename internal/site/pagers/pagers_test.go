package pagers_test

import (
	"fmt"
	"testing"

	"github.com/linksonde/linksonde/crawl"
	"github.com/linksonde/linksonde/internal/site/pagers"
	"github.com/linksonde/linksonde/internal/site/sitegraph"
	"github.com/linksonde/linksonde/internal/tools/synth/sites"
	"github.com/linksonde/linksonde/internal/tools/synth/sites/sitetest"
)

const lastPage = 30

func page(number int) string { return fmt.Sprintf("/list?page=%d", number) }

func item(number int) string { return fmt.Sprintf("/item/%d", number) }

// open reads the first page of a list that shows one item a page, and links to so
// many pages ahead. change, unless nil, edits the site first.
func open(t *testing.T, window int, change func(pages map[string]crawl.Page)) (*pagers.Set, *sitetest.Reader) {
	pages, listed := map[string]crawl.Page{}, []string{"/"}
	for number := 1; number <= lastPage; number++ {
		p := crawl.Page{URL: page(number), Outcome: crawl.HTML, Status: 200, Links: []crawl.Link{{URL: item(number)}}}
		for next := number + 1; next <= min(number+window, lastPage); next++ {
			p.Links = append(p.Links, crawl.Link{URL: page(next)})
		}
		if number == 1 {
			p.URL = "/"
		}
		pages[p.URL], listed = p, append(listed, item(number))
	}
	if change != nil {
		change(pages)
	}
	site := sites.FromPages("list", "/", listed, pages)
	g := site.Graph(sitegraph.All)
	set := pagers.New(g)
	return set, sitetest.Start(t, site, g, func(a sitegraph.Arrival) { set.Observe(a.Vertex, a.Page, a.Gain) })
}

func TestAPagerIsLearntFromItsLinks(t *testing.T) {
	set, r := open(t, 4, nil)
	p := set.Of(r.Vertex("/"))
	if set.Len() != 1 || p == nil || !set.Includes(r.Vertex(page(3))) || set.Includes(r.Vertex(item(3))) {
		t.Fatalf("%d pagers, and home opens %v", set.Len(), p)
	}
	if next, fetches := p.Toward(13); next != r.Vertex(page(5)) || fetches != 3 || p.URL(13) != sites.Origin+page(13) {
		t.Errorf("%s takes %d fetches, from vertex %d", p.URL(13), fetches, next)
	}
	if r.Read(page(lastPage)); p.End() != lastPage || set.Gap() != sitegraph.None {
		t.Errorf("it ends at %d, with a gap at vertex %d", p.End(), set.Gap())
	}
}

func TestAJumpIsSupposedOnlyAsFarAsThePagerIsSeenToGo(t *testing.T) {
	set, r := open(t, 1, nil)
	// Many sites answer for any number, so the last page alone shows nothing.
	if r.Read(page(lastPage)); set.SupposedReach()[r.Vertex(item(lastPage))] {
		t.Error("a page that nothing links to, and that leads nowhere, is supposed reachable")
	}
	if r.Read(page(lastPage - 1)); !set.SupposedReach()[r.Vertex(item(lastPage))] || set.SupposedReach()[r.Vertex(item(10))] {
		t.Errorf("supposed: %v", set.SupposedReach())
	}
}

func TestWhatBreaksAPager(t *testing.T) {
	broken := func(pages map[string]crawl.Page) { delete(pages, page(3)) }
	for _, c := range []struct {
		name          string
		window        int
		change        func(map[string]crawl.Page)
		gap, supposed bool
	}{
		{"nothing", 1, nil, false, true},
		{"a broken page", 1, broken, true, false},
		{"a broken page that a window passes", 3, broken, false, true},
		{"a page without its links", 1, func(pages map[string]crawl.Page) { pages[page(3)] = crawl.Page{Outcome: crawl.HTML, Status: 200} }, true, false},
		{"a page that cannot be read", 1, func(pages map[string]crawl.Page) { pages[page(3)] = crawl.Page{Outcome: crawl.Unknown} }, false, false},
	} {
		set, r := open(t, c.window, c.change)
		r.Read(page(2), page(3), page(20), page(19))
		if gap, supposed := set.Gap() == r.Vertex(page(3)), set.SupposedReach()[r.Vertex(item(20))]; gap != c.gap || supposed != c.supposed {
			t.Errorf("%s: gap %v, supposed %v", c.name, gap, supposed)
		}
	}
}
