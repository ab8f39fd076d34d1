package cache

import (
	"fmt"
	"os"
	"path/filepath"
	"reflect"
	"slices"
	"strings"
	"testing"

	"pgregory.net/rapid"

	"github.com/linksonde/linksonde/crawl"
)

// A modelRun is what a Run must behave like.
type modelRun struct {
	info         string
	listed, urls []string
	pages, known map[string]crawl.Page
}

func urlGen() *rapid.Generator[string] {
	return rapid.SampledFrom([]string{"", "https://a.test/", "https://a.test/x", "https://a.test/x/y", "https://b.test/é", "\x00\xff"})
}

func pageGen() *rapid.Generator[crawl.Page] {
	link := rapid.Custom(func(t *rapid.T) crawl.Link {
		l := rapid.Make[crawl.Link]().Draw(t, "link")
		l.URL = urlGen().Draw(t, "stem") + l.URL
		l.Element, l.Region = l.Element%8, l.Region%8
		return l
	})
	return rapid.Custom(func(t *rapid.T) crawl.Page {
		// Make fills every field, so a new one that the record lacks fails the test.
		p := rapid.Make[crawl.Page]().Draw(t, "page")
		p.URL, p.Outcome = urlGen().Draw(t, "url"), p.Outcome%5
		p.Title = strings.Repeat(p.Title, rapid.SampledFrom([]int{1, 1, 3000}).Draw(t, "repeat"))
		p.Links = append([]crawl.Link(nil), rapid.SliceOfN(link, 0, 5).Draw(t, "links")...)
		if p.Details != nil {
			for i := range p.Details.Repeats {
				o := &p.Details.Repeats[i]
				o.Link, o.Fragment, o.Asset, o.Region = max(o.Link%4, -1), max(o.Fragment%4, -1), max(o.Asset%4, -1), o.Region%8
			}
			details := reflect.ValueOf(p.Details).Elem()
			for i := range details.NumField() { // the cache does not tell an empty list from none
				if f := details.Field(i); (f.Kind() == reflect.Slice || f.Kind() == reflect.Map) && f.Len() == 0 {
					f.SetZero()
				}
			}
		}
		return p
	})
}

func TestRandomOperationsMatchAModel(t *testing.T) {
	dir := t.TempDir()
	rapid.Check(t, func(t *rapid.T) {
		path := filepath.Join(dir, "model.linksonde")
		c := must(Create(path, "site"))
		defer func() { _, _ = c.Close(), os.Remove(path) }()
		var model []*modelRun
		var seen []crawl.Page
		pick := func(t *rapid.T) (*Run, *modelRun) {
			if len(model) == 0 {
				t.Skip("no run yet")
			}
			n := rapid.IntRange(1, len(model)).Draw(t, "run")
			return must(c.Run(n)), model[n-1]
		}
		put := func(t *rapid.T, p crawl.Page) {
			r, m := pick(t)
			check(t, r.Put(p))
			if _, ok := m.pages[p.URL]; !ok {
				m.urls = append(m.urls, p.URL)
			}
			m.pages[p.URL], seen = p, append(seen, p)
			if p.Outcome != crawl.Unknown {
				m.known[p.URL] = p
			}
		}
		t.Repeat(map[string]func(*rapid.T){
			"new run": func(t *rapid.T) {
				m := &modelRun{info: rapid.String().Draw(t, "info"), listed: rapid.SliceOf(urlGen()).Draw(t, "listed"),
					pages: map[string]crawl.Page{}, known: map[string]crawl.Page{}}
				must(c.NewRun([]byte(m.info), slices.Values(m.listed)))
				model = append(model, m)
			},
			"put": func(t *rapid.T) { put(t, pageGen().Draw(t, "page")) },
			"put again": func(t *rapid.T) {
				if len(seen) == 0 {
					t.Skip("no page yet")
				}
				put(t, seen[rapid.IntRange(0, len(seen)-1).Draw(t, "seen")])
			},
			"set info": func(t *rapid.T) {
				r, m := pick(t)
				m.info = rapid.String().Draw(t, "info")
				check(t, r.SetInfo([]byte(m.info)))
			},
			"reopen": func(t *rapid.T) {
				check(t, c.Close())
				c = must(Open(path))
			},
			"": func(t *rapid.T) {
				if c.Runs() != len(model) {
					t.Fatalf("%d runs, want %d", c.Runs(), len(model))
				}
				for i := range model {
					check(t, compareRun(must(c.Run(i+1)), model[i], model[:i], urlGen().Draw(t, "probe")))
				}
			},
		})
	})
}

func compareRun(r *Run, m *modelRun, before []*modelRun, probe string) error {
	var listed, urls []string
	if err := r.Listed(func(url string) { listed = append(listed, url) }); err != nil {
		return err
	}
	for url, err := range r.URLs() {
		if err != nil {
			return err
		}
		urls = append(urls, url)
	}
	if string(r.Info()) != m.info || !slices.Equal(listed, m.listed) || r.ListedCount() != len(listed) ||
		!slices.Equal(urls, m.urls) || r.Len() != len(urls) {
		return fmt.Errorf("info %q, listed %q, URLs %q; want %q, %q, %q", r.Info(), listed, urls, m.info, m.listed, m.urls)
	}
	for _, url := range append(urls, probe) {
		want, has := m.pages[url]
		if got, ok, err := r.Page(url); err != nil || ok != has || r.Has(url) != has || !reflect.DeepEqual(got, want) {
			return fmt.Errorf("Page(%q) = %+v, %t, %w; want %+v", url, got, ok, err, want)
		}
		want, has = crawl.Page{}, false
		for _, earlier := range before {
			if p, ok := earlier.known[url]; ok {
				want, has = p, true
			}
		}
		if got, ok, err := r.Earlier(url); err != nil || ok != has || !reflect.DeepEqual(got, want) {
			return fmt.Errorf("Earlier(%q) = %+v, %t, %w; want %+v", url, got, ok, err, want)
		}
	}
	return nil
}

// must stops a test at an error that it does not expect.
func must[T any](v T, err error) T {
	if err != nil {
		panic(err)
	}
	return v
}

func check(t rapid.TB, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

// Front coding can make a page's text far longer than its record.
func TestLinksThatShareALongStart(t *testing.T) {
	want := crawl.Page{URL: "https://a.test/"}
	for i := range 500 {
		want.Links = append(want.Links, crawl.Link{URL: fmt.Sprint(want.URL, strings.Repeat("x", 8000), i)})
	}
	k := must(newPacker())
	if got, err := k.readRecord(must(k.appendRecord(nil, &want))); err != nil || !reflect.DeepEqual(got, want) {
		t.Errorf("the page came back changed: %v", err)
	}
}
