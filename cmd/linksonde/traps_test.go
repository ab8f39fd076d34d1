package main

import (
	"fmt"
	"net/http"
	"net/url"
	"regexp"
	"strconv"
	"strings"
	"sync/atomic"
	"testing"
	"time"

	"github.com/linksonde/linksonde/crawl/result"
)

// trapSite has twelve linked products, an orphan, and whatever part adds under /part.
func trapSite(t *testing.T, entry string, part func(r *http.Request) (title string, links []string)) *site {
	all, products := routes{"/orphan": linksTo("/")}, []string{}
	for i := range 12 {
		products = append(products, fmt.Sprint("/product/", i))
		all[products[i]] = linksTo("/")
	}
	all["/"] = linksTo(append(products, "/part/", entry)...)
	all["/sitemap.xml"] = sitemapOf(append(products, "/", "/part/", "/orphan")...)
	all["*"] = http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		if !strings.HasPrefix(r.URL.Path, "/part/") {
			http.NotFound(w, r)
			return
		}
		title, links := part(r)
		htmlPage("<title>"+title+"</title>"+anchors(append(links, "/")...)).ServeHTTP(w, r)
	})
	return serve(t, all)
}

var lastNumber = regexp.MustCompile(`-?\d+`)

func numberIn(text string) int {
	n, _ := strconv.Atoi(lastNumber.FindString(text))
	return n
}

func TestATrapIsLeftAndItsAdviceSettlesTheAnswer(t *testing.T) {
	t.Parallel()
	var sessions atomic.Int64
	month := func(text, layout string) time.Time {
		at, err := time.Parse(layout, text)
		if err != nil {
			return time.Date(2024, 5, 1, 0, 0, 0, 0, time.UTC)
		}
		return at
	}
	for name, c := range map[string]struct {
		most int
		part func(r *http.Request) (string, []string)
	}{
		"a calendar with days": {450, func(r *http.Request) (string, []string) {
			at := month(r.URL.Path, "/part/2006/01/")
			links := []string{at.AddDate(0, 1, 0).Format("/part/2006/01/"), at.AddDate(0, -1, 0).Format("/part/2006/01/")}
			for day := range 28 {
				links = append(links, at.AddDate(0, 0, day).Format("/part/2006/01/02/"))
			}
			return at.Format("January 2006"), links
		}},
		"a calendar in the query": {200, func(r *http.Request) (string, []string) {
			at := month(r.FormValue("m"), "2006-01")
			return at.Format("January 2006"), []string{at.AddDate(0, 1, 0).Format("?m=2006-01"), at.AddDate(0, -1, 0).Format("?m=2006-01")}
		}},
		"facets": {900, func(r *http.Request) (_ string, links []string) {
			for _, key := range strings.Fields("brand colour fit size use") {
				for _, value := range strings.Fields("a b c d e") {
					query := r.URL.Query()
					query.Set(key, value)
					links = append(links, "?"+query.Encode(), "/product/"+fmt.Sprint(len(r.URL.RawQuery)%12))
				}
			}
			return "Shoes " + r.FormValue("colour"), links
		}},
		"facets in the path": {700, func(r *http.Request) (_ string, links []string) {
			for _, value := range strings.Fields("red blue wool silk small large new sale") {
				if !strings.Contains(r.URL.Path, value) {
					links = append(links, value+"/")
				}
			}
			return "Shoes", links
		}},
		"sort orders": {400, func(r *http.Request) (_ string, links []string) {
			for _, order := range []string{"name", "price", "age"} {
				links = append(links, "?sort="+r.FormValue("sort")+"."+order, "/product/1")
			}
			return "Shoes", links
		}},
		"session ids": {400, func(*http.Request) (string, []string) {
			return "Part", []string{fmt.Sprintf("/part/a?visit=%032x", sessions.Add(1)), fmt.Sprintf("/part/b?visit=%032x", sessions.Add(1))}
		}},
		"a pager without an end": {400, func(r *http.Request) (string, []string) {
			return "Page " + r.FormValue("page"), []string{fmt.Sprint("?page=", numberIn(r.URL.RawQuery)+1), "/product/3"}
		}},
		"a calendar with names": {200, func(r *http.Request) (string, []string) {
			at := month(r.URL.Path, "/part/Jan-2006")
			return "Events", []string{at.AddDate(0, 1, 0).Format("/part/Jan-2006"), at.AddDate(0, -1, 0).Format("/part/Jan-2006")}
		}},
		"session ids in the path": {400, func(*http.Request) (string, []string) {
			return "Part", []string{fmt.Sprintf("/part/(S(%024x))/a", sessions.Add(1)), fmt.Sprintf("/part/(S(%024x))/b", sessions.Add(1))}
		}},
		"return addresses": {300, func(r *http.Request) (string, []string) {
			back := url.QueryEscape(r.URL.RequestURI())
			return "Part", []string{"/part/in?back=" + back, "/part/join?back=" + back}
		}},
		"two patterns that feed each other": {800, func(r *http.Request) (string, []string) {
			if strings.Contains(r.URL.Path, "/odd/") {
				return "Part", []string{fmt.Sprint("/part/even/", numberIn(r.URL.Path)+1)}
			}
			return "Part", []string{fmt.Sprint("/part/odd/", numberIn(r.URL.Path)+1)}
		}},
		"one more slash":  {100, func(r *http.Request) (string, []string) { return "Part", []string{r.URL.Path + "/"} }},
		"a relative link": {100, func(*http.Request) (string, []string) { return "Part", []string{"img/more/", "www.h.invalid/"} }},
	} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			s, cache := trapSite(t, "/part/", c.part), newCache(t)
			crawled := crawlJSON(t, s.URL, cache, "--budget", "3000", "--seed", "1").exits(0)
			r := crawled.result()
			warnings := strings.Join(r.Warnings, "\n")
			if got := r.Measures["unreachable"].Certain; r.Consulted > c.most || got != (result.Interval{High: 1}) || !strings.Contains(warnings, "trap") {
				t.Fatalf("consulted %d, unreachable %v, warnings %s", r.Consulted, got, warnings)
			}
			replayJSON(t, cache).exits(0).sameAs(crawled)

			flags := []string{"--budget", "3000"}
			for _, advice := range regexp.MustCompile(`(--exclude|--drop-param) '([^']*)'`).FindAllStringSubmatch(warnings, -1) {
				flags = append(flags, advice[1:]...)
			}
			r = crawlJSON(t, s.URL, newCache(t), flags...).exits(0).result()
			if got := r.Measures["unreachable"].Certain; r.Listed != 15 || got != (result.Interval{Low: 1, High: 1}) {
				t.Errorf("with %q: listed %d, unreachable %v, warnings %q", flags, r.Listed, got, r.Warnings)
			}
		})
	}
}

func TestALongPartThatEndsIsNoTrap(t *testing.T) {
	t.Parallel()
	const pages = 400
	word := func(n int) string { return strings.Map(func(r rune) rune { return r - '0' + 'a' }, fmt.Sprint(n)) }
	next := func(format string, n int) string { return fmt.Sprintf(format, min(n+1, pages)) }
	t.Run("unlisted articles", func(t *testing.T) {
		t.Parallel()
		s := trapSite(t, "/part/", func(r *http.Request) (string, []string) {
			n := numberIn(r.URL.RawQuery)
			return "On " + word(n), []string{next("?option=content&view=article&id=%d", n)}
		})
		isExact(t, crawlJSON(t, s.URL, newCache(t), "--budget", "all").exits(0).result(), map[string]int{"unreachable": 1})
	})
	t.Run("numbered pages on a site with no list", func(t *testing.T) {
		t.Parallel()
		s := serve(t, routes{"/": linksTo("/p?n=0"), "/p": http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
			linksTo(next("?n=%d", numberIn(r.URL.RawQuery))).ServeHTTP(w, r)
		})})
		if r := crawlJSON(t, s.URL, newCache(t), "--budget", "all").exits(0).result(); r.Consulted <= pages {
			t.Errorf("consulted %d, warnings %q", r.Consulted, r.Warnings)
		}
	})
	t.Run("a pager over pages that are linked already", func(t *testing.T) {
		t.Parallel()
		var posts []string
		for n := range pages + 1 {
			posts = append(posts, fmt.Sprint("/post/", n))
		}
		s := serve(t, routes{
			"/": linksTo(append(posts, "/tag?page=0")...), "/sitemap.xml": sitemapOf(append(posts, "/", "/orphan")...), "*": linksTo("/"),
			"/tag": http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
				n := numberIn(r.URL.RawQuery)
				linksTo(next("?page=%d", n), posts[n]).ServeHTTP(w, r)
			}),
		})
		isExact(t, crawlJSON(t, s.URL, newCache(t), "--budget", "all").exits(0).result(), map[string]int{"unreachable": 1})
	})
}
